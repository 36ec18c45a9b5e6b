#include "harness/rig/glance.h"

#include "harness/base/interrupt.h"

/* How far the samples may lag behind the lines, and the analyser's clock behind the target's. */
static const double LATENCY_S = 0.2;
static const double CLOCK_RATIO = 1.02;
enum { NUDGE_MS = 50, BATCH_WAIT_MS = 20, SILENCE_S = 4 };

struct Glance {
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
    Glance *glance = context;
    g_autoptr(GMutexLocker) held = glance_hold(glance);
    glance->sink.take(glance->sink.context, changes, count);
}

static bool await_samples(Glance *glance, int64_t wanted, GError **error)
{
    gint64 progress_us = g_get_monotonic_time();
    for (int64_t samples; (samples = analyser_samples(glance->analyser)) < wanted;) {
        if (!interrupt_check(error) || !analyser_check(glance->analyser, error) ||
            !link_delay(glance->link, NUDGE_MS, error)) {
            return false;
        }
        if (analyser_wait(glance->analyser, samples + 1, BATCH_WAIT_MS, NULL)) {
            progress_us = g_get_monotonic_time();
        } else if (g_get_monotonic_time() - progress_us > SILENCE_S * G_USEC_PER_SEC) {
            return error_set(error, ERROR_RIG, "the analyser (%s) has sent no sample for %d s",
                             analyser_description(glance->analyser), SILENCE_S);
        }
    }
    return true;
}

static bool read_clock(const Glance *glance, uint64_t *time_us, GError **error)
{
    return link_pulse(glance->link, RPC_LINE_MARK, 0, time_us, error);
}

Glance *glance_start(const AnalyserSettings *settings, Link *link, ChangeSink sink, GError **error)
{
    g_autoptr(Glance) glance = g_new0(Glance, 1);
    glance->link = link;
    glance->rate_hz = (double)settings->samplerate_hz;
    glance->sink = sink;
    g_mutex_init(&glance->mutex);
    glance->analyser = analyser_start(settings, (ChangeSink){take_changes, glance}, error);
    if (!glance->analyser || !await_samples(glance, 1, error) ||
        !read_clock(glance, &glance->start_us, error)) {
        return NULL;
    }
    glance->start_samples = analyser_samples(glance->analyser);
    return g_steal_pointer(&glance);
}

bool glance_catch_up(Glance *glance, GError **error)
{
    uint64_t now_us = 0;
    if (!read_clock(glance, &now_us, error)) {
        return false;
    }
    double seconds = CLOCK_RATIO * 1e-6 * (double)(now_us - glance->start_us) + LATENCY_S;
    return await_samples(glance, glance->start_samples + (int64_t)(seconds * glance->rate_hz),
                         error);
}

Analyser *glance_analyser(const Glance *glance)
{
    return glance->analyser;
}

GMutexLocker *glance_hold(Glance *glance)
{
    return g_mutex_locker_new(&glance->mutex);
}

void glance_free(Glance *glance)
{
    if (glance) {
        analyser_free(glance->analyser);
        g_mutex_clear(&glance->mutex);
        g_free(glance);
    }
}
