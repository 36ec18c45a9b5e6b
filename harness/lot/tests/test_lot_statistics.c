/* The expected figures were worked out apart from this code: the plans from a transcription of the
 * tables, the rest with Python's statistics module and by integrating the t distribution. */
#include <math.h>

#include "harness/base/tests/testing.h"
#include "harness/lot/plan.h"
#include "harness/lot/serial.h"
#include "harness/lot/statistics.h"

static Plan plan_of(int size, double aql, bool zero_failures)
{
    Plan plan;
    assert_true(plan_for_aql(&plan, size, aql, zero_failures, NULL));
    return plan;
}

static void plans_follow_the_arrows(void **state)
{
    (void)state;
    static const struct {
        double aql;
        int size, n, ac;
    } cases[] = {{0.4, 1, 1, 0},        {0.4, 25, 25, 0},        {0.4, 33, 32, 0},
                 {0.4, 280, 32, 0},     {0.4, 500, 32, 0},       {0.4, 501, 125, 1},
                 {0.4, 3200, 125, 1},   {0.4, 3201, 200, 2},     {0.4, 35000, 315, 3},
                 {0.4, 150000, 500, 5}, {0.4, 500000, 800, 7},   {0.4, 500001, 1250, 10},
                 {1, 150, 13, 0},       {1, 280, 50, 1},         {2.5, 1200, 80, 5},
                 {10, 8, 5, 1},         {6.5, 15, 2, 0},         {10, 40000, 125, 21},
                 {0.01, 5000, 1250, 0}, {0.025, 600000, 2000, 1}};
    for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
        Plan plan = plan_of(cases[i].size, cases[i].aql, false);
        assert_int_equal(plan.n, cases[i].n);
        assert_int_equal(plan.ac, cases[i].ac);
        assert_int_equal(plan.re, cases[i].ac + 1);
    }
    Plan plan;
    GError *error = NULL;
    assert_false(plan_for_aql(&plan, 100, 0.5, false, &error));
    assert_error_says(&error, "choose from 0.01, 0.015");
    assert_false(plan_for_sample(&plan, 10, 11, &error));
    assert_error_says(&error, "from 1 to the lot's size");
}

static void the_risks_are_binomial(void **state)
{
    (void)state;
    Plan small = plan_of(360, 0.4, false);
    Plan large = plan_of(5000, 0.4, false);
    assert_near(plan_acceptance(&small, 0.004), 0.880, 5e-4);
    assert_near(plan_acceptance(&large, 0.004), 0.953, 5e-4);
    assert_near(plan_share_accepted(&small, 0.1), 0.0694, 5e-5);
    assert_near(plan_share_accepted(&large, 0.1), 0.0264, 5e-5);
    assert_near(statistics_most_bad(0, 32), 1 - pow(0.05, 1.0 / 32), 1e-9);
    assert_near(statistics_most_bad(1, 10), 0.3942, 5e-5);
    assert_near(statistics_most_bad(3, 3), 1, 1e-9);
}

static void zero_failures_protect_at_least_as_well(void **state)
{
    (void)state;
    assert_int_equal(plan_of(360, 0.4, true).n, 50);
    assert_int_equal(plan_of(1000, 0.4, true).n, 74);
    const double aqls[] = {0.01, 0.025, 0.4, 1.5, 10};
    for (size_t i = 0; i < G_N_ELEMENTS(aqls); i++) {
        for (int size = 2001; size < 2000000; size *= 3) {
            Plan usual = plan_of(size, aqls[i], false);
            Plan zero = plan_of(size, aqls[i], true);
            assert_int_equal(zero.ac, 0);
            assert_true(plan_acceptance(&zero, plan_share_accepted(&usual, 0.1)) <= 0.1 + 1e-9);
        }
    }
}

static Statistics summary(const double *values, size_t n, double uncertainty, double min,
                          double max)
{
    g_autofree double *copy = g_memdup2(values, n * sizeof *values);
    g_autofree double *uncertainties = g_new(double, n);
    for (size_t i = 0; i < n; i++) {
        uncertainties[i] = uncertainty;
    }
    return statistics_of(copy, uncertainties, n, &(Figure){.min = min, .max = max});
}

static const double currents[] = {1.12, 0.98, 1.31, 1.05, 0.87, 1.22, 1.40, 0.93, 1.18, 1.09};

static void ppk_agrees_with_worked_examples(void **state)
{
    (void)state;
    Statistics found = summary(currents, 10, 0, NAN, 2);
    assert_near(found.mean, 1.115, 1e-12);
    assert_near(found.sd, 0.16728219670166, 1e-12);
    assert_near(found.ppk, 1.76348712425218, 1e-12);
    assert_near(found.ppk_lower, 1.05814864495728, 1e-9);
    assert_near(summary(currents, 10, 0, 0.8, 2).ppk, 0.62768185778467, 1e-12);
    assert_near(statistics_ppk_lower(1.33, 32), 1.036, 5e-4);
    assert_near(statistics_ppk_lower(1.494, 125), 1.33, 1e-3);

    assert_true(isnan(summary(currents, 10, 0, NAN, NAN).ppk));
    assert_true(isnan(summary(currents, 1, 0, NAN, 2).ppk));
    Statistics flat = summary((double[]){0.1, 0.1, 0.1, 0.1, 0.1, 0.1, 0.1}, 7, 0, NAN, 2);
    assert_true(flat.sd == 0 && isnan(flat.ppk) && isnan(flat.ppk_lower));
}

static void a_step_of_the_instrument_is_no_outlier(void **state)
{
    (void)state;
    Statistics found = summary(currents, 10, 0, NAN, 2);
    assert_false(statistics_is_outlier(&found, 1.105 + 0.622));
    assert_true(statistics_is_outlier(&found, 1.105 + 0.623));
    assert_true(statistics_is_outlier(&found, INFINITY));
    Statistics steps = summary((double[]){240, 240, 240, 240, 250, 240, 200}, 7, 10, 60, NAN);
    assert_false(statistics_is_outlier(&steps, 250));
    assert_true(statistics_is_outlier(&steps, 200));
}

static void a_shift_has_welchs_interval(void **state)
{
    (void)state;
    Statistics lot = summary(currents, 10, 0.01, NAN, 2);
    Statistics reference = summary((double[]){0.91, 1.02, 0.85, 0.97, 0.88, 0.94}, 6, 0.01, NAN, 2);
    Shift shift = statistics_shift(&lot, &reference);
    assert_near(shift.from, 0.0594380, 1e-6);
    assert_near(shift.to, 0.3138953, 1e-6);
    assert_near(shift.in_sd, 3.0215143, 1e-6);
    assert_true(shift.significant);
    assert_false(statistics_shift(&lot, &lot).significant);
    lot.uncertainty = 0.2;
    assert_false(statistics_shift(&lot, &reference).significant);
}

static void a_serial_splits_into_its_fields(void **state)
{
    (void)state;
    static const char *const expected[SERIAL_FIELD_COUNT] = {
        "H", "E027A45", "A1", "N7B", "003", "F412", "M", "T", "P", "G", "JD", "4Z"};
    SerialFields fields;
    assert_true(serial_split("he027a45**A1N7B003F412MTPGJD4Z\r\n", &fields));
    for (SerialField field = 0; field < SERIAL_FIELD_COUNT; field++) {
        assert_string_equal(fields.text[field], expected[field]);
    }
    assert_false(serial_split("HE0266A146A1N7B003F412MTPGJD4", &fields));
    assert_false(serial_split("123456789012345678901234567890", &fields));
    assert_false(serial_split("", &fields));
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(plans_follow_the_arrows),
        cmocka_unit_test(the_risks_are_binomial),
        cmocka_unit_test(zero_failures_protect_at_least_as_well),
        cmocka_unit_test(ppk_agrees_with_worked_examples),
        cmocka_unit_test(a_step_of_the_instrument_is_no_outlier),
        cmocka_unit_test(a_shift_has_welchs_interval),
        cmocka_unit_test(a_serial_splits_into_its_fields),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
