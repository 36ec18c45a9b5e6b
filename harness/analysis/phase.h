/* One refresh or rest: takes its readings, and measures what they show and what they do not. */
#pragma once

#include "harness/analysis/power.h"

typedef struct {
    const MeterRange *ranges;
    bool is_trace;
    bool is_sampled;  /* only some phases are read, and only a part of a rest */
    bool is_inferred; /* the phases come from the trace itself, so it is in line with them */
    bool is_unproven; /* nothing but the rests shows that the meter is in series */
    double timing_error_s;
    double step_s; /* from one reading to the next, on average so far */
} Metering;

typedef struct Tally Tally;

typedef struct {
    Span span;                  /* what the mean stands for */
    double opens_at, closes_at; /* it needs the readings between these */
    Tally *tally;               /* while it takes them */
    PowerWindow *window;        /* that asks for it, or NULL */
    bool is_unnamed;            /* a rest that is neither standby nor deep sleep, so no check's */

    uint64_t count; /* of readings, overloads too */
    Measurement mean;
    double sd;
    double highest_a, highest_at;

    /* Of a refresh. Its work includes a power on before it and a power off straight after. */
    double work_from, work_to;
    double surely_from; /* a peak from here on is the panel's */
    Measurement peak;
    double early_s, late_s; /* how far its current lets the trace be out of line */
    bool is_whole;          /* readings cover it from end to end */
    bool is_drawn;          /* the mean is a refresh's current */
    bool is_out_of_line;    /* much of its start or end was read, and is no refresh's current */
} Phase;

/* The refreshes and rests among these spans, by `opens_at`. The caller frees the array. */
GArray *phases_of(const GArray *spans, const GArray *later_spans, const Metering *metering);

/* Gives each PowerWindow a phase. One in a rest has its own, since a rest may be read twice. */
void phases_fit_windows(GArray *phases, GArray *windows);

bool phase_rests(const Phase *phase);

/* For readings from `opens_at` until `closes_at`, in order of time. */
void phase_take(Phase *phase, const Metering *metering, const Metered *reading);
void phase_close(Phase *phase, const Metering *metering);

/* How far outside a refresh of this length its current is looked for. */
double phase_reach(double duration_s);

/* Of a rest, before its readings count. */
#define PHASE_SETTLING_S 1.0
