#include "harness/rig/watch.h"

#include "harness/base/interrupt.h"

/* How far the samples may lag behind the lines, and the analyser's clock behind the target's. */
static const double LATENCY_S = 0.2;
static const double CLOCK_RATIO = 1.02;
enum { NUDGE_MS = 50, BATCH_WAIT_MS = 20, SILENCE_S = 4 };

struct Watch {
    Link *link;
    Analyser *analyser;
    double rate_hz;
    ChangeSink sink;
    GMutex mutex;
    uint64_t start_us; /* by the target's clock, when `start_samples` had come */
    int64_t start_samples;
};

static void take_changes(void *context, const Change *changes, size_t count)
{
    Watch *watch = context;
    g_autoptr(GMutexLocker) held = watch_hold(watch);
    watch->sink.take(watch->sink.context, changes, count);
}

static bool await_samples(Watch *watch, int64_t wanted, GError **error)
{
    gint64 progress_us = g_get_monotonic_time();
    for (int64_t samples; (samples = analyser_samples(watch->analyser)) < wanted;) {
        if (!interrupt_check(error) || !analyser_check(watch->analyser, error) ||
            !link_delay(watch->link, NUDGE_MS, error)) {
            return false;
        }
        if (analyser_wait(watch->analyser, samples + 1, BATCH_WAIT_MS, NULL)) {
            progress_us = g_get_monotonic_time();
        } else if (g_get_monotonic_time() - progress_us > SILENCE_S * G_USEC_PER_SEC) {
            return error_set(error, ERROR_RIG, "the analyser (%s) has sent no sample for %d s",
                             analyser_description(watch->analyser), SILENCE_S);
        }
    }
    return true;
}

static bool read_clock(const Watch *watch, uint64_t *time_us, GError **error)
{
    return link_pulse(watch->link, RPC_LINE_MARK, 0, time_us, error);
}

Watch *watch_start(const AnalyserSettings *settings, Link *link, ChangeSink sink, GError **error)
{
    g_autoptr(Watch) watch = g_new0(Watch, 1);
    watch->link = link;
    watch->rate_hz = (double)settings->samplerate_hz;
    watch->sink = sink;
    g_mutex_init(&watch->mutex);
    watch->analyser = analyser_start(settings, (ChangeSink){take_changes, watch}, error);
    if (!watch->analyser || !await_samples(watch, 1, error) ||
        !read_clock(watch, &watch->start_us, error)) {
        return NULL;
    }
    watch->start_samples = analyser_samples(watch->analyser);
    return g_steal_pointer(&watch);
}

bool watch_catch_up(Watch *watch, GError **error)
{
    uint64_t now_us = 0;
    if (!read_clock(watch, &now_us, error)) {
        return false;
    }
    double seconds = CLOCK_RATIO * 1e-6 * (double)(now_us - watch->start_us) + LATENCY_S;
    return await_samples(watch, watch->start_samples + (int64_t)(seconds * watch->rate_hz), error);
}

Analyser *watch_analyser(const Watch *watch)
{
    return watch->analyser;
}

GMutexLocker *watch_hold(Watch *watch)
{
    return g_mutex_locker_new(&watch->mutex);
}

void watch_free(Watch *watch)
{
    if (watch) {
        analyser_free(watch->analyser);
        g_mutex_clear(&watch->mutex);
        g_free(watch);
    }
}
