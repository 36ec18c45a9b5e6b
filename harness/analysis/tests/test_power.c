#include <math.h>

#include "harness/analysis/analysis.h"
#include "harness/analysis/power.h"
#include "harness/base/tests/testing.h"

/* A refresh from 1 s to 11 s, standby until 15 s, and deep sleep until 20 s. */
typedef struct {
    const char *panel;
    double update_a, standby_a, sleep_a;
    double sleep_slope_a_per_s;
    double noise_a;
    double rate_hz;
    double from_s;            /* of the first reading */
    double gap_at, gap_s;     /* no readings */
    double last_a;            /* from 19.85 s on, if set */
    double spike_at, spike_a; /* one odd reading, if spike_at is set */
} Trace;

static Trace good_trace(const char *panel)
{
    return (Trace){.panel = panel,
                   .update_a = 4e-3,
                   .standby_a = 3e-6,
                   .sleep_a = 1e-6,
                   .noise_a = 20e-9,
                   .rate_hz = 20};
}

static Result *judge(Trace trace)
{
    g_autoptr(Profile) profile = profile_load(trace.panel, NULL);
    Result *result = analysis_blank_result("check", profile);
    const Span spans[] = {{SPAN_DEEP_SLEEP, 15, 20, true, 0},
                          {SPAN_FULL_REFRESH, 1, 11, false, 0},
                          {SPAN_STANDBY, 11, 15, false, 0}};
    g_array_append_vals(result->spans, spans, G_N_ELEMENTS(spans));
    g_autoptr(Power) power =
        power_new(result, &(PowerSetup){.gain_error = 0.001, .offset_a = 50e-9, .supply_v = 3.3});
    g_autoptr(GRand) random = g_rand_new_with_seed(5);
    for (int i = (int)(trace.from_s * trace.rate_hz); i < 20 * trace.rate_hz; i++) {
        double at = i / trace.rate_hz;
        /* In the first second of a resting state the supply's capacitors are still draining. */
        double amperes = at < 11   ? trace.update_a
                         : at < 12 ? 1e-4
                         : at < 15 ? trace.standby_a
                         : at < 16 ? 1e-4
                                   : trace.sleep_a + trace.sleep_slope_a_per_s * (at - 18);
        if (at >= trace.gap_at && at < trace.gap_at + trace.gap_s) {
            continue;
        }
        amperes = trace.last_a > 0 && at >= 19.85 ? trace.last_a : amperes;
        amperes += g_rand_double_range(random, -1, 1) * trace.noise_a;
        power_add(power, at, trace.spike_at > 0 && at == trace.spike_at ? trace.spike_a : amperes);
    }
    power_finish(power);
    return result;
}

static void assert_verdict(Trace trace, const char *id, Verdict verdict, const char *note)
{
    g_autoptr(Result) result = judge(trace);
    const Check *check = result_check(result, id);
    assert_non_null(check);
    assert_string_equal(verdict_name(check->verdict), verdict_name(verdict));
    if (note) {
        assert_contains(check->note, note);
    }
}

static void each_state_is_measured_in_its_own_window(void **state G_GNUC_UNUSED)
{
    g_autoptr(Result) result = judge(good_trace("ws-2in13b"));
    const Check *sleep = result_check(result, "power.deep_sleep");
    assert_int_equal(sleep->verdict, VERDICT_PASS);
    assert_near(sleep->worst, 1e-6, 5e-9);
    assert_near(sleep->uncertainty, 64.6e-9, 1e-9);
    const Check *charge = result_check(result, "power.update_charge");
    assert_near(charge->uncertainty, 10 * result_check(result, "power.update_mean")->uncertainty,
                1e-12);
    assert_near(result_check(result, "power.standby")->worst, 3e-6, 5e-9);
    assert_near(result_check(result, "power.update_mean")->worst, 4e-3, 1e-8);
    assert_near(result_check(result, "power.update_charge")->worst, 40e-3, 1e-7);
    assert_near(result_check(result, "power.update_power")->worst, 13.2e-3, 1e-7);
}

static void every_limit_can_fail(void **state G_GNUC_UNUSED)
{
    Trace hungry = good_trace("ws-2in13b");
    hungry.update_a = 13e-3;
    hungry.standby_a = 60e-6;
    const char *const ids[] = {"power.update_mean", "power.update_power", "power.standby",
                               "power.sleep"};
    for (size_t i = 0; i < G_N_ELEMENTS(ids); i++) {
        assert_verdict(hungry, ids[i], VERDICT_FAIL, NULL);
    }
    hungry.panel = "e0266a146";
    assert_verdict(hungry, "power.update_charge", VERDICT_FAIL, NULL);
    assert_verdict(hungry, "power.update_mean", VERDICT_WARN, NULL);
}

static void field_fault_3_reset_floats_in_sleep(void **state G_GNUC_UNUSED)
{
    Trace trace = good_trace("ws-2in13b");
    trace.sleep_a = 0.5e-3;
    g_autoptr(Result) result = judge(trace);
    assert_int_equal(result_check(result, "power.deep_sleep")->verdict, VERDICT_FAIL);
    assert_contains(result_check(result, "power.deep_sleep")->remedy, "RST");
}

static void accuracy_and_scatter_both_widen_the_guard_band(void **state G_GNUC_UNUSED)
{
    Trace trace = good_trace("ws-2in66b");
    trace.sleep_a = 4.98e-6;
    assert_verdict(trace, "power.deep_sleep", VERDICT_INCONCLUSIVE, "too close");
    trace.sleep_a = 4.7e-6;
    assert_verdict(trace, "power.deep_sleep", VERDICT_PASS, NULL);
    trace.noise_a = 4e-6;
    assert_verdict(trace, "power.deep_sleep", VERDICT_INCONCLUSIVE, NULL);
}

static void an_unsettled_current_never_passes_and_fails_only_if_rising(void **state G_GNUC_UNUSED)
{
    Trace trace = good_trace("ws-2in66b");
    trace.sleep_slope_a_per_s = -0.3e-6;
    assert_verdict(trace, "power.deep_sleep", VERDICT_INCONCLUSIVE, "not settled");
    trace.sleep_a = 8e-6;
    trace.sleep_slope_a_per_s = -2e-6;
    assert_verdict(trace, "power.deep_sleep", VERDICT_INCONCLUSIVE, "not settled");
    trace.sleep_slope_a_per_s = 2e-6;
    assert_verdict(trace, "power.deep_sleep", VERDICT_FAIL, NULL);
}

static void readings_that_prove_nothing_never_pass(void **state G_GNUC_UNUSED)
{
    Trace trace = good_trace("ws-2in13b");
    trace.spike_at = 18;
    trace.spike_a = INFINITY;
    assert_verdict(trace, "power.deep_sleep", VERDICT_INCONCLUSIVE, "overloaded");
    trace = good_trace("ws-2in13b");
    trace.sleep_a = -8e-6;
    assert_verdict(trace, "power.deep_sleep", VERDICT_INCONCLUSIVE, "negative");
    trace = good_trace("ws-2in13b");
    trace.rate_hz = 1;
    assert_verdict(trace, "power.deep_sleep", VERDICT_INCONCLUSIVE, "too few");
    trace = good_trace("ws-2in13b");
    trace.from_s = 6;
    assert_verdict(trace, "power.update_mean", VERDICT_INCONCLUSIVE, "only part");
    trace.from_s = 13;
    assert_verdict(trace, "power.update_mean", VERDICT_SKIPPED, "no current");
}

static void a_slow_meter_can_fail_a_peak_but_not_pass_it(void **state G_GNUC_UNUSED)
{
    Trace trace = good_trace("e0266a146");
    assert_verdict(trace, "power.update_peak", VERDICT_SKIPPED, "1000 readings");
    trace.rate_hz = 1000;
    assert_verdict(trace, "power.update_peak", VERDICT_PASS, NULL);
    trace.rate_hz = 20;
    trace.spike_at = 2;
    trace.spike_a = 31e-3;
    assert_verdict(trace, "power.update_peak", VERDICT_FAIL, NULL);
}

static void a_gap_too_small_to_doubt_widens_the_guard_band(void **state G_GNUC_UNUSED)
{
    Trace trace = good_trace("ws-2in13b");
    trace.rate_hz = 1000;
    trace.spike_at = 2;
    trace.spike_a = 0.5;
    g_autoptr(Result) whole = judge(trace);
    trace.gap_at = 5.0005;
    trace.gap_s = 0.007;
    g_autoptr(Result) gapped = judge(trace);
    const Check *mean = result_check(gapped, "power.update_mean");
    assert_int_equal(mean->verdict, VERDICT_PASS);
    /* 8 ms of 10 s, at the highest current that was read. */
    assert_near(mean->uncertainty - result_check(whole, "power.update_mean")->uncertainty, 0.4e-3,
                1e-6);
}

static void a_rise_at_the_very_end_never_passes(void **state G_GNUC_UNUSED)
{
    Trace trace = good_trace("ws-2in66b");
    trace.last_a = 8e-6;
    assert_verdict(trace, "power.deep_sleep", VERDICT_INCONCLUSIVE, "ends higher");
    trace.last_a = 2e-6;
    assert_verdict(trace, "power.deep_sleep", VERDICT_PASS, NULL);
}

static void
a_rest_past_the_timeline_is_judged_and_one_past_all_room_is_doubted(void **state G_GNUC_UNUSED)
{
    const int cycles[] = {RESULT_MAX_SPANS + 5, RESULT_MAX_SPANS + RESULT_MAX_LATER_SPANS + 1};
    const Verdict verdicts[] = {VERDICT_FAIL, VERDICT_INCONCLUSIVE};
    g_autoptr(Profile) profile = profile_load("ws-2in66b", NULL);
    for (size_t trial = 0; trial < G_N_ELEMENTS(cycles); trial++) {
        g_autoptr(Result) result = analysis_blank_result("check", profile);
        for (int i = 0; i < cycles[trial]; i++) {
            result_add_span(result, (Span){SPAN_DEEP_SLEEP, 3.0 * i, 3.0 * i + 2, false, 0});
        }
        g_autoptr(Power) power = power_new(result, &(PowerSetup){0.001, 50e-9, .supply_v = NAN});
        for (int i = 0; i < 30; i++) {
            power_add(power, i / 10.0, 1e-6);
        }
        for (int i = 0; i < 30; i++) {
            power_add(power, 3.0 * (cycles[trial] - 1) + i / 10.0, 40e-6);
        }
        power_finish(power);
        assert_int_equal(result_check(result, "power.deep_sleep")->verdict, verdicts[trial]);
    }
}

static void a_current_with_no_figure_is_info(void **state G_GNUC_UNUSED)
{
    assert_verdict(good_trace("gdew027w3"), "power.deep_sleep", VERDICT_INFO, NULL);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(each_state_is_measured_in_its_own_window),
        cmocka_unit_test(every_limit_can_fail),
        cmocka_unit_test(field_fault_3_reset_floats_in_sleep),
        cmocka_unit_test(accuracy_and_scatter_both_widen_the_guard_band),
        cmocka_unit_test(an_unsettled_current_never_passes_and_fails_only_if_rising),
        cmocka_unit_test(readings_that_prove_nothing_never_pass),
        cmocka_unit_test(a_slow_meter_can_fail_a_peak_but_not_pass_it),
        cmocka_unit_test(a_gap_too_small_to_doubt_widens_the_guard_band),
        cmocka_unit_test(a_rise_at_the_very_end_never_passes),
        cmocka_unit_test(a_rest_past_the_timeline_is_judged_and_one_past_all_room_is_doubted),
        cmocka_unit_test(a_current_with_no_figure_is_info),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
