#include "harness/instruments/scope.h"

#include <math.h>

#include "harness/instruments/child.h"

enum { TIMEOUT_MS = 25000, HIGHEST_CODE = 255 };

struct Scope {
    const ScopeSettings *settings;
    ScopeShot shot;
    Child *child;
};

Scope *scope_start(const ScopeSettings *settings, const ScopeShot *shot, GError **error)
{
    g_autoptr(GStrvBuilder) builder = g_strv_builder_new();
    child_add_number(builder, "probe", settings->probe);
    child_add_number(builder, "span", shot->span_s);
    child_add_number(builder, "trigger", settings->channels[shot->trigger]);
    for (Signal signal = 0; signal < SIGNAL_COUNT; signal++) {
        if (settings->channels[signal] != NOT_PROBED) {
            g_autofree char *low = g_strdup_printf("low%d", settings->channels[signal]);
            g_autofree char *high = g_strdup_printf("high%d", settings->channels[signal]);
            child_add_number(builder, low, shot->windows[signal].low_v);
            child_add_number(builder, high, shot->windows[signal].high_v);
        }
    }
    g_auto(GStrv) arguments = g_strv_builder_end(builder);
    Child *child = child_start("scope", &settings->address, arguments, error);
    return child ? g_memdup2(&(Scope){settings, *shot, child}, sizeof(Scope)) : NULL;
}

void scope_close(Scope *scope)
{
    if (scope) {
        child_free(scope->child);
        g_free(scope);
    }
}

const char *scope_description(const Scope *scope)
{
    return child_description(scope->child);
}

static const Message *ask(Scope *scope, Request request, const char *awaited, GError **error)
{
    child_request(scope->child, request);
    return child_receive(scope->child, TIMEOUT_MS, awaited, error);
}

bool scope_arm(Scope *scope, GError **error)
{
    return ask(scope, REQUEST_ARM, "arm", error) != NULL;
}

bool scope_force_trigger(Scope *scope, GError **error)
{
    return ask(scope, REQUEST_FORCE_TRIGGER, "trigger", error) != NULL;
}

bool scope_has_stopped(Scope *scope, bool *has_stopped, GError **error)
{
    const Message *message = ask(scope, REQUEST_HAS_STOPPED, "answer", error);
    *has_stopped = message && message->header.number == 1;
    return message != NULL;
}

static float volts_of(const TraceScale *scale, int code)
{
    return (float)((code - scale->zero_code) * scale->volts_per_code);
}

static ScopeTrace *begin_trace(const Scope *scope, const Message *message, ScopeTraces *traces)
{
    Signal signal = 0;
    while (signal < SIGNAL_COUNT - 1 &&
           scope->settings->channels[signal] != message->header.number) {
        signal++;
    }
    const TraceScale *scale = &message->scale;
    const ScopeWindow *window = &scope->shot.windows[signal];
    double accuracy = scope->settings->accuracy;
    accuracy = isnan(accuracy) ? g_ascii_strtod(child_details(scope->child)[0], NULL) : accuracy;
    g_free(traces->of[signal].volts);
    traces->of[signal] = (ScopeTrace){.step_s = scale->step_s,
                                      .error_v = accuracy * (window->high_v - window->low_v) +
                                                 scale->volts_per_code / 2,
                                      .floor_v = volts_of(scale, 0),
                                      .ceiling_v = volts_of(scale, HIGHEST_CODE)};
    return &traces->of[signal];
}

static void add_codes(ScopeTrace *trace, const TraceScale *scale, const Message *message)
{
    size_t count = message->header.payload_bytes;
    trace->volts = g_renew(float, trace->volts, trace->count + count);
    for (size_t i = 0; i < count; i++) {
        trace->volts[trace->count++] = volts_of(scale, (uint8_t)message->text[i]);
    }
}

bool scope_fetch(Scope *scope, ScopeTraces *traces, GError **error)
{
    TraceScale scale = {0};
    ScopeTrace *trace = NULL;
    const Message *message = ask(scope, REQUEST_TRACES, "send its traces", error);
    while (message && message->header.kind != MESSAGE_DONE) {
        if (message->header.kind == MESSAGE_TRACE) {
            scale = message->scale;
            trace = begin_trace(scope, message, traces);
        } else if (trace) {
            add_codes(trace, &scale, message);
        }
        message = child_receive(scope->child, TIMEOUT_MS, "send its traces", error);
    }
    return message != NULL;
}
