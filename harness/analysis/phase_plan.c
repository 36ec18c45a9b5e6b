/* Which readings each refresh and rest of a capture needs. */
#include <math.h>

#include "harness/analysis/phase.h"

static const double LARGEST_QUIET = 0.1; /* of a refresh, at its ends */
static const double BOOSTER_RAMP_S = 0.3;
static const double STRAIGHT_AFTER_S = 0.1;

bool phase_rests(const Phase *phase)
{
    return phase->span.kind == SPAN_STANDBY || phase->span.kind == SPAN_DEEP_SLEEP;
}

double phase_reach(double duration_s)
{
    return fmax(LARGEST_QUIET * duration_s, BOOSTER_RAMP_S);
}

typedef struct {
    GArray *phases;
    const Metering *metering;
    const Span *power_on; /* that no refresh has followed yet, or NULL */
} Plan;

static void add_rest(Plan *plan, Span span)
{
    span.from += PHASE_SETTLING_S + plan->metering->timing_error_s;
    span.to -= plan->metering->timing_error_s;
    if (span.from < span.to) {
        Phase rest = {span, .opens_at = span.from, .closes_at = span.to};
        g_array_append_val(plan->phases, rest);
    }
}

static void add_refresh(Plan *plan, Span span)
{
    const Span *power_on = g_steal_pointer(&plan->power_on);
    Phase refresh = {span, .work_from = power_on ? power_on->from : span.from, .work_to = span.to};
    refresh.surely_from = power_on && !power_on->doubts ? power_on->from : span.from;
    double margin = 0;
    if (plan->metering->is_trace) {
        margin = phase_reach(span.to - span.from) + plan->metering->timing_error_s;
    }
    refresh.opens_at = refresh.work_from - margin;
    refresh.closes_at = span.to + margin;
    if (span.from < span.to) {
        g_array_append_val(plan->phases, refresh);
    }
}

static void add_power_off(Plan *plan, const Span *span)
{
    plan->power_on = NULL;
    if (plan->phases->len == 0) {
        return;
    }
    Phase *last = &g_array_index(plan->phases, Phase, plan->phases->len - 1);
    if (!phase_rests(last) && span->from < last->span.to + STRAIGHT_AFTER_S) {
        last->work_to = fmin(span->to, last->closes_at);
    }
}

static void add_spans(Plan *plan, const GArray *spans)
{
    for (guint i = 0; i < spans->len; i++) {
        const Span *span = &g_array_index(spans, Span, i);
        if (span->kind == SPAN_POWER_ON) {
            plan->power_on = plan->power_on ? plan->power_on : span;
        } else if (span->kind == SPAN_POWER_OFF) {
            add_power_off(plan, span);
        } else if (span->kind == SPAN_FULL_REFRESH || span->kind == SPAN_PARTIAL_REFRESH) {
            add_refresh(plan, *span);
        } else if (span->kind == SPAN_STANDBY || span->kind == SPAN_DEEP_SLEEP) {
            plan->power_on = NULL;
            add_rest(plan, *span);
        }
    }
}

static int by_opening(const void *a, const void *b)
{
    double at_a = ((const Phase *)a)->opens_at;
    double at_b = ((const Phase *)b)->opens_at;
    return (at_a > at_b) - (at_a < at_b);
}

static void clear_phase(void *phase)
{
    g_free(((Phase *)phase)->tally);
}

GArray *phases_of(const GArray *spans, const GArray *later_spans, const Metering *metering)
{
    Plan plan = {g_array_new(FALSE, FALSE, sizeof(Phase)), metering, NULL};
    g_array_set_clear_func(plan.phases, clear_phase);
    add_spans(&plan, spans);
    add_spans(&plan, later_spans);
    g_array_sort(plan.phases, by_opening);
    return plan.phases;
}

static Phase rest_in_window(const GArray *phases, PowerWindow *window)
{
    Phase rest = {
        {SPAN_STANDBY, window->from, .to = window->to}, .window = window, .is_unnamed = true};
    for (guint i = 0; i < phases->len; i++) {
        const Phase *phase = &g_array_index(phases, Phase, i);
        if (phase_rests(phase) && !phase->window && phase->span.from < window->to &&
            phase->span.to > window->from) {
            rest.span = phase->span;
            rest.span.from = fmax(phase->span.from, window->from);
            rest.span.to = fmin(phase->span.to, window->to);
            rest.is_unnamed = false;
        }
    }
    rest.opens_at = rest.span.from;
    rest.closes_at = rest.span.to;
    return rest;
}

void phases_fit_windows(GArray *phases, GArray *windows)
{
    for (guint i = 0; i < phases->len; i++) {
        Phase *phase = &g_array_index(phases, Phase, i);
        if (phase_rests(phase)) {
            phase->closes_at = phase->opens_at;
            continue;
        }
        for (guint j = 0; j < windows->len; j++) {
            PowerWindow *window = &g_array_index(windows, PowerWindow, j);
            if (!window->is_rest && phase->span.from >= window->from &&
                phase->span.from < window->to) {
                phase->window = window;
            }
        }
    }
    for (guint i = 0; i < windows->len; i++) {
        PowerWindow *window = &g_array_index(windows, PowerWindow, i);
        if (window->is_rest && window->from < window->to) {
            Phase rest = rest_in_window(phases, window);
            g_array_append_val(phases, rest);
        }
    }
    g_array_sort(phases, by_opening);
}
