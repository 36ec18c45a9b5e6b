/* What a temperature sweep or a soak keeps of each of its many runs. */
#pragma once

#include "harness/result/result.h"

enum { CYCLE_MEASURES = 4 };

/* The checks whose values are kept. */
extern const char *const cycle_check_ids[CYCLE_MEASURES];

/* The mean of one of a script's checks. */
typedef struct {
    Figure figure;
    double value;
} OwnValue;

/* Numbers are NAN where there is none. */
typedef struct {
    char started[40];
    double elapsed_s; /* of the whole test, when this cycle was over */
    double chamber_c, sensor_c;
    Colour colour; /* of the picture whose refresh was metered, or unknown for a pattern */
    double values[CYCLE_MEASURES];
    Verdict verdict;
    char *reason; /* NULL after a pass */
    GArray *own;  /* of OwnValue, or NULL */
} Cycle;

/* Of Cycle, owning their reasons and own values. */
GArray *cycles_new(void);

/* The caller sets `elapsed_s`, `chamber_c` and `colour`. */
Cycle cycle_of(const Result *result);

void cycle_add_own(Cycle *cycle, const Figure *figure, double value);

/* Of any figure that cycles_figures() gives. */
double cycle_value(const Cycle *cycle, const Figure *figure);

/* Of Figure: the record's for `cycle_check_ids`, unless it is NULL, and then the script's own. The
 * caller unrefs it. */
GArray *cycles_figures(const GArray *cycles, const Result *record);

/* That of the last, or 0. */
double cycles_elapsed_s(const GArray *cycles);

guint cycles_count(const GArray *cycles, Verdict verdict);

/* Rig faults count neither way. With nothing else, the verdict is inconclusive. */
Verdict cycles_verdict(const GArray *cycles);
