#include "harness/rig/live.h"

#include "harness/rig/stream.h"

enum {
    /* Of the target's time, to push the last samples out of the analyser's buffers. */
    NUDGE_MS = 10,
    BATCH_WAIT_MS = 50,
    SILENCE_S = 4,
    /* Of samples after the time of a mark, before it is given up for lost. */
    OVERDUE_S = 2,
};

struct Live {
    const RigFile *file;
    Link *link;
    Stream *stream;
    Analyser *analyser; /* the stream's */
    int64_t end_sample;
    guint marks;
    double first_mark_s, last_mark_s; /* by the target's clock */
    int64_t samples_at_first_mark;
    CrossCheck *cross_check; /* it belongs to whoever holds the stream */
};

static size_t cross_check_changes(void *cross_check, const Change *changes, size_t count)
{
    cross_check_see_changes(cross_check, changes, count);
    return count;
}

static bool is_caught_up(Live *live)
{
    g_autoptr(GMutexLocker) held = stream_hold(live->stream);
    return cross_check_caught_up(live->cross_check);
}

/* Lets the target's time pass until more samples have come. */
static bool await_samples(Live *live, GError **error)
{
    int64_t samples = analyser_samples(live->analyser);
    gint64 until = g_get_monotonic_time() + SILENCE_S * G_USEC_PER_SEC;
    while (g_get_monotonic_time() < until) {
        if (!analyser_check(live->analyser, error) || !link_delay(live->link, NUDGE_MS, error)) {
            return false;
        }
        if (analyser_wait(live->analyser, samples + 1, BATCH_WAIT_MS, NULL)) {
            return true;
        }
    }
    return analyser_check(live->analyser, error) &&
           error_set(error, ERROR_RIG, "the analyser (%s) has sent no sample for %d s",
                     analyser_description(live->analyser), SILENCE_S);
}

static bool await_last_mark(Live *live, GError **error)
{
    double since_first_s = live->last_mark_s - live->first_mark_s;
    double overdue =
        (double)live->samples_at_first_mark +
        (1.02 * since_first_s + OVERDUE_S) * (double)live->file->analyser.samplerate_hz;
    while (!is_caught_up(live)) {
        if ((double)analyser_samples(live->analyser) > overdue) {
            g_autoptr(GMutexLocker) held = stream_hold(live->stream);
            return cross_check_marks(live->cross_check, error) &&
                   error_set(error, ERROR_RIG,
                             "the analyser's channel %s misses edges that the target made on MARK; "
                             "`epdhil doctor` tests the probes",
                             live->file->analyser.channels[LINE_MARK]);
        }
        if (!await_samples(live, error)) {
            return false;
        }
    }
    return true;
}

bool live_mark(Live *live, MarkInterval before, Mark *mark, GError **error)
{
    LinkMark edge;
    if (!analyser_check(live->analyser, error) || !link_mark(live->link, &edge, error)) {
        return false;
    }
    g_autoptr(GMutexLocker) held = stream_hold(live->stream);
    *mark = (Mark){cross_check_hear_mark(live->cross_check, &edge, before),
                   1e-6 * (double)edge.time_us, edge.busy_high};
    live->marks = mark->number + 1;
    live->last_mark_s = mark->target_s;
    return cross_check_marks(live->cross_check, error);
}

/* A wrong channel or sample rate shows here, before anything is sent to the panel. */
static bool get_in_step(Live *live, GError **error)
{
    Mark first, second;
    if (!await_samples(live, error) || !live_mark(live, INTERVAL_TRAFFIC, &first, error)) {
        return false;
    }
    live->first_mark_s = first.target_s;
    live->samples_at_first_mark = analyser_samples(live->analyser);
    return link_delay(live->link, 3 * NUDGE_MS, error) &&
           live_mark(live, INTERVAL_REST, &second, error) && await_last_mark(live, error) &&
           live_mark(live, INTERVAL_REST, &second, error) &&
           link_tally(live->link, true, NULL, error);
}

Live *live_start(const RigFile *file, Link *link, const Profile *profile, const char *capture_path,
                 Result *result, GError **error)
{
    Sampling sampling = rig_file_sampling(file);
    g_autoptr(Live) live = g_new0(Live, 1);
    live->file = file;
    live->link = link;
    live->cross_check = cross_check_new(&sampling);
    StreamTap tap = {cross_check_changes, live->cross_check,
                     cross_check_word_sink(live->cross_check)};
    live->stream = stream_start(file, profile, capture_path, tap, result, error);
    if (!live->stream) {
        return NULL;
    }
    live->analyser = stream_analyser(live->stream);
    return get_in_step(live, error) ? g_steal_pointer(&live) : NULL;
}

void live_expect_picture(Live *live, const char *name, const Picture *picture)
{
    g_autoptr(GMutexLocker) held = stream_hold(live->stream);
    analysis_expect_picture(stream_analysis(live->stream), name, picture);
}

static bool stop(Live *live, GError **error)
{
    return analyser_stop(live->analyser, &live->end_sample, error);
}

bool live_conclude(Live *live, GError **error)
{
    Mark last;
    LinkTally sent;
    return live_mark(live, INTERVAL_TRAFFIC, &last, error) &&
           link_tally(live->link, false, &sent, error) && await_last_mark(live, error) &&
           stop(live, error) && cross_check_end(live->cross_check, &sent, error);
}

bool live_finish(Live *live, GError **error)
{
    /* If it still runs, the run has already ended in an error of its own. */
    stop(live, NULL);
    return stream_finish(live->stream, live->end_sample, error);
}

guint live_mark_count(const Live *live)
{
    return live->marks;
}

double live_mark_time(const Live *live, guint number)
{
    return cross_check_mark_time(live->cross_check, number);
}

void live_free(Live *live)
{
    if (live) {
        stream_free(live->stream);
        cross_check_free(live->cross_check);
        g_free(live);
    }
}
