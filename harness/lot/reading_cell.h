/* What one cell of a table of people's readings says. */
#pragma once

#include "harness/base/error.h"
#include "harness/profile/figure.h"

/* That nobody looked: empty, a dash, or "n/a". */
bool reading_cell_is_blank(const char *cell);
/* That there is no defect. */
bool reading_cell_says_none(const char *cell);
/* Only a unit, as in a row under the header. */
bool reading_cell_is_unit(const char *cell);

/* Refuses a value that is off the figure's scale: a slipped decimal point must not pass a minimum,
 * nor fail a panel. The error names the text; the caller adds the place. */
bool reading_cell_optical(const char *cell, const Figure *figure, double *value, GError **error);
