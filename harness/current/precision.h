/* How coarsely a file gives its readings: by the digits that it writes, and by the steps between
 * its values, since 0.0046 may well be written 0.004600000. */
#pragma once

#include "harness/analysis/power.h"

enum { PRECISION_VALUES = 8 };

/* Starts as all zeros. */
typedef struct {
    double finest_place; /* of the text, as a power of ten of amperes */
    int most_digits;     /* 0 if there is no text */
    double amperes_per_unit, unit_place;
    double last_a, least_change_a, least_a;
    double values[PRECISION_VALUES]; /* the first that differ */
    int value_count;
    bool has_zero;
} Precision;

/* `cell` is a number in the file's unit. */
void precision_add_text(Precision *precision, const char *cell, double amperes_per_unit);
void precision_add_value(Precision *precision, double amperes);

Rounding precision_rounding(const Precision *precision);
