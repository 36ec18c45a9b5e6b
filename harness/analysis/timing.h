/* Turns the bus's intervals into the measurements of the write.* and read.* checks. */
#pragma once

#include "harness/analysis/bus_measures.h"

typedef struct {
    char text[32];
} TimingId;

/* "write.cs_setup". */
TimingId timing_id(Side side, Timing timing);

/* `end` is the capture's last sample. */
void timing_measure(const BusMeasures *measures, int64_t end, Result *result);

/* True if most frames end mid-word on an analyser slow enough to be the cause. */
bool timing_words_are_aliased(const BusMeasures *measures, const Result *result);
