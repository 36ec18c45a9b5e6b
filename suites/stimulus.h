/* The edges that take some of a bus's times to chosen lengths, and leave the others at ease. */
#pragma once

#include "harness/analysis/bus_measures.h"
#include "harness/link/link.h"
#include "harness/profile/profile.h"

/* Those from TIMING_CLOCK to TIMING_DATA_HOLD can be set. The clock counts as its period. */
enum { STIMULUS_TIMINGS = TIMING_DATA_HOLD + 1, AT_EASE = -1 };

typedef struct {
    Side side; /* written pixels, or the answer to a read */
    LinkEdges edges;
} Stimulus;

/* The datasheet's least for this time; 0 if it gives none. */
int stimulus_limit_ns(const Profile *profile, Side side, Timing timing);

/* `wanted_ns` is AT_EASE for those that do not matter. What follows from the others is rounded to
 * `step_ns`. */
Stimulus stimulus_make(const Profile *profile, const LinkSettings *at_ease, Side side,
                       const int wanted_ns[STIMULUS_TIMINGS], int step_ns);

/* Lengthens whatever is less than `margin_ns` inside its limit. */
void stimulus_keep_inside(Stimulus *stimulus, const Profile *profile, int margin_ns);

int stimulus_time_ns(const Stimulus *stimulus, Timing timing);

/* To whole steps, and at least one. */
int stimulus_rounded_down(int ns, int step_ns);
