/* Everything that a run or a check found. Reports are drawn from this alone.
 *
 * Numbers are in SI base units and NAN where there is none. Times count in the capture's own time.
 * A Result owns all that it points to. */
#pragma once

#include "harness/base/changes.h"
#include "harness/base/picture.h"
#include "harness/profile/figure.h"
#include "harness/result/measurement.h"
#include "harness/result/touches.h"

/* In rising order of concern. */
typedef enum {
    VERDICT_SKIPPED,
    VERDICT_INFO,
    VERDICT_PASS,
    VERDICT_WARN,
    VERDICT_INCONCLUSIVE,
    VERDICT_FAIL,
    VERDICT_ERROR, /* of a whole result only */
} Verdict;

const char *verdict_name(Verdict verdict);

typedef struct {
    double value; /* in the check's unit; bins rise by value, and empty ones are left out */
    uint64_t count;
} Bin;

typedef struct {
    double at;
    uint32_t levels; /* LINE_BIT of each line that is high from here on */
} WavePoint;

/* The lines around a check's worst interval. The last point only marks the end. */
typedef struct {
    double from, to; /* the interval */
    GArray *points;  /* of WavePoint; empty if there is no excerpt */
} Excerpt;

typedef struct {
    double at, volts;
} VoltPoint;

/* A voltage around a check's worst value, in the oscilloscope's own time. */
typedef struct {
    char *signal;         /* "SCL"; NULL if there is no trace */
    double low_v, high_v; /* VIL and VIH, or NAN */
    GArray *points;       /* of VoltPoint */
} VoltTrace;

/* One breach of a rule. */
typedef struct {
    double at;
    char *text;
    char *context; /* the commands around it, one a line, the culprit's starting with '>' */
} Finding;

typedef struct {
    Figure figure;
    bool promised; /* the suite undertook to measure it, so a skip is no pass */

    /* What was measured, whatever the limits. */
    GArray *measurements; /* of Measurement */
    uint64_t count;       /* intervals, windows or occasions */
    double mean, sd;      /* of those that are no mere bounds; the scatter is of single ones */
    uint64_t averaged;    /* how many those are; it is not stored */
    GArray *histogram;    /* of Bin: intervals on the bus */
    Excerpt excerpt;
    VoltTrace trace;
    GArray *findings; /* of Finding: the first RESULT_MAX_FINDINGS */

    /* What the judge made of it. */
    Verdict verdict;
    double worst, uncertainty;
    bool is_lower_bound;   /* the worst is */
    Instrument instrument; /* of the worst */
    double at;             /* of the worst, or of the first of the gravest breaches */
    uint64_t violations;   /* those shown to be outside */
    char *note;            /* why it is skipped or inconclusive, or what was seen; may be NULL */
    char *remedy;          /* what to try; set unless it passed or was skipped, else NULL */
} Check;

typedef enum {
    /* BUSY active, after the command that starts each. */
    SPAN_FULL_REFRESH,
    SPAN_PARTIAL_REFRESH,
    SPAN_POWER_ON,
    SPAN_POWER_OFF,
    SPAN_OTHER_BUSY,
    /* States of the panel. */
    SPAN_UPLOAD,     /* first to last word of a plane */
    SPAN_STANDBY,    /* awake after a power off, until the next word or reset */
    SPAN_DEEP_SLEEP, /* from the sleep command until a reset */
    SPAN_KIND_COUNT,
} SpanKind;

/* "full_refresh" and so on, and then NULL. */
extern const char *const span_kind_names[];

typedef struct {
    SpanKind kind;
    double from, to;
    bool cut;      /* by the end of the capture, or a refresh by a reset */
    Doubts doubts; /* about its ends; they hold for all that is measured over it */
} Span;

/* A step of the suite. */
typedef struct {
    char *name;
    double from, to;
} Step;

typedef struct {
    double at;
    double amperes; /* +INFINITY is an overload */
} Reading;

/* How long a battery would last. The power checks give the first five. */
typedef struct {
    double refresh_s, charge_c, charge_uncertainty_c; /* of the costliest full refresh */
    double sleep_a, sleep_uncertainty_a;
    double capacity_c, interval_s; /* as asked for */
    double mean_a, life_s;
    double least_life_s; /* with the uncertainty against it */
} Battery;

/* What one refresh put on the glass. Saved as picture-N.png and picture-N-difference.png. */
typedef struct {
    double at;
    bool partial;
    char *name; /* what the suite meant to show, or NULL */
    uint64_t pixels[COLOUR_COUNT];
    GBytes *png;
    uint64_t wrong_pixels;
    GBytes *difference_png; /* NULL unless it differs from what the suite meant */
} Shown;

typedef enum { SIGHT_SENT, SIGHT_SEEN, SIGHT_DIFFERENCE, SIGHT_PARTS } SightPart;

/* What a camera saw of one picture. */
typedef struct {
    char *name;
    Verdict verdict;
    char *text;
    GBytes *png[SIGHT_PARTS]; /* there is no difference unless pixels were compared */
    GBytes *photograph;       /* NULL if it passed; it is saved, and never loaded */
} Sighting;

/* A command with its data, or a reset, as one step of what was sent. */
typedef struct {
    char *command;    /* "44 RAM X window", or "Reset" */
    char *data;       /* "00 12"; "5624 bytes, checksum 8F01A2C4"; "" for none, and for a read */
    bool read;        /* how often a read is repeated depends on the panel */
    uint64_t repeats; /* 1 or more */
} WireStep;

/* What was sent, in short, for comparing runs. */
typedef struct {
    GArray *steps;     /* of WireStep: the first RESULT_MAX_WIRE_STEPS */
    uint64_t left_out; /* steps after those */
    double upload_s;   /* spent on writing planes */
    double awake_s;    /* from each reset or first word to deep sleep, or to the last activity */
} Wire;

/* A line of the record: "Analyser", "BeagleLogic at 100 MS/s". `key` is its name in result.json. */
typedef struct {
    char *key, *label, *value;
} Fact;

enum {
    RESULT_MAX_FINDINGS = 10, /* for each check */
    RESULT_MAX_PICTURES = 64,
    RESULT_MAX_SIGHTS = 32,
    RESULT_MAX_SPANS = 20000,
    RESULT_MAX_LATER_SPANS = 200000,
    RESULT_MAX_WIRE_STEPS = 1000,
};

typedef struct {
    char *command; /* "run" or "check" */
    char *panel;   /* its id */
    char *panel_name;
    char *suite, *serial, *lot; /* each may be NULL */
    char *started;              /* ISO 8601, UTC */
    bool simulated;
    char *error; /* the rig fault that ended the run, or NULL */
    /* When it was judged again under other limits, in ISO 8601, or NULL. Such a result is no second
     * measurement of the panel. */
    char *judged_again;
    bool currents_only;   /* there is a meter's trace and no capture */
    bool photograph_only; /* there is nothing but a photograph */
    bool off_conditions;  /* the supply or the temperature is not the datasheet's */
    double temperature_c; /* by the panel's own sensor */
    double reset_max_s;   /* the longest reset that the rig's adapter survives */

    Sampling sampling; /* a sample rate of 0 means that nothing was captured */
    double capture_from, capture_to;
    uint64_t words; /* whole words on the bus */
    Battery battery;
    Wire wire;
    Touches touches;

    GPtrArray *checks; /* of Check */
    /* Of Check: measured although the profile does not list them, for limits that come later. */
    GPtrArray *unlisted;
    GArray *spans;    /* of Span, in the order in which they ended */
    GArray *steps;    /* of Step */
    GArray *readings; /* of Reading, in order of time: the trace to plot */
    GArray *pictures; /* of Shown */
    GArray *sights;   /* of Sighting */
    GArray *facts;    /* of Fact */
    GPtrArray *notes; /* of char *: what a reader must know about the whole result */

    /* Of Reading. Empty unless the trace was too long to keep: `readings` are then the extremes of
     * each slice of time, and these are the means. */
    GArray *mean_readings;

    /* Of Span, and not stored: those past RESULT_MAX_SPANS that currents are measured over. If
     * these overflow too, `spans_end_at` says when; otherwise it is NAN. */
    GArray *later_spans;
    double spans_end_at;
} Result;

Result *result_new(const char *command, const char *panel, const char *panel_name);
void result_free(Result *result);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Result, result_free)

/* The check of the figure's id. One that is not listed yet is added, with what was measured of it
 * unlisted, and is skipped until it is judged. */
Check *result_add_check(Result *result, const Figure *figure);
/* The same, for a figure that follows from others. What a profile or house limits say of it wins.
 */
Check *result_add_derived_check(Result *result, const Figure *figure);
/* NULL if there is none. */
Check *result_check(const Result *result, const char *id);

/* Where the measurements of a catalogue's id go: its check, or else an unlisted one. */
Check *result_check_to_measure(Result *result, const char *id);

/* Adds one, and counts it in the check's mean and scatter. It is judged by judge.h. */
void check_add_measurement(Check *check, Measurement measurement);

/* Adds the doubt to all that the check has measured. */
void check_cast_doubt(Check *check, Doubt doubt);

/* Names the instrument of all that has been measured so far. */
void result_credit_instrument(Result *result, Instrument instrument);

/* Returns whether the timeline has room for it. */
bool result_add_span(Result *result, Span span);

void result_add_fact(Result *result, const char *key, const char *label, const char *format, ...)
    G_GNUC_PRINTF(4, 5);
/* The value of the first fact of this key, or NULL. */
const char *result_fact(const Result *result, const char *key);
void result_add_note(Result *result, const char *format, ...) G_GNUC_PRINTF(2, 3);

/* Notes a voltage or temperature that is farther than `tolerance` from what the datasheet states,
 * if it states one, and sets `off_conditions`. */
void result_note_condition(Result *result, const Figure *stated, double value, double tolerance);

/* Records a rig fault. Measurements stay, but the judge withdraws its verdicts on them. */
void result_set_error(Result *result, const char *message);

/* Error, fail, inconclusive or pass. If `reason` is given it receives one sentence to free. */
Verdict result_verdict(const Result *result, char **reason);

/* Replace the text that the check had. */
void check_set_note(Check *check, const char *format, ...) G_GNUC_PRINTF(2, 3);
void check_set_remedy(Check *check, const char *format, ...) G_GNUC_PRINTF(2, 3);

/* How far the worst value lies inside its nearest limit; negative outside, NAN with no limit. */
double check_margin(const Check *check);
