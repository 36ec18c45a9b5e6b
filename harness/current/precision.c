#include "harness/current/precision.h"

#include <math.h>
#include <stdlib.h>

/* printf's %g and most languages drop trailing zeros: 1e-06 is not rounded to one digit, nor 0.004.
 */
enum { DIGITS_OF_BARE_EXPONENT = 6, FEWEST_PLAIN_DIGITS = 3, FARTHEST_PLACE = 400 };

void precision_add_text(Precision *precision, const char *cell, double amperes_per_unit)
{
    int digits = 0;
    int place = 0;
    bool is_past_mark = false;
    for (; *cell && *cell != 'e' && *cell != 'E'; cell++) {
        if (g_ascii_isdigit(*cell)) {
            digits += digits > 0 || *cell != '0';
            place -= is_past_mark;
        }
        is_past_mark |= *cell == '.' || *cell == ',';
    }
    if (*cell == '\0') {
        digits = MAX(digits, FEWEST_PLAIN_DIGITS);
    } else if (digits == 0) {
        return; /* 0.0e+00 says nothing of how other values are written */
    } else {
        long exponent = strtol(cell + 1, NULL, 10);
        int dropped = is_past_mark ? 0 : MAX(DIGITS_OF_BARE_EXPONENT - digits, 0);
        place += (int)CLAMP(exponent, -FARTHEST_PLACE, FARTHEST_PLACE) - dropped;
        digits += dropped;
    }
    if (amperes_per_unit != precision->amperes_per_unit) {
        precision->amperes_per_unit = amperes_per_unit;
        precision->unit_place = log10(amperes_per_unit);
    }
    double in_amperes = place + precision->unit_place;
    precision->finest_place =
        precision->most_digits ? MIN(precision->finest_place, in_amperes) : in_amperes;
    precision->most_digits = MAX(precision->most_digits, digits);
}

static double least_but_zero(double least, double next)
{
    return next > 0 && (least == 0 || next < least) ? next : least;
}

void precision_add_value(Precision *precision, double amperes)
{
    if (precision->value_count > 0) {
        precision->least_change_a =
            least_but_zero(precision->least_change_a, fabs(amperes - precision->last_a));
    }
    precision->last_a = amperes;
    precision->least_a = least_but_zero(precision->least_a, fabs(amperes));
    precision->has_zero |= amperes == 0;
    bool is_new = precision->value_count < PRECISION_VALUES;
    for (int i = 0; is_new && i < precision->value_count; i++) {
        is_new = precision->values[i] != amperes;
    }
    if (is_new) {
        precision->values[precision->value_count++] = amperes;
    }
}

static double grid_step(const Precision *precision)
{
    /* No meter reads exactly nothing of a live panel, unless it cannot resolve so little. */
    if (precision->has_zero) {
        return fmin(precision->least_change_a, precision->least_a);
    }
    bool is_grid = precision->value_count == PRECISION_VALUES &&
                   precision->least_a > 0.999 * precision->least_change_a;
    return is_grid ? precision->least_change_a : 0;
}

Rounding precision_rounding(const Precision *precision)
{
    double written_a = precision->most_digits ? pow(10, precision->finest_place) : 0;
    return (Rounding){fmax(written_a, grid_step(precision)), precision->most_digits};
}
