#include "harness/instruments/analyser.h"

#include "harness/instruments/child.h"

#include <inttypes.h>

struct Analyser {
    Child *child;
    ChangeSink sink;
    GThread *reader; /* NULL once stopped */

    GMutex lock; /* guards the rest */
    GCond progress;
    int64_t samples;
    bool ended;
    GError *failure;
};

static void *read_changes(void *context)
{
    Analyser *analyser = context;
    GError *failure = NULL;
    const Message *message;
    while ((message = child_receive(analyser->child, -1, "stream", &failure)) &&
           message->header.kind == MESSAGE_CHANGES) {
        size_t count = message->header.payload_bytes / sizeof(Change);
        if (count > 0) {
            analyser->sink.take(analyser->sink.context, message->changes, count);
        }
        g_mutex_lock(&analyser->lock);
        analyser->samples = message->header.number;
        g_cond_broadcast(&analyser->progress);
        g_mutex_unlock(&analyser->lock);
    }
    g_mutex_lock(&analyser->lock);
    analyser->ended = true;
    if (failure && !analyser->failure) {
        analyser->failure = g_steal_pointer(&failure);
    }
    g_cond_broadcast(&analyser->progress);
    g_mutex_unlock(&analyser->lock);
    g_clear_error(&failure);
    return NULL;
}

void analyser_add_arguments(const AnalyserSettings *settings, GStrvBuilder *arguments)
{
    g_autofree char *rate = g_strdup_printf("--samplerate=%" PRIu64, settings->samplerate_hz);
    g_strv_builder_add(arguments, rate);
    for (Line line = 0; line < LINE_COUNT; line++) {
        if (settings->channels[line]) {
            g_autofree char *channel =
                g_strdup_printf("--%s=%s", line_name(line), settings->channels[line]);
            g_strv_builder_add(arguments, channel);
        }
    }
}

Analyser *analyser_start(const AnalyserSettings *settings, ChangeSink sink, GError **error)
{
    g_autoptr(GStrvBuilder) builder = g_strv_builder_new();
    analyser_add_arguments(settings, builder);
    g_auto(GStrv) arguments = g_strv_builder_end(builder);
    Child *child = child_start("analyser", &settings->address, arguments, error);
    if (!child) {
        return NULL;
    }
    Analyser *analyser = g_new0(Analyser, 1);
    analyser->child = child;
    analyser->sink = sink;
    g_mutex_init(&analyser->lock);
    g_cond_init(&analyser->progress);
    analyser->reader = g_thread_new("analyser", read_changes, analyser);
    return analyser;
}

const char *analyser_description(const Analyser *analyser)
{
    return child_description(analyser->child);
}

const char *const *analyser_channels(const Analyser *analyser)
{
    return child_details(analyser->child);
}

int64_t analyser_samples(Analyser *analyser)
{
    g_mutex_lock(&analyser->lock);
    int64_t samples = analyser->samples;
    g_mutex_unlock(&analyser->lock);
    return samples;
}

bool analyser_check(Analyser *analyser, GError **error)
{
    g_mutex_lock(&analyser->lock);
    bool healthy = !analyser->failure;
    if (!healthy) {
        g_propagate_error(error, g_error_copy(analyser->failure));
    }
    g_mutex_unlock(&analyser->lock);
    return healthy;
}

/* False if the time ran out or the stream ended first. */
static bool wait_for_samples(Analyser *analyser, int64_t samples, int timeout_ms)
{
    int64_t deadline_us = g_get_monotonic_time() + timeout_ms * 1000L;
    g_mutex_lock(&analyser->lock);
    while (analyser->samples < samples && !analyser->ended &&
           g_cond_wait_until(&analyser->progress, &analyser->lock, deadline_us)) {
    }
    bool reached = analyser->samples >= samples;
    g_mutex_unlock(&analyser->lock);
    return reached;
}

bool analyser_wait(Analyser *analyser, int64_t samples, int timeout_ms, GError **error)
{
    bool reached = wait_for_samples(analyser, samples, timeout_ms);
    if (!analyser_check(analyser, error)) {
        return false;
    }
    return reached || child_fail(analyser->child, error,
                                 "the capture stalled: after %g s it holds %" PRId64
                                 " samples, and more are due. Check the analyser's cable, or "
                                 "lower the sample rate",
                                 timeout_ms / 1e3, analyser_samples(analyser));
}

static void end_capture(Analyser *analyser)
{
    child_request_stop(analyser->child);
    /* A slow sink may still have a backlog, so only a wait without any progress counts. */
    while (wait_for_samples(analyser, analyser_samples(analyser) + 1, CHILD_STOP_TIMEOUT_MS)) {
    }
    g_mutex_lock(&analyser->lock);
    if (!analyser->ended) {
        child_fail(analyser->child, &analyser->failure,
                   "it did not stop when asked. Unplug it and plug it in again");
    }
    g_mutex_unlock(&analyser->lock);
    child_abandon(analyser->child);
    g_thread_join(g_steal_pointer(&analyser->reader));
}

bool analyser_stop(Analyser *analyser, int64_t *samples, GError **error)
{
    if (analyser->reader) {
        end_capture(analyser);
    }
    *samples = analyser->samples;
    return analyser_check(analyser, error);
}

void analyser_free(Analyser *analyser)
{
    if (!analyser) {
        return;
    }
    if (analyser->reader) {
        end_capture(analyser);
    }
    child_free(analyser->child);
    g_clear_error(&analyser->failure);
    g_cond_clear(&analyser->progress);
    g_mutex_clear(&analyser->lock);
    g_free(analyser);
}
