#include "harness/cli/tests/command.h"

#define LEVELS "run --rig virtual --set bench.refresh_time=1.5s --suite levels --out OUT"
#define SCOPED LEVELS " --no-report --set bench.scope=yes"

static void a_good_panel_passes_and_bare_rails_are_skipped(void **state G_GNUC_UNUSED)
{
    g_autoptr(Outcome) run = command_expect(0, SCOPED " --panel ws-13in3k");
    assert_verdict(run, "level.input_high", "pass");
    assert_verdict(run, "level.output_low", "pass");
    assert_near(outcome_check(run, "rail.vgh")->worst, 20, 0.3);
    assert_verdict(run, "rail.vgl", "skipped");
    assert_contains(run->output, "no probe of the oscilloscope is on this rail");
}

static void other_probes_see_the_supply_and_other_rails(void **state G_GNUC_UNUSED)
{
    /* The oscilloscope is not accurate enough for the 0.2 V that VSH is allowed. */
    g_autoptr(Outcome) run =
        command_expect(3, SCOPED " --panel ws-13in3k --set bench.probes=cs,vci,vgl,vsh");
    assert_verdict(run, "rail.vgl", "pass");
    assert_verdict(run, "level.supply_dip", "pass");
    assert_near(outcome_check(run, "rail.vgl")->worst, -20, 0.3);
    assert_near(outcome_check(run, "rail.vsh")->worst, 15, 0.3);
}

static void ringing_fails_and_is_drawn(void **state G_GNUC_UNUSED)
{
    g_autoptr(Outcome) run = command_expect(
        1, LEVELS " --panel ws-2in66b --set bench.scope=yes --set bench.fault=overshoot");
    assert_verdict(run, "level.overshoot", "fail");
    assert_verdict(run, "level.undershoot", "fail");
    g_autofree char *html = outcome_file(run, "report.html");
    assert_contains(html, "VIH");
}

static void a_low_gate_rail_fails_a_limit_and_warns_of_a_typical_figure(void **state G_GNUC_UNUSED)
{
    g_autoptr(Outcome) limited =
        command_expect(1, SCOPED " --panel ws-2in66b --set bench.fault=low-gate-rail");
    assert_verdict(limited, "rail.vgh", "fail");
    g_autoptr(Outcome) typical =
        command_expect(0, SCOPED " --panel ws-2in13b --set bench.fault=low-gate-rail");
    assert_verdict(typical, "rail.vgh", "warn");
}

static void a_clipped_trace_neither_passes_nor_fails(void **state G_GNUC_UNUSED)
{
    g_autoptr(Outcome) run =
        command_expect(3, SCOPED " --panel ws-13in3k --set bench.fault=probe-undivided");
    assert_verdict(run, "level.input_high", "inconclusive");
    assert_verdict(run, "level.overshoot", "inconclusive");
    assert_verdict(run, "rail.vgh", "inconclusive");
}

static void with_no_oscilloscope_nothing_is_shown(void **state G_GNUC_UNUSED)
{
    g_autoptr(Outcome) run = command_expect(3, LEVELS " --no-report --panel ws-2in13b");
    assert_contains(run->output, "oscilloscope");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_good_panel_passes_and_bare_rails_are_skipped),
        cmocka_unit_test(other_probes_see_the_supply_and_other_rails),
        cmocka_unit_test(ringing_fails_and_is_drawn),
        cmocka_unit_test(a_low_gate_rail_fails_a_limit_and_warns_of_a_typical_figure),
        cmocka_unit_test(a_clipped_trace_neither_passes_nor_fails),
        cmocka_unit_test(with_no_oscilloscope_nothing_is_shown),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
