/* check --current, with a capture. */
#include <math.h>

#include "harness/cli/tests/drawn.h"
#include "harness/current/tests/made_ppk2.h"

static void assert_ids(const Outcome *outcome, Verdict verdict, const char *expected)
{
    g_autofree char *ids = outcome_ids(outcome, verdict);
    assert_string_equal(ids, expected);
}

static void assert_in_doubt(void **state, Draw draw, const char *id, const char *why)
{
    g_autoptr(Outcome) run = check(state, 3, "ws-2in13b", draw, "");
    assert_verdict(run, id, "inconclusive");
    assert_contains(outcome_check(run, id)->note, why);
}

static void a_good_trace_gives_every_figure_and_a_battery_life(void **state)
{
    g_autoptr(Outcome) run = check(state, 0, "ws-2in13b", GOOD,
                                   "--supply-voltage 3V --battery 220mAh --refresh-every 1h");
    assert_near(outcome_check(run, "power.update_mean")->worst, 4e-3, 1e-9);
    assert_near(outcome_check(run, "power.update_charge")->worst, 40e-3, 1e-6);
    assert_near(outcome_check(run, "power.update_power")->worst, 12e-3, 1e-9);
    assert_near(outcome_check(run, "power.standby")->worst, 3e-6, 1e-12);
    assert_near(outcome_check(run, "power.deep_sleep")->worst, 1e-6, 1e-12);
    assert_near(outcome_check(run, "power.deep_sleep")->uncertainty, 110e-9, 2e-11);
    /* 792 C ÷ (40 mC + 3590 s × 1 µA) is 18,169.3 hours. */
    assert_near(run->result->battery.life_s / 3600, 18169.3, 0.5);
    assert_contains(run->output, "Battery life: 2.07 years");
    assert_contains(run->output, "Measured at 3 V");
}

static void each_check_fails(void **state)
{
    g_autoptr(Outcome) hungry =
        check(state, 1, "ws-2in13b", with_odd(GOOD, 1, 11, 13e-3), "--supply-voltage 3.3V");
    assert_ids(hungry, VERDICT_FAIL, "power.update_mean power.update_power");
    g_autoptr(Outcome) idle = check(state, 1, "ws-2in13b", with_odd(GOOD, 11.1, 14, 60e-6), "");
    assert_ids(idle, VERDICT_FAIL, "power.standby power.sleep");
    g_autoptr(Outcome) leaky = check(state, 1, "ws-2in13b", with_odd(GOOD, 14, 17, 6e-6), "");
    assert_ids(leaky, VERDICT_FAIL, "power.deep_sleep");
    g_autoptr(Outcome) costly = check(state, 1, "e0266a146", with_odd(GOOD, 1, 11, 6.2e-3), "");
    assert_ids(costly, VERDICT_FAIL, "power.update_charge");
    g_autoptr(Outcome) spiky = check(state, 1, "e0266a146", with_odd(GOOD, 2, 2.005, 31e-3), "");
    assert_ids(spiky, VERDICT_FAIL, "power.update_peak");
}

static void the_meters_accuracy_sets_the_guard_band(void **state)
{
    Draw near = with_odd(GOOD, 14, 17, 4.9e-6);
    assert_in_doubt(state, near, "power.deep_sleep", "too close");
    outcome_free(check(state, 0, "ws-2in13b", near, "--current-accuracy 0.1%+50nA"));
}

static void a_ppk2_file_is_judged_by_its_makers_accuracy_and_plotted(void **state)
{
    enum { RATE = 10000, COUNT = END_S * RATE };
    Draw draw = with_odd(GOOD, 2, 2.00005, 25e-3);
    g_autofree float *samples = g_new(float, COUNT);
    for (int i = 0; i < COUNT; i++) {
        samples[i] = (float)(1e6 * drawn_at(&draw, (double)i / RATE));
    }
    g_autofree char *path = made_ppk2(PPK2_METADATA(10000), samples, COUNT, 0);
    g_autoptr(Outcome) run = command_expect(0, "check %s --panel e0266a146 --current %s --out OUT",
                                            (char *)*state, path);
    assert_verdict(run, "power.update_peak", "pass");
    assert_near(outcome_check(run, "power.update_peak")->worst, 25e-3, 1e-9);
    assert_near(outcome_check(run, "power.update_peak")->uncertainty, 2.55e-3, 1e-9);
    double highest = 0;
    for (guint i = 0; i < run->result->readings->len; i++) {
        highest = fmax(highest, g_array_index(run->result->readings, Reading, i).amperes);
    }
    assert_near(highest, 25e-3, 1e-9);
    assert_in_range(run->result->readings->len, 2000, 4000);
    g_autofree char *page = g_build_filename(run->folder, "report.html", NULL);
    g_autofree char *html = testing_read(page);
    assert_contains(html, "Least to greatest");
}

static void a_trace_that_proves_nothing_never_passes(void **state)
{
    assert_in_doubt(state, with_odd(GOOD, 5, 5.005, INFINITY), "power.update_mean", "overloaded");
    assert_in_doubt(state, with_odd(GOOD, 16, 16.005, 9.9e37), "power.deep_sleep", "overloaded");
    assert_in_doubt(state, with_odd(GOOD, 4, 6, NAN), "power.update_mean", "gap");
    assert_in_doubt(state, with_odd(GOOD, 14, 16, 4e-6), "power.deep_sleep", "not settled");
    assert_in_doubt(state, with_odd(GOOD, 0, 17, 1e-9), "power.deep_sleep", "in series");
    assert_in_doubt(state, with_odd(GOOD, 1, 11, -4e-3), "power.update_mean", "negative");
    Draw cut = GOOD;
    cut.to_s = 13.5;
    assert_in_doubt(state, cut, "power.deep_sleep", "does not cover");
    cut.to_s = 6;
    assert_in_doubt(state, cut, "power.update_mean", "only part");
}

static void a_wrong_file_blames_no_panel(void **state)
{
    assert_in_doubt(state, with_odd(GOOD, 0, 17, 3.3), "power.deep_sleep", "no panel draws");
    Draw late = GOOD;
    late.lead_s = 3;
    assert_in_doubt(state, late, "power.standby", "in line");
    late.lead_s = 100;
    g_autoptr(Outcome) run = check(state, 2, "ws-2in13b", late, "");
    assert_contains(run->messages, "Give --current-offset");
    assert_null(run->result);
}

static void an_offset_is_given_or_found(void **state)
{
    const double leads_s[] = {3.21, -0.6, 1716314807};
    for (size_t i = 0; i < G_N_ELEMENTS(leads_s); i++) {
        Draw draw = GOOD;
        draw.from_s = -20;
        draw.lead_s = leads_s[i];
        g_autofree char *offset = g_strdup_printf("--current-offset %.2fs", -leads_s[i]);
        g_autoptr(Outcome) given = check(state, 0, "ws-2in13b", draw, offset);
        assert_near(outcome_check(given, "power.update_charge")->worst, 40e-3, 1e-6);
        g_autoptr(Outcome) found = check(state, 0, "ws-2in13b", draw, "--current-offset auto");
        assert_near(g_ascii_strtod(outcome_fact(found, "current_offset"), NULL), -leads_s[i], 0.01);
        assert_verdict(found, "power.deep_sleep", "pass");
    }
}

static void matching_refuses_no_fit_and_two_fits(void **state)
{
    g_autoptr(Outcome) none =
        check(state, 2, "ws-2in13b", with_odd(GOOD, 5, 12, 3e-6), "--current-offset auto");
    assert_contains(none->messages, "nowhere does the current rise and fall with BUSY");
    Draw twice = with_odd(GOOD, 31, 41, 4e-3);
    twice.to_s = 50;
    g_autoptr(Outcome) two = check(state, 2, "ws-2in13b", twice, "--current-offset auto");
    assert_contains(two->messages, "more than one place");
}

static void no_battery_life_rests_on_a_doubt(void **state)
{
    g_autoptr(Outcome) run = check(state, 3, "ws-2in13b", with_odd(GOOD, 14, 16, 4e-6),
                                   "--battery 220mAh --refresh-every 1h");
    assert_contains(run->output, "Battery life is not estimated");
    assert_true(isnan(run->result->battery.life_s));
}

static void slips_in_the_options_are_named(void **state)
{
    static const char *const slips[][2] = {
        {"--battery 220mAh", "needs both"},
        {"--battery 220 --refresh-every 1h", "need units"},
        {"--current-unit V", "--current-unit: 'V'"},
        {"--current-offset soon", "--current-offset"},
        {"--supply-voltage 33V", "must be from 1 V to 6 V"},
    };
    for (size_t i = 0; i < G_N_ELEMENTS(slips); i++) {
        g_autoptr(Outcome) run = check(state, 2, "ws-2in13b", GOOD, slips[i][0]);
        assert_contains(run->messages, slips[i][1]);
    }
}

static void rounding_counts_however_the_numbers_are_written(void **state)
{
    Draw leak = with_odd(GOOD, 14, 17, 40e-6);
    leak.noise = 0.1;
    leak.decimals = 4;
    assert_in_doubt(state, leak, "power.deep_sleep", "rounded");
    leak.step_a = 1e-4;
    leak.decimals = 9;
    assert_in_doubt(state, leak, "power.deep_sleep", "rounded");
    leak.step_a = 1e-6;
    outcome_free(check(state, 1, "ws-2in13b", leak, ""));
    Draw good = GOOD;
    good.decimals = 6;
    outcome_free(check(state, 0, "ws-2in13b", good, ""));
}

static void a_rest_that_is_partly_read_can_only_fail(void **state)
{
    Draw cut = GOOD;
    cut.to_s = 16;
    assert_in_doubt(state, cut, "power.deep_sleep", "only part");
    outcome_free(check(state, 1, "ws-2in13b", with_odd(cut, 14, 17, 6e-6), ""));
    cut.to_s = 16.92;
    outcome_free(check(state, 0, "ws-2in13b", cut, ""));
}

static void the_peak_counts_from_power_on_and_a_shift_cannot_hide_it(void **state)
{
    Draw inrush = with_odd(GOOD, 0.96, 0.965, 80e-3);
    inrush.rate_hz = 1000;
    g_autoptr(Outcome) in_line = check(state, 1, "e0266a146", inrush, "");
    assert_ids(in_line, VERDICT_FAIL, "power.update_peak");
    inrush.lead_s = -0.25;
    inrush.to_s += 1;
    g_autoptr(Outcome) early = check(state, 3, "e0266a146", inrush, "");
    assert_ids(early, VERDICT_INCONCLUSIVE, "power.update_peak");
    Draw plugged_in = with_odd(GOOD, 0.7, 0.705, 80e-3);
    plugged_in.rate_hz = 1000;
    g_autoptr(Outcome) before = check(state, 0, "e0266a146", plugged_in, "");
    assert_verdict(before, "power.update_peak", "pass");
}

static void a_bad_panels_damaged_trace_never_passes(void **state)
{
    g_autoptr(GRand) random = g_rand_new_with_seed(11);
    const Draw bad[] = {with_odd(GOOD, 14, 18, 40e-6),   with_odd(GOOD, 14, 18, 5.6e-6),
                        with_odd(GOOD, 16.2, 18, 30e-6), with_odd(GOOD, 11.1, 14, 70e-6),
                        with_odd(GOOD, 1, 11, 10.6e-3),  with_odd(GOOD, 1, 2, 70e-3)};
    const double gains[] = {-1, 1e-3, 1e-6, 1e3};
    for (guint round = 0; round < 120; round++) {
        Draw draw = bad[round % G_N_ELEMENTS(bad)];
        draw.noise = 0.02;
        int damage = g_rand_int_range(random, 1, 32);
        draw.to_s = damage & 1 ? g_rand_double_range(random, 2, 16.8) : END_S;
        draw.step_a = damage & 2 ? pow(10, g_rand_int_range(random, -6, -2)) : 0;
        draw.gap_from_s = g_rand_double_range(random, 0, 16);
        draw.gap_to_s = draw.gap_from_s + (damage & 4 ? g_rand_double_range(random, 0, 5) : 0);
        draw.lead_s = damage & 8 ? g_rand_double_range(random, -1.5, 0.5) : 0;
        draw.gain = damage == 16 ? gains[g_rand_int_range(random, 0, G_N_ELEMENTS(gains))] : 0;
        g_autofree char *path = draw_save(&draw);
        g_autoptr(Outcome) run = command_start(
            "check %s --panel ws-2in13b --current %s --out OUT --no-report", (char *)*state, path);
        command_finish(run);
        if (run->status == 0) {
            fail_msg("round %u passed:\n%s", round, run->output);
        }
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_good_trace_gives_every_figure_and_a_battery_life),
        cmocka_unit_test(each_check_fails),
        cmocka_unit_test(the_meters_accuracy_sets_the_guard_band),
        cmocka_unit_test(a_ppk2_file_is_judged_by_its_makers_accuracy_and_plotted),
        cmocka_unit_test(a_trace_that_proves_nothing_never_passes),
        cmocka_unit_test(a_wrong_file_blames_no_panel),
        cmocka_unit_test(rounding_counts_however_the_numbers_are_written),
        cmocka_unit_test(a_rest_that_is_partly_read_can_only_fail),
        cmocka_unit_test(the_peak_counts_from_power_on_and_a_shift_cannot_hide_it),
        cmocka_unit_test(a_bad_panels_damaged_trace_never_passes),
        cmocka_unit_test(an_offset_is_given_or_found),
        cmocka_unit_test(matching_refuses_no_fit_and_two_fits),
        cmocka_unit_test(no_battery_life_rests_on_a_doubt),
        cmocka_unit_test(slips_in_the_options_are_named),
    };
    return cmocka_run_group_tests(tests, make_capture, free_capture);
}
