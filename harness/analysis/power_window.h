/* One refresh or resting state: takes its readings, and says what they show and what they do not.
 */
#pragma once

#include "harness/analysis/power.h"
#include "harness/analysis/series.h"

typedef struct {
    double value, uncertainty, at;
    Doubts doubt;
    double least; /* what it is shown to exceed despite the doubt, or NAN */
} Estimate;

typedef struct {
    const MeterRange *ranges;
    bool is_trace;
    double timing_error_s;
} Metering;

typedef struct {
    Span span;
    uint64_t count; /* of readings, overloads too */
    Estimate mean;
    double sd;

    /* Of a resting state. */
    double risen_to_a; /* if it ended higher than it had been, else NAN */

    /* Of a refresh. */
    Estimate peak;
    double nearby_peak_a; /* with its uncertainty, and as far out as the refresh may reach */
    double rate_hz;
    bool is_whole;  /* readings cover it from end to end */
    bool is_drawn;  /* the mean is a refresh's current */
    bool is_astray; /* much of its start or end was read, and is no refresh's current */
} Window;

/* What a window needs while it is open. */
typedef struct {
    Series series;
    double error_sum;
    double inner_peak_a, outer_peak_a;
    double first_drawn_at, last_drawn_at;
} Tally;

/* False for a span in which nothing is measured. */
bool window_init(Window *window, Span span, const Metering *metering);
bool window_rests(const Window *window);

void tally_reset(Tally *tally);

/* Returns false for a reading that comes after the window. */
bool window_take(const Window *window, Tally *tally, const Metering *metering, double at,
                 double amperes);
void window_close(Window *window, Tally *tally, const Metering *metering);
