#include "harness/capture/digitiser.h"

#include <math.h>

#include "harness/capture/batch.h"

enum {
    /* An edge is known only when it ends, so later ones of other channels wait this long for it. */
    LONGEST_WAIT = 4096,
    BINS_PER_OCTAVE = 8,
    SHORTEST_OCTAVE = -6,
    BINS = 32 * BINS_PER_OCTAVE,
    SAMPLES_AFTER = EDGE_SAMPLES_KEPT / 4,
};

/* Slower than this many usual edges, nothing drove the line. */
static const double DRIFT_RATIO = 8;
/* A step between two samples reads as 0.4 to 0.6 of a sample. */
static const double SHAPE_SHOWN_FROM = 0.8;

typedef struct {
    bool is_high, passed_middle;
    float last_v;
    double left_at; /* when it crossed the nearer threshold; NAN while it is outside both */
    struct {
        uint64_t count;
        double longest;
    } bins[BINS];
    float recent_v[EDGE_SAMPLES_KEPT];
    int64_t keep_at;
    EdgeSummary summary;
} Channel;

typedef struct {
    double at;
    uint32_t bits;
} Edge;

struct Digitiser {
    int count, ticks;
    uint32_t bits[DIGITISER_MAX_CHANNELS];
    Thresholds thresholds;
    int64_t samples;
    GArray *waiting; /* of Edge, in order of time */
    Change latest;   /* held back, as another edge may fall in its tick */
    Batch batch;
    Channel channels[DIGITISER_MAX_CHANNELS];
};

Digitiser *digitiser_new(int channels, const uint32_t *bits, Thresholds thresholds, int ticks,
                         ChangeSink sink)
{
    Digitiser *digitiser = g_new0(Digitiser, 1);
    digitiser->count = channels;
    digitiser->ticks = ticks;
    digitiser->thresholds = thresholds;
    digitiser->waiting = g_array_new(FALSE, FALSE, sizeof(Edge));
    digitiser->batch.sink = sink;
    for (int i = 0; i < channels; i++) {
        digitiser->bits[i] = bits[i];
        digitiser->channels[i].left_at = NAN;
        digitiser->channels[i].keep_at = -1;
    }
    return digitiser;
}

void digitiser_free(Digitiser *digitiser)
{
    if (digitiser) {
        g_array_unref(digitiser->waiting);
        g_free(digitiser);
    }
}

static void keep_samples(Channel *channel, int64_t end)
{
    EdgeSummary *summary = &channel->summary;
    summary->kept_count = (int)MIN(end, EDGE_SAMPLES_KEPT);
    summary->kept_from = end - summary->kept_count;
    for (int i = 0; i < summary->kept_count; i++) {
        summary->kept_v[i] = channel->recent_v[(summary->kept_from + i) % EDGE_SAMPLES_KEPT];
    }
    channel->keep_at = -1;
}

static void count_edge(Channel *channel, double time, double at, int64_t now)
{
    double place = BINS_PER_OCTAVE * (log2(fmax(time, 1e-9)) - SHORTEST_OCTAVE);
    int bin = (int)CLAMP(place, 0, BINS - 1);
    channel->bins[bin].count++;
    channel->bins[bin].longest = fmax(channel->bins[bin].longest, time);
    channel->summary.edges++;
    if (time > channel->summary.slowest_time) {
        channel->summary.slowest_time = time;
        channel->summary.slowest_at = at;
        channel->keep_at = now + SAMPLES_AFTER;
    }
}

static void add_edge(Digitiser *digitiser, Edge edge)
{
    guint place = digitiser->waiting->len;
    while (place > 0 && g_array_index(digitiser->waiting, Edge, place - 1).at > edge.at) {
        place--;
    }
    g_array_insert_val(digitiser->waiting, place, edge);
}

static double crossing(const Channel *channel, double volts, double threshold_v, int64_t now)
{
    return (double)now - (volts == channel->last_v
                              ? 1
                              : fmin((volts - threshold_v) / (volts - channel->last_v), 1));
}

static void follow(Digitiser *digitiser, int index, double volts)
{
    Channel *channel = &digitiser->channels[index];
    const Thresholds *thresholds = &digitiser->thresholds;
    double near_v = channel->is_high ? thresholds->high_v : thresholds->low_v;
    double far_v = channel->is_high ? thresholds->low_v : thresholds->high_v;
    double progress = (volts - near_v) / (far_v - near_v);
    if (progress <= 0) {
        channel->summary.runts += channel->passed_middle;
        channel->passed_middle = false;
        channel->left_at = NAN;
        return;
    }
    int64_t now = digitiser->samples;
    if (isnan(channel->left_at)) {
        channel->left_at = crossing(channel, volts, near_v, now);
    }
    channel->passed_middle |= progress > 0.5;
    if (progress < 1) {
        return;
    }
    double arrived_at = crossing(channel, volts, far_v, now);
    double at = (channel->left_at + arrived_at) / 2;
    count_edge(channel, arrived_at - channel->left_at, at, now);
    if (digitiser->batch.sink.take && digitiser->bits[index]) {
        add_edge(digitiser, (Edge){at, digitiser->bits[index]});
    }
    channel->is_high = !channel->is_high;
    channel->passed_middle = false;
    channel->left_at = NAN;
}

static void release(Digitiser *digitiser, double before)
{
    guint count = 0;
    for (; count < digitiser->waiting->len; count++) {
        const Edge *edge = &g_array_index(digitiser->waiting, Edge, count);
        if (edge->at >= before) {
            break;
        }
        /* As on an analyser, it shows in the first tick after it. */
        int64_t tick = (int64_t)ceil(edge->at * digitiser->ticks);
        if (tick > digitiser->latest.sample) {
            batch_add(&digitiser->batch, digitiser->latest.sample, digitiser->latest.levels);
            digitiser->latest.sample = tick;
        }
        digitiser->latest.levels ^= edge->bits;
    }
    g_array_remove_range(digitiser->waiting, 0, count);
}

static void start(Digitiser *digitiser, const float *volts)
{
    double middle_v = (digitiser->thresholds.low_v + digitiser->thresholds.high_v) / 2;
    for (int i = 0; i < digitiser->count; i++) {
        digitiser->channels[i].is_high = volts[i] > middle_v;
        digitiser->channels[i].last_v = volts[i];
        digitiser->latest.levels |= volts[i] > middle_v ? digitiser->bits[i] : 0;
    }
}

void digitiser_take(Digitiser *digitiser, const float *volts)
{
    if (digitiser->samples == 0) {
        start(digitiser, volts);
    }
    int64_t now = digitiser->samples;
    double settled_before = (double)now;
    for (int i = 0; i < digitiser->count; i++) {
        Channel *channel = &digitiser->channels[i];
        if (now > 0) {
            follow(digitiser, i, volts[i]);
        }
        channel->last_v = channel->recent_v[now % EDGE_SAMPLES_KEPT] = volts[i];
        if (now == channel->keep_at) {
            keep_samples(channel, now + 1);
        }
        if (channel->left_at < settled_before && channel->left_at > (double)(now - LONGEST_WAIT)) {
            settled_before = channel->left_at;
        }
    }
    if (digitiser->waiting->len > 0) {
        release(digitiser, settled_before);
    }
    digitiser->samples++;
}

static void summarise(Channel *channel)
{
    EdgeSummary *summary = &channel->summary;
    summary->usual_time = summary->worst_time = NAN;
    uint64_t seen = 0;
    for (int bin = 0; bin < BINS; bin++) {
        double time = channel->bins[bin].longest;
        seen += channel->bins[bin].count;
        if (channel->bins[bin].count == 0) {
            continue;
        }
        if (isnan(summary->usual_time) && 2 * seen >= summary->edges) {
            summary->usual_time = time;
        }
        if (!(time > DRIFT_RATIO * fmax(summary->usual_time, 1))) {
            summary->worst_time = time;
        }
    }
    summary->worst_time = fmax(summary->worst_time, summary->usual_time);
}

int64_t digitiser_finish(Digitiser *digitiser)
{
    for (int i = 0; i < digitiser->count; i++) {
        if (digitiser->channels[i].keep_at >= 0) {
            keep_samples(&digitiser->channels[i], digitiser->samples);
        }
        summarise(&digitiser->channels[i]);
    }
    if (digitiser->batch.sink.take && digitiser->samples > 0) {
        release(digitiser, INFINITY);
        batch_add(&digitiser->batch, digitiser->latest.sample, digitiser->latest.levels);
        batch_flush(&digitiser->batch);
    }
    return digitiser->samples * digitiser->ticks;
}

const EdgeSummary *digitiser_summary(const Digitiser *digitiser, int channel)
{
    return &digitiser->channels[channel].summary;
}

int digitiser_useful_ticks(const Digitiser *digitiser)
{
    for (int i = 0; i < digitiser->count; i++) {
        if (digitiser->channels[i].summary.usual_time < SHAPE_SHOWN_FROM) {
            return 1;
        }
    }
    return DIGITISER_FINE_TICKS;
}

int64_t digitiser_blur_ps(const EdgeSummary *summary, double step_s, int ticks)
{
    /* Half of an edge at each end of an interval. A coarse tick covers a sample of that. */
    double samples = ticks > 1 ? summary->worst_time : summary->worst_time - 1;
    return samples > 0 ? llround(fmin(1e12 * step_s * samples, 1e12)) : 0;
}
