#include "harness/result/arithmetic.h"

#include <math.h>

static const struct {
    const char *factors[2], *product;
} products[] = {
    {{"A", "s"}, "C"},   {{"A", "V"}, "W"}, {{"W", "s"}, "J"},  {{"C", "V"}, "J"},
    {{"A", "ohm"}, "V"}, {{"Hz", "s"}, ""}, {{"C", "Hz"}, "A"}, {{"J", "Hz"}, "W"},
};

static const char *unit_from_products(Operation operation, const char *left, const char *right)
{
    for (size_t i = 0; i < G_N_ELEMENTS(products); i++) {
        for (int side = 0; side < 2; side++) {
            const char *other = products[i].factors[1 - side];
            const char *product = products[i].product;
            bool multiplies = operation == OPERATION_MULTIPLY;
            if (g_str_equal(right, products[i].factors[side]) &&
                g_str_equal(left, multiplies ? other : product)) {
                return multiplies ? product : other;
            }
        }
    }
    return NULL;
}

const char *arithmetic_unit(Operation operation, const char *left, const char *right)
{
    if (operation == OPERATION_ADD || operation == OPERATION_SUBTRACT) {
        return g_str_equal(left, right) ? left : NULL;
    }
    if (!*right) {
        return left;
    }
    if (operation == OPERATION_MULTIPLY && !*left) {
        return right;
    }
    if (operation == OPERATION_DIVIDE && g_str_equal(left, right)) {
        return "";
    }
    return unit_from_products(operation, left, right);
}

double arithmetic_of_numbers(Operation operation, double left, double right)
{
    switch (operation) {
    case OPERATION_ADD:
        return left + right;
    case OPERATION_SUBTRACT:
        return left - right;
    case OPERATION_MULTIPLY:
        return left * right;
    default:
        return left / right;
    }
}

typedef struct {
    double low, high;
} Range;

/* Leaves out that a lower bound may be any amount higher, which the result's own bound says. */
static Range range_of(const Measurement *measurement)
{
    return (Range){measurement_least(measurement),
                   fmax(measurement->value + measurement->uncertainty, measurement->most)};
}

static Range range_of_result(Operation operation, Range left, Range right)
{
    Range range = {NAN, NAN};
    for (int corner = 0; corner < 4; corner++) {
        double value = arithmetic_of_numbers(operation, corner & 1 ? left.low : left.high,
                                             corner & 2 ? right.low : right.high);
        range = (Range){fmin(range.low, value), fmax(range.high, value)};
    }
    return range;
}

/* Its doubt says which way it may be wrong, so it holds only for a result that rises with it. */
static bool is_one_sided(const Measurement *measurement)
{
    return measurement_is_lower_bound(measurement) ||
           doubts_with(measurement->doubts, EFFECT_NO_FAIL);
}

static bool is_bounded(Operation operation, const Measurement *left, const Measurement *right)
{
    Range divisor = range_of(right);
    if (operation == OPERATION_DIVIDE && !(divisor.low > 0 || divisor.high < 0)) {
        return false;
    }
    bool rises_with_left = operation <= OPERATION_SUBTRACT || measurement_least(right) > 0;
    bool rises_with_right = operation == OPERATION_ADD ||
                            (operation == OPERATION_MULTIPLY && measurement_least(left) > 0);
    return (rises_with_left || !is_one_sided(left)) && (rises_with_right || !is_one_sided(right));
}

Measurement arithmetic_of_measurements(Operation operation, const Measurement *left,
                                       const Measurement *right)
{
    double value = arithmetic_of_numbers(operation, left->value, right->value);
    Range range = range_of_result(operation, range_of(left), range_of(right));
    Measurement result =
        measurement_of_value(value, fmax(value - range.low, range.high - value),
                             fmin(left->from, right->from), fmax(left->to, right->to));
    result.doubts = left->doubts | right->doubts;
    result.instrument = left->instrument ? left->instrument : right->instrument;
    if (!isfinite(value) || !is_bounded(operation, left, right)) {
        result.value = isfinite(value) ? value : NAN;
        result.uncertainty = NAN;
        result.doubts |= DOUBT_BIT(DOUBT_UNBOUNDED);
    } else if (measurement_is_lower_bound(left) || measurement_is_lower_bound(right)) {
        result.bound = BOUND_LOWER;
        result.least = range.low;
    }
    return result;
}
