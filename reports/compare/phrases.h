/* A comparison in words, alike in each of its reports. */
#pragma once

#include "harness/compare/comparison.h"
#include "reports/wording.h"

/* "REGRESSED", "NO REGRESSION", "NOT COMPARABLE" or "NOT COMPARED". */
const char *phrase_outcome(const Comparison *comparison);
Phrase phrase_tally(const Comparison *comparison);                 /* "1 regressed, 20 unchanged" */
Phrase phrase_pair(double before, double after, const char *unit); /* "140 ns → 130 ns", or "" */
Phrase phrase_tolerance(const CheckChange *change);                /* "5 %", "10 ns" */

/* The caller frees these. */
/* "2031-01-02T03:04:05Z, firmware 1.2, serial A1, simulated" */
char *phrase_origin(const Result *result);
/* "00 12", "no data" or "no data, 3 times". */
char *phrase_step_data(const WireStep *step);
char *phrase_picture(const PictureChange *change);
/* Sentences on the times, the first `most_steps` commands that changed, and the pictures. */
GPtrArray *phrase_wire(const Comparison *comparison, guint most_steps);

const char *phrase_step_kind(StepChangeKind kind);
const char *phrase_step_command(const StepChange *change);
