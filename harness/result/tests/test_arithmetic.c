#include <math.h>

#include "harness/base/tests/testing.h"
#include "harness/result/arithmetic.h"
#include "harness/result/judge.h"

static Measurement exact(double value, double uncertainty)
{
    return measurement_of_value(value, uncertainty, 0, 1);
}

static Measurement doubted(double value, Doubt doubt)
{
    Measurement measurement = exact(value, 0.01);
    measurement.doubts = DOUBT_BIT(doubt);
    return measurement;
}

static const char *verdict_of(Operation operation, Measurement left, Measurement right, double min,
                              double max)
{
    g_autoptr(Result) result = result_new("run", "panel", "Panel");
    Figure figure = figure_blank("mine.value", "Value", "");
    figure.min = min;
    figure.max = max;
    Check *check = result_add_check(result, &figure);
    return verdict_name(
        judge_add(result, check, arithmetic_of_measurements(operation, &left, &right)));
}

static void units_follow_the_operation(void **state G_GNUC_UNUSED)
{
    assert_string_equal(arithmetic_unit(OPERATION_MULTIPLY, "s", "A"), "C");
    assert_string_equal(arithmetic_unit(OPERATION_MULTIPLY, "C", "V"), "J");
    assert_string_equal(arithmetic_unit(OPERATION_MULTIPLY, "", "A"), "A");
    assert_string_equal(arithmetic_unit(OPERATION_DIVIDE, "C", "s"), "A");
    assert_string_equal(arithmetic_unit(OPERATION_DIVIDE, "s", "s"), "");
    assert_string_equal(arithmetic_unit(OPERATION_DIVIDE, "", "s"), "Hz");
    assert_null(arithmetic_unit(OPERATION_ADD, "s", "A"));
    assert_null(arithmetic_unit(OPERATION_MULTIPLY, "s", "s"));
    assert_null(arithmetic_unit(OPERATION_DIVIDE, "", "A"));
}

static void the_uncertainty_covers_every_true_value(void **state G_GNUC_UNUSED)
{
    g_autoptr(GRand) random = g_rand_new_with_seed(13);
    for (int i = 0; i < 20000; i++) {
        Measurement parts[2];
        double truths[2];
        for (int side = 0; side < 2; side++) {
            parts[side] = exact(g_rand_double_range(random, -5, 5), g_rand_double(random));
            truths[side] =
                parts[side].value + g_rand_double_range(random, -1, 1) * parts[side].uncertainty;
        }
        Operation operation = i % 4;
        Measurement result = arithmetic_of_measurements(operation, &parts[0], &parts[1]);
        if (operation == OPERATION_DIVIDE && fabs(parts[1].value) <= parts[1].uncertainty) {
            assert_true(result.doubts == DOUBT_BIT(DOUBT_UNBOUNDED));
        } else {
            assert_true(result.doubts == 0);
            assert_near(arithmetic_of_numbers(operation, truths[0], truths[1]), result.value,
                        result.uncertainty);
        }
    }
    assert_string_equal(verdict_of(OPERATION_SUBTRACT, exact(3, 0.2), exact(2, 0.2), NAN, 1.41),
                        "pass");
    assert_string_equal(verdict_of(OPERATION_SUBTRACT, exact(3, 0.2), exact(2, 0.2), NAN, 1.39),
                        "inconclusive");
    assert_string_equal(verdict_of(OPERATION_SUBTRACT, exact(3, 0.2), exact(2, 0.2), NAN, 0.59),
                        "fail");
}

static void no_arithmetic_washes_a_doubt_out(void **state G_GNUC_UNUSED)
{
    static const Doubt barring[] = {DOUBT_CUT, DOUBT_BUSY_DIP, DOUBT_OVERLOAD, DOUBT_NOT_IN_SERIES,
                                    DOUBT_NOT_METERED};
    for (size_t i = 0; i < G_N_ELEMENTS(barring); i++) {
        Measurement spoiled = doubted(2, barring[i]);
        for (Operation operation = 0; operation <= OPERATION_DIVIDE; operation++) {
            assert_string_equal(verdict_of(operation, spoiled, exact(1, 0), -99, 99),
                                "inconclusive");
            assert_string_equal(verdict_of(operation, exact(0, 0), spoiled, -99, 99),
                                "inconclusive");
            assert_string_equal(verdict_of(operation, spoiled, spoiled, -99, 99), "inconclusive");
        }
    }
}

static void a_bound_fails_only_on_the_side_that_it_shows(void **state G_GNUC_UNUSED)
{
    Measurement at_least_2 = doubted(2, DOUBT_CUT);
    assert_string_equal(verdict_of(OPERATION_MULTIPLY, at_least_2, exact(3, 0), NAN, 5), "fail");
    assert_string_equal(verdict_of(OPERATION_MULTIPLY, at_least_2, exact(3, 0), 7, NAN),
                        "inconclusive");
    assert_string_equal(verdict_of(OPERATION_SUBTRACT, exact(9, 0), at_least_2, NAN, 5),
                        "inconclusive");
    assert_string_equal(verdict_of(OPERATION_MULTIPLY, at_least_2, exact(-1, 0), NAN, -3),
                        "inconclusive");
    assert_string_equal(verdict_of(OPERATION_DIVIDE, exact(12, 0), at_least_2, NAN, 5),
                        "inconclusive");

    /* It may read too high, so a difference from it may read too low. */
    Measurement at_most_2 = doubted(2, DOUBT_UNKNOWN_LOAD);
    assert_string_equal(verdict_of(OPERATION_ADD, exact(1, 0), at_most_2, NAN, 5), "pass");
    assert_string_equal(verdict_of(OPERATION_SUBTRACT, exact(6, 0), at_most_2, NAN, 5),
                        "inconclusive");
    assert_string_equal(verdict_of(OPERATION_DIVIDE, exact(1, 0), exact(0, 0), 0, NAN),
                        "inconclusive");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(units_follow_the_operation),
        cmocka_unit_test(the_uncertainty_covers_every_true_value),
        cmocka_unit_test(no_arithmetic_washes_a_doubt_out),
        cmocka_unit_test(a_bound_fails_only_on_the_side_that_it_shows),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
