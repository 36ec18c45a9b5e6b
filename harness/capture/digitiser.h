/* Turns sampled voltages into changes. An edge runs from one threshold to the other, each found by
 * interpolation, and is placed half-way. docs/scopes.md says what that leaves uncertain. */
#pragma once

#include <glib.h>
#include <stdbool.h>

#include "harness/base/changes.h"

enum { DIGITISER_MAX_CHANNELS = 16, DIGITISER_FINE_TICKS = 16, EDGE_SAMPLES_KEPT = 512 };

typedef struct {
    double low_v, high_v;
} Thresholds;

/* Where to put the thresholds. Each is 0 if it is not known. */
typedef struct {
    double supply_v;
    double low_share, high_share;
} LogicLevels;

/* Of one channel. Times are in samples. */
typedef struct {
    uint64_t edges;
    uint64_t runts;    /* pulses that pass half-way and turn back short of the threshold */
    double usual_time; /* from threshold to threshold; NAN with no edge */
    double worst_time; /* leaving out a line that was let go, and drifted */

    /* The slowest edge of all, among the samples around it. */
    double slowest_time, slowest_at;
    int64_t kept_from;
    int kept_count;
    float kept_v[EDGE_SAMPLES_KEPT];
} EdgeSummary;

typedef struct {
    const EdgeSummary *edges; /* NULL if there is none */
    Line line;
    Thresholds thresholds;
    double origin_s, step_s;
} SlowestEdge;

typedef struct Digitiser Digitiser;

/* Channel i moves `bits[i]` of the levels, which may be 0. A sample is `ticks` long. The sink may
 * be empty, for the summaries alone. */
Digitiser *digitiser_new(int channels, const uint32_t *bits, Thresholds thresholds, int ticks,
                         ChangeSink sink);
void digitiser_free(Digitiser *digitiser);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Digitiser, digitiser_free)

/* One finite sample of each channel. */
void digitiser_take(Digitiser *digitiser, const float *volts);

/* Call it once. Returns one past the last tick. */
int64_t digitiser_finish(Digitiser *digitiser);

/* Once it has finished. */
const EdgeSummary *digitiser_summary(const Digitiser *digitiser, int channel);

/* DIGITISER_FINE_TICKS if the samples are close enough to show the shape of every channel's edges.
 * Otherwise 1, as a pulse could then hide between two of them. */
int digitiser_useful_ticks(const Digitiser *digitiser);

/* What the channel's edges add to a guard band of one tick. */
int64_t digitiser_blur_ps(const EdgeSummary *summary, double step_s, int ticks);
