#include <math.h>

#include "harness/base/tests/testing.h"
#include "harness/rig/clock_map.h"

static const double times[] = {1, 1.25, 1.5, 1.5001, 1.75, 2};

static void a_steady_difference_of_the_clocks_is_taken_out(void **state G_GNUC_UNUSED)
{
    const int64_t samples[] = {500, 25550, 50600, 50610, 75650, 100700};
    ClockMap map = {samples, times, G_N_ELEMENTS(times), 1e5};
    assert_true(clock_map_check(&map, NULL));
    assert_near(clock_map_time(&map, 13025), 1.125, 1e-9);
    assert_near(clock_map_time(&map, 100700), 2, 1e-9);
    assert_true(isnan(clock_map_time(&map, 499)) && isnan(clock_map_time(&map, 100701)));
}

static void one_turn_of_the_counter_that_is_lost_shows(void **state G_GNUC_UNUSED)
{
    const int64_t samples[] = {0, 25000, 49936, 49946, 74936, 99936};
    GError *error = NULL;
    assert_false(clock_map_check(&(ClockMap){samples, times, G_N_ELEMENTS(times), 1e5}, &error));
    assert_int_equal(error->code, ERROR_OVERRUN);
    assert_error_says(&error, "at 1.250 s");
}

static void another_rate_is_refused(void **state G_GNUC_UNUSED)
{
    const int64_t samples[] = {0, 12500, 25000, 25005, 37500, 50000};
    GError *error = NULL;
    assert_false(clock_map_check(&(ClockMap){samples, times, G_N_ELEMENTS(times), 1e5}, &error));
    assert_error_says(&error, "gives 50 kS/s");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_steady_difference_of_the_clocks_is_taken_out),
        cmocka_unit_test(one_turn_of_the_counter_that_is_lost_shows),
        cmocka_unit_test(another_rate_is_refused),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
