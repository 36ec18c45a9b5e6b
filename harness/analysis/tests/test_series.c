/* The intervals of a mean, against simulated meters. */
#include <gsl/gsl_randist.h>
#include <math.h>

#include "harness/analysis/series.h"
#include "harness/base/tests/testing.h"

enum { TRIALS = 4000 };

typedef struct {
    double covered;    /* share of the trials in which the interval holds the truth */
    double half_width; /* on average, in standard deviations of a reading */
} Coverage;

static Coverage simulate(int readings, double correlation)
{
    gsl_rng *random = gsl_rng_alloc(gsl_rng_mt19937);
    Coverage coverage = {0};
    for (int trial = 0; trial < TRIALS; trial++) {
        Series series = {0};
        double noise = gsl_ran_ugaussian(random);
        for (int i = 0; i < readings; i++) {
            series_add(&series, i, noise);
            noise =
                correlation * noise + gsl_ran_gaussian(random, sqrt(1 - correlation * correlation));
        }
        series_close(&series);
        double half_width = series_steadiness(&series).half_width;
        coverage.covered += (fabs(series.mean) <= half_width) / (double)TRIALS;
        coverage.half_width += half_width / TRIALS;
    }
    gsl_rng_free(random);
    return coverage;
}

static void the_interval_holds_the_truth_however_neighbours_correlate(void **state G_GNUC_UNUSED)
{
    const int counts[] = {8, 20, 200};
    const double correlations[] = {0, 0.5, 0.9};
    for (size_t i = 0; i < G_N_ELEMENTS(counts) * G_N_ELEMENTS(correlations); i++) {
        int count = counts[i / G_N_ELEMENTS(correlations)];
        double correlation = correlations[i % G_N_ELEMENTS(correlations)];
        Coverage coverage = simulate(count, correlation);
        print_message("%d readings, correlation %.1f: %.1f %%, ±%.2f\n", count, correlation,
                      100 * coverage.covered, coverage.half_width);
        assert_true(coverage.covered >= 0.985);
    }
}

static void independent_readings_still_gain_by_their_number(void **state G_GNUC_UNUSED)
{
    assert_true(simulate(20, 0).half_width < 2.2);
    assert_true(simulate(2000, 0).half_width < 0.15);
}

static void a_course_counts_only_the_scatter_between_neighbours(void **state G_GNUC_UNUSED)
{
    Series series = {0};
    for (int i = 0; i < 20; i++) {
        series_add(&series, i, i % 2);
    }
    series_close(&series);
    /* Student's t for 99 % and 19 degrees of freedom is 2.861. */
    assert_near(series_course_half_width(&series), 2.861 * sqrt(0.5 / 20), 1e-4);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_interval_holds_the_truth_however_neighbours_correlate),
        cmocka_unit_test(independent_readings_still_gain_by_their_number),
        cmocka_unit_test(a_course_counts_only_the_scatter_between_neighbours),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
