/* Each level and rail, good and bad, in made-up traces. */
#include <math.h>

#include "harness/analysis/levels.h"
#include "harness/base/tests/testing.h"
#include "harness/result/judge.h"

enum { SAMPLES = 360, HALF_PERIOD = 20 };

static const Thresholds THRESHOLDS = {0.66, 2.64};

static Result *result_with_limits(void)
{
    static const struct {
        const char *id;
        double min, max;
    } limits[] = {
        {"level.input_high", 2.64, NAN},  {"level.input_low", NAN, 0.66},
        {"level.overshoot", NAN, 3.8},    {"level.undershoot", -0.5, NAN},
        {"level.output_high", 2.97, NAN}, {"level.output_low", NAN, 0.33},
        {"level.supply_dip", 2.2, NAN},   {"rail.vgh", 19.5, 20.5},
        {"rail.vgl", -20.5, -19.5},       {"rail.vsh", 14.5, 15.5},
        {"rail.vsl", -15.5, -14.5},       {"rail.vdd", 1.7, 1.9},
        {"rail.vcom", -2.2, -1.8},
    };
    Result *result = result_new("run", "panel", "A panel");
    for (size_t i = 0; i < G_N_ELEMENTS(limits); i++) {
        Figure figure = figure_of(limits[i].id);
        figure.min = limits[i].min;
        figure.max = limits[i].max;
        result_add_check(result, &figure);
    }
    return result;
}

/* Low first and last, with eight pulses if `half` is HALF_PERIOD. */
static ScopeTrace square(float *volts, float low_v, float high_v, int half)
{
    for (int i = 0; i < SAMPLES; i++) {
        volts[i] = (i / half) % 2 && i < 16 * HALF_PERIOD ? high_v : low_v;
    }
    return (ScopeTrace){volts, SAMPLES, 1e-9, 0.02, -30, 30};
}

static void assert_judged(Result *result, const char *id, const char *verdict)
{
    assert_string_equal(verdict_name(result_check(result, id)->verdict), verdict);
}

static void each_input_level_can_fail(void **state G_GNUC_UNUSED)
{
    static const struct {
        float low_v, high_v;
        const char *id;
    } cases[] = {{0, 2.4F, "level.input_high"},
                 {0.9F, 3.3F, "level.input_low"},
                 {0, 4.1F, "level.overshoot"},
                 {-0.8F, 3.3F, "level.undershoot"}};
    float volts[SAMPLES];
    for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
        g_autoptr(Result) result = result_with_limits();
        ScopeTrace trace = square(volts, cases[i].low_v, cases[i].high_v, HALF_PERIOD);
        levels_measure_input(result, SIGNAL_SCL, &trace, THRESHOLDS);
        for (size_t other = 0; other < G_N_ELEMENTS(cases); other++) {
            assert_judged(result, cases[other].id, other == i ? "fail" : "pass");
        }
    }
}

static void a_clipped_or_coarse_trace_does_not_pass(void **state G_GNUC_UNUSED)
{
    float volts[SAMPLES];
    ScopeTrace traces[2];
    traces[0] = traces[1] = square(volts, 0, 3.25F, HALF_PERIOD);
    traces[0].ceiling_v = 3.25F;
    traces[1].step_s = 20e-9;
    for (size_t i = 0; i < G_N_ELEMENTS(traces); i++) {
        g_autoptr(Result) result = result_with_limits();
        levels_measure_input(result, SIGNAL_SCL, &traces[i], THRESHOLDS);
        assert_judged(result, "level.overshoot", "inconclusive");
    }
}

static void a_weak_output_fails(void **state G_GNUC_UNUSED)
{
    float clock[SAMPLES];
    float data[SAMPLES];
    for (int is_weak = 0; is_weak <= 1; is_weak++) {
        g_autoptr(Result) result = result_with_limits();
        ScopeTraces traces = {0};
        traces.of[SIGNAL_SCL] = square(clock, 0, 3.3F, HALF_PERIOD);
        traces.of[SIGNAL_SDA] =
            square(data, is_weak ? 0.6F : 0, is_weak ? 2.7F : 3.3F, 2 * HALF_PERIOD);
        assert_false(levels_measure_output(result, &traces, 2, 8, 0x55, THRESHOLDS));
        assert_true(levels_measure_output(result, &traces, 1, 8, 0x55, THRESHOLDS));
        assert_judged(result, "level.output_high", is_weak ? "fail" : "pass");
        assert_judged(result, "level.output_low", is_weak ? "fail" : "pass");
    }
}

static void a_dip_fails_but_one_noisy_sample_does_not(void **state G_GNUC_UNUSED)
{
    float volts[SAMPLES];
    g_autoptr(Result) result = result_with_limits();
    ScopeTrace trace = square(volts, 3.3F, 3.3F, HALF_PERIOD);
    volts[100] = 2;
    levels_measure_dip(result, &trace, 0);
    assert_judged(result, "level.supply_dip", "pass");
    trace = square(volts, 3.3F, 2, HALF_PERIOD);
    levels_measure_dip(result, &trace, 0);
    assert_judged(result, "level.supply_dip", "fail");
}

static void each_rail_can_fail(void **state G_GNUC_UNUSED)
{
    float volts[SAMPLES];
    g_autoptr(Profile) profile = profile_load("ws-13in3k", NULL);
    g_autoptr(Result) result = result_with_limits();
    for (Signal signal = SIGNAL_VGH; signal < SIGNAL_COUNT; signal++) {
        const Figure *figure = &result_check(result, levels_rail_id(signal))->figure;
        float good_v = (float)(figure->min + figure->max) / 2;
        ScopeTrace trace = square(volts, good_v, good_v, HALF_PERIOD);
        levels_measure_rail(result, profile, signal, &trace, 0);
        assert_judged(result, levels_rail_id(signal), "pass");
        trace = square(volts, 0.8F * good_v, 0.8F * good_v, HALF_PERIOD);
        levels_measure_rail(result, profile, signal, &trace, 0);
        assert_judged(result, levels_rail_id(signal), "fail");
    }
}

static void a_probe_that_came_off_blames_no_panel(void **state G_GNUC_UNUSED)
{
    float volts[SAMPLES];
    g_autoptr(Profile) profile = profile_load("ws-13in3k", NULL);
    g_autoptr(Result) result = result_with_limits();
    ScopeTrace trace = square(volts, -0.05F, 0.05F, HALF_PERIOD);
    levels_measure_rail(result, profile, SIGNAL_VGH, &trace, 0);
    levels_measure_dip(result, &trace, 0);
    assert_judged(result, "rail.vgh", "inconclusive");
    assert_judged(result, "level.supply_dip", "inconclusive");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(each_input_level_can_fail),
        cmocka_unit_test(a_clipped_or_coarse_trace_does_not_pass),
        cmocka_unit_test(a_weak_output_fails),
        cmocka_unit_test(a_dip_fails_but_one_noisy_sample_does_not),
        cmocka_unit_test(each_rail_can_fail),
        cmocka_unit_test(a_probe_that_came_off_blames_no_panel),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
