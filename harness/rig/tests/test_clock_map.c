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

/* Three like refreshes, the last an hour later, on a clock that is 40 ppm slow and 0.4 s ahead. */
static bool map_by_busy(guint lost_edges, double *last_sleep_s, GError **error)
{
    const double starts[] = {1, 1.6, 3600};
    g_autoptr(Result) result = result_new("watch", "panel", "Panel");
    g_autoptr(GArray) edges = g_array_new(FALSE, FALSE, sizeof(int64_t));
    const double rate_hz = 1e5 * (1 - 40e-6);
    for (size_t i = 0; i < G_N_ELEMENTS(starts); i++) {
        result_add_span(result,
                        (Span){SPAN_FULL_REFRESH, starts[i], starts[i] + 0.5, .cut = false});
        /* A short pulse after a reset comes first. */
        const double moves[] = {-0.05, -0.049, 0, 0.5};
        for (size_t k = 0; k < G_N_ELEMENTS(moves); k++) {
            int64_t sample = llround((starts[i] + moves[k] + 0.4) * rate_hz);
            g_array_append_val(edges, sample);
        }
    }
    g_array_set_size(edges, edges->len - lost_edges);
    result->capture_from = 0;
    result->capture_to = 3700;
    g_autoptr(GArray) samples = g_array_new(FALSE, FALSE, sizeof(int64_t));
    g_autoptr(GArray) at = g_array_new(FALSE, FALSE, sizeof(double));
    if (!clock_map_from_busy(&(BusyRecording){edges, 1e5, 0.45}, result, samples, at, error)) {
        return false;
    }
    ClockMap map = {(const int64_t *)samples->data, (const double *)at->data, at->len, 1e5};
    *last_sleep_s = clock_map_time(&map, (3699 + 0.4) * rate_hz);
    return true;
}

static void busy_alone_lines_a_recording_up_to_its_end(void **state G_GNUC_UNUSED)
{
    double at = NAN;
    GError *error = NULL;
    assert_true(map_by_busy(0, &at, &error));
    assert_near(at, 3699, 2e-5);
    assert_false(map_by_busy(1, &at, &error));
    assert_error_says(&error, "does not show BUSY from 3600.000 s");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_steady_difference_of_the_clocks_is_taken_out),
        cmocka_unit_test(one_turn_of_the_counter_that_is_lost_shows),
        cmocka_unit_test(another_rate_is_refused),
        cmocka_unit_test(busy_alone_lines_a_recording_up_to_its_end),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
