/* What a trace that was recorded apart from the capture leaves open. */
#include <math.h>

#include "harness/analysis/analysis.h"
#include "harness/analysis/power.h"
#include "harness/base/tests/testing.h"

/* A refresh from 1 s to 11 s, and deep sleep until a reset at 15 s. The meter has no error. */
typedef struct {
    double update_a, rate_hz;
    double early_s;
    double odd_from_s, odd_to_s, odd_a; /* NAN for no readings */
    bool is_cut;
    Rounding rounding;
} Trace;

static const Trace SOUND = {4e-3, .rate_hz = 1000};

static Result *judge(const char *panel, Trace trace)
{
    static const MeterRange exact = {INFINITY, 0, 0};
    g_autoptr(Profile) profile = profile_load(panel, NULL);
    Result *result = analysis_blank_result("check", profile);
    result_add_span(result, (Span){SPAN_FULL_REFRESH, 1, 11, trace.is_cut,
                                   trace.is_cut ? DOUBT_BIT(DOUBT_CUT) : 0});
    result_add_span(result, (Span){SPAN_DEEP_SLEEP, 11, 15, false, 0});
    g_autoptr(Power) power = power_new_for_trace(result, &(TraceSetup){&exact, .supply_v = 3});
    for (int i = 0; i < 16 * trace.rate_hz; i++) {
        double at = (i + 0.5) / trace.rate_hz;
        double amperes = at >= 1 && at < 11 ? trace.update_a : 1e-6;
        amperes = at >= trace.odd_from_s && at < trace.odd_to_s ? trace.odd_a : amperes;
        if (!isnan(amperes)) {
            power_add(power, at - trace.early_s, amperes);
        }
    }
    power_set_rounding(power, trace.rounding);
    power_finish(power);
    return result;
}

static Trace with_odd(double from_s, double to_s, double amperes)
{
    return (Trace){SOUND.update_a, SOUND.rate_hz, 0, from_s, to_s, .odd_a = amperes};
}

static void the_whole_step_of_rounding_counts(void **state G_GNUC_UNUSED)
{
    Trace trace = SOUND;
    trace.rounding = (Rounding){1e-6, 2};
    g_autoptr(Result) result = judge("ws-2in13b", trace);
    assert_near(result_check(result, "power.deep_sleep")->uncertainty, 1e-6, 1e-9);
    assert_near(result_check(result, "power.update_mean")->uncertainty, 1e-4, 1e-6);
}

static void the_charge_that_a_shift_may_hide_counts(void **state G_GNUC_UNUSED)
{
    Trace trace = with_odd(1, 1.25, 20e-3);
    trace.early_s = 0.25;
    g_autoptr(Result) result = judge("e0266a146", trace);
    const Check *charge = result_check(result, "power.update_charge");
    assert_near(charge->worst, 39e-3, 0.1e-3);
    assert_true(charge->worst + charge->uncertainty > 43.5e-3);
}

static void a_waking_that_a_shift_puts_into_a_rest_fails_nothing(void **state G_GNUC_UNUSED)
{
    Trace trace = with_odd(15.01, 15.02, 50e-3);
    trace.early_s = 0.25;
    g_autoptr(Result) shifted = judge("ws-2in13b", trace);
    const Check *sleep = result_check(shifted, "power.deep_sleep");
    assert_int_equal(sleep->verdict, VERDICT_INCONCLUSIVE);
    assert_true(g_array_index(sleep->measurements, Measurement, 0).doubts &
                DOUBT_BIT(DOUBT_BURST_AT_EDGE));
}

static void one_lost_reading_may_have_been_the_peak(void **state G_GNUC_UNUSED)
{
    g_autoptr(Result) whole = judge("e0266a146", SOUND);
    assert_int_equal(result_check(whole, "power.update_peak")->verdict, VERDICT_PASS);
    g_autoptr(Result) gapped = judge("e0266a146", with_odd(5, 5.001, NAN));
    assert_int_equal(result_check(gapped, "power.update_peak")->verdict, VERDICT_INCONCLUSIVE);
    assert_int_equal(result_check(gapped, "power.update_charge")->verdict, VERDICT_PASS);
}

static void four_readings_do_not_show_a_refresh(void **state G_GNUC_UNUSED)
{
    g_autoptr(Result) result = judge("ws-2in13b", (Trace){4e-3, .rate_hz = 0.4});
    assert_contains(result_check(result, "power.update_mean")->note, "too few");
}

static void a_cut_refresh_can_fail_its_charge_but_not_its_mean(void **state G_GNUC_UNUSED)
{
    const Trace trace = {20e-3, 100, .is_cut = true};
    g_autoptr(Result) by_charge = judge("e0266a146", trace);
    assert_int_equal(result_check(by_charge, "power.update_charge")->verdict, VERDICT_FAIL);
    g_autoptr(Result) by_mean = judge("ws-2in13b", trace);
    assert_int_equal(result_check(by_mean, "power.update_mean")->verdict, VERDICT_INCONCLUSIVE);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_whole_step_of_rounding_counts),
        cmocka_unit_test(the_charge_that_a_shift_may_hide_counts),
        cmocka_unit_test(a_waking_that_a_shift_puts_into_a_rest_fails_nothing),
        cmocka_unit_test(one_lost_reading_may_have_been_the_peak),
        cmocka_unit_test(four_readings_do_not_show_a_refresh),
        cmocka_unit_test(a_cut_refresh_can_fail_its_charge_but_not_its_mean),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
