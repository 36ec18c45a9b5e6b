/* The lengths of all intervals of one kind, in samples, in constant memory. */
#pragma once

#include "harness/analysis/clip.h"

enum {
    INTERVALS_EXACT = 512, /* shorter ones have a bin each */
    INTERVALS_BINS_PER_OCTAVE = 16,
    INTERVALS_COARSE_BINS = 64 * INTERVALS_BINS_PER_OCTAVE,
};

typedef struct {
    int64_t samples;
    int64_t end; /* the sample at which it ended */
    Clip clip;
} Extreme;

typedef struct {
    /* Both are -1 samples long until there is an interval. */
    Extreme shortest, longest;

    uint64_t exact[INTERVALS_EXACT];
    struct {
        uint64_t count;
        double sum;
    } coarse[INTERVALS_COARSE_BINS];
    double coarse_squares;

} Intervals;

void intervals_clear(Intervals *intervals);

void intervals_add_rare(Intervals *intervals, int64_t samples, int64_t end);

/* Runs for nearly every edge of a capture, so the usual case is two tests and a count. */
static inline void intervals_add(Intervals *intervals, int64_t samples, int64_t end)
{
    if (samples >= intervals->shortest.samples && samples <= intervals->longest.samples &&
        samples < INTERVALS_EXACT) {
        intervals->exact[samples]++;
    } else {
        intervals_add_rare(intervals, samples, end);
    }
}

static inline bool intervals_any(const Intervals *intervals)
{
    return intervals->shortest.samples >= 0;
}

/* A length that half of them or more do not exceed; -1 if there is none. */
int64_t intervals_median(const Intervals *intervals);

/* Sets the check's count, mean, scatter and histogram, as frequencies if its unit is
 * Hz. */
void intervals_summarise(const Intervals *intervals, const Sampling *sampling, Check *check);
