/* Finds samples that an analyser has lost in silence, with no stub to count the words.
 *
 * Samples come late by a time that varies, but whose least is steady. A loss raises that least for
 * good. Times are in seconds: `clock_s` by a clock that is not the analyser's, and `sampled_s` as
 * the count of samples gives it. */
#pragma once

#include <stdbool.h>

typedef struct {
    bool has_begun;
    double least_s;     /* lag */
    double on_time_s;   /* by the clock: when the lag was last near its least */
    double late_from_s; /* likewise when it was first seen to be more, or INFINITY */
} Lag;

/* How far the samples are behind their usual lag; 0 if by too little to tell. */
double lag_excess_s(const Lag *lag, double clock_s, double sampled_s);

/* Takes an observation, and returns for how long the samples have been behind. */
double lag_observe(Lag *lag, double clock_s, double sampled_s);

/* At the last observation. */
bool lag_is_behind(const Lag *lag);

/* Behind for this long, they will not catch up. */
#define LAG_LOST_AFTER_S 4.0
