/* Measures the power.* checks from current readings, over the spans that the capture showed. */
#pragma once

#include "harness/result/result.h"

/* Far below any booster at work, and far above any panel at rest. */
#define POWER_LEAST_REFRESH_A 100e-6

/* A time in which a rig read the meter on purpose: through one refresh, or in one rest. */
typedef struct {
    double from, to;
    bool is_rest;
    Measurement mean, peak; /* set by power_finish() if anything was read; no peak of a rest */
} PowerWindow;

typedef struct {
    double gain_error; /* as a fraction of the reading */
    double offset_a;
    double supply_v;                 /* turns current into power; NAN if it is not known */
    const struct MeterRange *ranges; /* in place of the first two, unless NULL */
    bool sees_no_refresh;            /* so nothing else shows that the meter is in series */
    /* Of PowerWindow, to outlive the Power. Unless it is NULL, rests are measured only in these. */
    GArray *windows;
} PowerSetup;

/* A meter's accuracy for readings up to `top_a`. In a list they rise, and the last is infinite. */
typedef struct MeterRange {
    double top_a, gain_error, offset_a;
} MeterRange;

/* How coarsely a file gives its readings. Either may be 0. */
typedef struct {
    double step_a;
    int digits; /* significant ones */
} Rounding;

typedef struct Power Power;

/* For a rig, which vouches for its meter's wiring and for the time of each reading. The result must
 * hold its spans already, and outlive this. */
Power *power_new(Result *result, const PowerSetup *setup);

typedef struct {
    const MeterRange *ranges; /* they must outlive the Power */
    double supply_v;
    double timing_error_s;
    bool is_sampled; /* by a rig, which reads only the phases that its suite asks for */
} TraceSetup;

/* For a trace that was recorded apart from the capture. It must show by itself that it is this
 * panel's current, in line with the capture. */
Power *power_new_for_trace(Result *result, const TraceSetup *setup);

void power_free(Power *power);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Power, power_free)

/* Readings come in order of time, which is the capture's. Infinity is an overload. */
void power_add(Power *power, double at, double amperes);

/* A reading, with all that a rig knows about it. Members that do not apply are zero. */
typedef struct {
    double at, amperes;          /* as the meter read it */
    double peak_above_a;         /* how much higher the samples went of which it is the mean */
    double extra_error_a;        /* beyond the meter's stated accuracy */
    double load_a, load_error_a; /* the part that went to a load on BUSY, and not to the panel */
    bool has_unknown_load;
} Metered;

void power_add_metered(Power *power, const Metered *reading);

/* Any time before power_finish: a file shows it only once it is read. */
void power_set_rounding(Power *power, Rounding rounding);

/* Settles the checks, and what the result's battery estimate rests on. */
void power_finish(Power *power);

/* Gives every power check that was not measured, and does not say why, this reason. */
void power_explain_skips(Result *result, const char *reason);
