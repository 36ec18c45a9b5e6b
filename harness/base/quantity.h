/* Numbers with SI prefixes and units, as people type and read them. */
#pragma once

#include "harness/base/error.h"

/* Reads "24MHz", "2,5 mhz", "5µA" or "60e-9" as a number of `unit` ("s", "Hz", "A", "C", "V", "W",
 * "J", "%", "degC", or "" for a plain number). Percentages stay in per cent. A bare number is in
 * the unit itself. The error names the text and the cause; the caller adds the place. */
bool quantity_parse(const char *text, const char *unit, double *value, GError **error);

/* The unit that the text names: "A" for "5 uA", and "" for a bare number. NULL if it is no
 * quantity. */
const char *quantity_unit_of(const char *text);

/* Returned by value, so that `quantity_format(x, "s").text` can stand in a printf call. */
typedef struct {
    char text[40];
} QuantityText;

/* "250 ns", "4.167 MHz", "1.2 µA", "60 mAs": four significant digits. NAN gives "-". */
QuantityText quantity_format(double value, const char *unit);

/* The factor that quantity_format() divides `value` by, and its prefixed unit: for axes. */
double quantity_scale(double value, const char *unit, QuantityText *scaled_unit);
