/* check --current with no capture, where the phases are inferred. */
#include <math.h>

#include "harness/cli/tests/drawn.h"

static Draw longer(Draw draw, double to_s)
{
    draw.to_s = to_s;
    draw.noise = 0.05;
    return draw;
}

static void a_good_trace_passes_and_says_that_its_phases_are_inferred(void **state G_GNUC_UNUSED)
{
    g_autofree char *path = draw_save(&GOOD);
    g_autoptr(Outcome) run =
        command_expect(0, "check --panel ws-2in13b --current %s --out OUT", path);
    assert_contains(run->output, "phases are inferred");
    assert_near(outcome_check(run, "power.update_charge")->worst, 40.3e-3, 0.1e-3);
    assert_near(outcome_check(run, "power.standby")->worst, 3e-6, 1e-9);
    assert_near(outcome_check(run, "power.deep_sleep")->worst, 1e-6, 1e-9);
    assert_verdict(run, "refresh.full", "skipped");
    assert_verdict(run, "write.clock", "skipped");
    outcome_free(command_expect(0, "report %s", run->folder));
}

static void leaks_of_any_size_and_a_hungry_refresh_fail(void **state G_GNUC_UNUSED)
{
    const double leaks_a[] = {7e-6, 40e-6, 500e-6};
    for (size_t i = 0; i < G_N_ELEMENTS(leaks_a); i++) {
        Draw leak = longer(with_odd(GOOD, 11.02, 20, leaks_a[i]), 20);
        g_autoptr(Outcome) run = check(NULL, 1, "ws-2in13b", leak, "");
        assert_verdict(run, "power.deep_sleep", "fail");
    }
    g_autoptr(Outcome) hungry = check(NULL, 1, "ws-2in13b", with_odd(GOOD, 1, 11, 13e-3), "");
    assert_verdict(hungry, "power.update_mean", "fail");
    Draw inrush = with_odd(GOOD, 0.95, 0.955, 80e-3);
    inrush.rate_hz = 1000;
    g_autoptr(Outcome) spiky = check(NULL, 1, "e0266a146", inrush, "");
    assert_verdict(spiky, "power.update_peak", "fail");
}

static void waking_for_the_next_refresh_is_no_leak(void **state G_GNUC_UNUSED)
{
    Draw twice = longer(with_odd(GOOD, 20, 30, 4e-3), 35);
    twice.standby_a = 30e-6;
    g_autoptr(Outcome) run = check(NULL, 0, "ws-2in66b", twice, "");
    assert_int_equal(outcome_check(run, "power.deep_sleep")->count, 2);
    assert_int_equal(outcome_check(run, "power.update_mean")->count, 2);
}

static void what_the_current_cannot_show_is_inconclusive(void **state G_GNUC_UNUSED)
{
    Draw asleep = longer(GOOD, 25);
    asleep.from_s = 15;
    Draw begun = GOOD;
    begun.from_s = 5;
    Draw cut_off = with_odd(longer(GOOD, 20), 14, 20, 1e-9);
    cut_off.standby_a = 40e-6;
    Draw late_leak = with_odd(longer(GOOD, 25), 24, 25, 20e-6);
    const Draw draws[] = {asleep,  begun,     longer(GOOD, 6),
                          cut_off, late_leak, with_odd(GOOD, 11.02, 14, 70e-6)};
    for (size_t i = 0; i < G_N_ELEMENTS(draws); i++) {
        outcome_free(check(NULL, 3, "ws-2in13b", draws[i], ""));
    }
}

static void an_offset_needs_a_capture_and_a_check_needs_a_file(void **state G_GNUC_UNUSED)
{
    g_autoptr(Outcome) offset = check(NULL, 2, "ws-2in13b", GOOD, "--current-offset auto");
    assert_contains(offset->messages, "there is none");
    g_autoptr(Outcome) nothing = command_expect(2, "check --panel ws-2in13b");
    assert_contains(nothing->messages, "is missing");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_good_trace_passes_and_says_that_its_phases_are_inferred),
        cmocka_unit_test(leaks_of_any_size_and_a_hungry_refresh_fail),
        cmocka_unit_test(waking_for_the_next_refresh_is_no_leak),
        cmocka_unit_test(what_the_current_cannot_show_is_inconclusive),
        cmocka_unit_test(an_offset_needs_a_capture_and_a_check_needs_a_file),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
