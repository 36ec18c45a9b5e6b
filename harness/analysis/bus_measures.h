/* What the bus decoder measures, before any of it is judged. docs/timing.md defines each. */
#pragma once

#include "harness/analysis/intervals.h"

typedef enum { SIDE_WRITE, SIDE_READ, SIDE_COUNT } Side;

typedef enum {
    TIMING_CLOCK,
    TIMING_CLOCK_HIGH,
    TIMING_CLOCK_LOW,
    TIMING_CS_SETUP,
    TIMING_CS_HOLD,
    TIMING_CS_HOLD_RISE,
    TIMING_CS_HIGH,
    TIMING_DATA_SETUP,
    TIMING_DATA_HOLD,
    TIMING_DC_SETUP,
    TIMING_DC_HOLD,
    TIMING_OUTPUT_SETUP,
    TIMING_OUTPUT_HOLD,
    TIMING_OUTPUT_ACCESS,
    TIMING_WORD, /* first to last rising edge of a word */
    TIMING_COUNT,
} Timing;

typedef struct {
    Intervals intervals[SIDE_COUNT][TIMING_COUNT];
    uint64_t words;
    uint64_t frames;
    uint64_t broken_frames; /* those that ended mid-word */
    bool dropped_first_frame;
    Clip frame_start; /* a frame's CS times are filed when it ends, perhaps long after */
} BusMeasures;

/* Forgets all that was measured. */
void bus_measures_clear(BusMeasures *measures);

/* Brings every extreme's clip up to date. `first_rise` is that of the latest frame, or -1. */
void bus_measures_follow(BusMeasures *measures, int64_t first_rise, const Change *recent,
                         size_t count);
