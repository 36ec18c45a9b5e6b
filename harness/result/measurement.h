/* One thing that the evidence shows, with no limit in mind. Analysis makes these, a run folder
 * stores them, and judge.h alone turns them into verdicts. */
#pragma once

#include <glib.h>

#include "harness/base/changes.h"
#include "harness/result/doubt.h"

typedef enum {
    BOUND_EXACT,
    BOUND_LOWER, /* the true value is this or more */
} Bound;

/* Of a rule, or of what is wrong with a value whatever its limits. */
typedef enum {
    BREACH_NONE,
    BREACH_MINOR, /* it warns */
    BREACH_FULL,  /* it weighs as the check's severity says */
} Breach;

typedef enum {
    INSTRUMENT_UNSTATED,
    INSTRUMENT_ANALYSER, /* the one that streams, or a file of one */
    INSTRUMENT_METER,
    INSTRUMENT_TARGET, /* what it read from the panel */
    INSTRUMENT_SELF,   /* the target, sampling its own pins */
    INSTRUMENT_BURST_ANALYSER,
    INSTRUMENT_SCOPE,
} Instrument;

/* As result.json names them. Each list ends with NULL. */
extern const char *const bound_names[], *const breach_names[], *const instrument_names[];

/* Start from one of the functions below. Numbers are in the check's unit, and NAN for none. */
typedef struct {
    double value, uncertainty;
    Bound bound;
    double seen; /* the share of its window that the evidence covers, up to 1 */
    Doubts doubts;
    double from, to; /* where it lies, in the capture's time */
    uint64_t count;  /* how many alike it stands for */
    Breach breach;
    Instrument instrument;
    bool is_occasion; /* on which a rule was kept or broken; it has no value */

    /* Given only where the true value may lie farther out than the uncertainty says. */
    double least, most;

    /* An interval on the analyser is judged by its samples, so that no rounding tips a verdict.
     * `periods` is 0 for all else. More than 1 is a run of clock periods, which can only fail. */
    uint64_t samples;
    uint32_t periods;
    /* Of an interval from a burst. 0 if the samples are the capture's. */
    uint64_t samplerate_hz;
    int64_t skew_ps;
} Measurement;

Measurement measurement_of_value(double value, double uncertainty, double from, double to);
Measurement measurement_of_occasion(Breach breach, double at);

/* `unit` is "s", or "Hz" for the frequency of which the interval is `periods` periods. */
Measurement measurement_of_interval(const Sampling *sampling, const char *unit, int64_t samples,
                                    uint32_t periods, double from);

/* An interval from a burst, which lies outside the capture and has a sampling of its own. */
Measurement measurement_of_burst(const Sampling *sampling, Instrument instrument, const char *unit,
                                 int64_t samples);

/* What its samples mean. */
Sampling measurement_sampling(const Measurement *measurement, const Sampling *of_capture);

/* Whether the true value may be any amount higher: by its bound, its doubts or what was missed. */
bool measurement_is_lower_bound(const Measurement *measurement);

/* The ends of the range in which the true value is shown to lie; NAN if they are not known. */
double measurement_least(const Measurement *measurement);
double measurement_most(const Measurement *measurement);

enum { MEASUREMENTS_KEPT = 128 };

/* Appends to an array of Measurement. Past MEASUREMENTS_KEPT, one is counted with its nearest
 * neighbour. The extremes of each kind always stay, so no limit's verdict can change by that. */
void measurements_add(GArray *measurements, Measurement measurement);
