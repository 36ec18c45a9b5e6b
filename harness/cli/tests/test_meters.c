/* A bench meter's shunt must not starve the panel. */
#include "harness/cli/tests/command.h"

#define POWER "run " QUICK_BENCH " --panel ws-2in66b --suite power --out OUT "

static void assert_reads(const Outcome *run, const char *id, double truth)
{
    const Check *check = outcome_check(run, id);
    assert_near(check->worst, truth, check->uncertainty);
    assert_true(check->uncertainty < 0.2 * truth);
}

static void each_model_holds_its_ranges(void **state G_GNUC_UNUSED)
{
    const char *const cases[][3] = {
        {"34465a", "34465A", "100 µA at rest and 100 mA at work"},
        {"sdm3055", "SDM3055", "200 µA at rest and 200 mA at work"},
        {"dm3058", "DM3058", "200 µA at rest and 200 mA at work"},
        {"dmm6500", "DMM6500", "100 µA at rest and 100 mA at work"},
        {"34465a --set meter.driver=scpi-dmm", "34465A", "100 µA at rest and 100 mA at work"},
    };
    for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
        g_autofree char *bench_state = testing_path("state");
        g_autoptr(Outcome) run =
            command_expect(0,
                           POWER "--set bench.meter=%s --set bench.update_current=4mA --set "
                                 "bench.sleep_current=3uA --set bench.state_file=%s",
                           cases[i][0], bench_state);
        assert_contains(outcome_fact(run, "meter"), cases[i][1]);
        assert_string_equal(outcome_fact(run, "meter_ranges"), cases[i][2]);
        assert_reads(run, "power.update_mean", 4e-3);
        assert_reads(run, "power.deep_sleep", 3e-6);
        assert_true(bench_state_has(bench_state, "brown_outs = 0"));
    }
}

static void
a_meter_that_ranges_itself_starves_the_panel_and_takes_the_blame(void **state G_GNUC_UNUSED)
{
    g_autofree char *bench_state = testing_path("state");
    g_autoptr(Outcome) run = command_expect(
        2, POWER "--set bench.meter=autoranging --set bench.state_file=%s", bench_state);
    assert_contains(run->result->error, "may have starved the panel");
    assert_false(bench_state_has(bench_state, "brown_outs = 0"));
}

static void a_refresh_that_dies_behind_a_held_range_fails(void **state G_GNUC_UNUSED)
{
    g_autoptr(Outcome) run = command_expect(1, POWER "--set bench.fault=brown-out");
    assert_verdict(run, "refresh.full", "fail");
}

static void a_leak_above_the_low_range_is_still_measured(void **state G_GNUC_UNUSED)
{
    g_autofree char *bench_state = testing_path("state");
    g_autoptr(Outcome) run = command_expect(
        1, POWER "--set bench.sleep_current=400uA --set bench.state_file=%s", bench_state);
    assert_reads(run, "power.deep_sleep", 400e-6);
    assert_true(bench_state_has(bench_state, "brown_outs = 0"));
}

static void a_bypass_relay_leaves_only_the_rests_to_read(void **state G_GNUC_UNUSED)
{
    g_autofree char *bench_state = testing_path("state");
    g_autoptr(Outcome) good = command_expect(
        0, POWER "--set bench.meter=bypassed --set bench.state_file=%s", bench_state);
    assert_verdict(good, "power.deep_sleep", "pass");
    assert_verdict(good, "power.update_mean", "skipped");
    assert_true(bench_state_has(bench_state, "brown_outs = 0"));

    g_autoptr(Outcome) leaky =
        command_expect(1, POWER "--set bench.meter=bypassed --set bench.sleep_current=7uA");
    assert_verdict(leaky, "power.deep_sleep", "fail");

    g_autoptr(Outcome) limited =
        command_expect(3, POWER "--set bench.meter=bypassed --panel ws-2in13b");
    assert_contains(outcome_check(limited, "power.update_mean")->note, "bypassed");
}

static void a_relay_that_stays_closed_passes_no_leak(void **state G_GNUC_UNUSED)
{
    g_autoptr(Outcome) run =
        command_expect(3, POWER "--set bench.meter=bypassed --set bench.sleep_current=7uA --set "
                                "bench.fault=meter-bypassed");
    assert_verdict(run, "power.deep_sleep", "inconclusive");
    assert_contains(run->output, "bypass still closed");
}

static void a_reply_that_comes_in_two_pieces_is_read_whole(void **state G_GNUC_UNUSED)
{
    g_autofree char *bench_state = testing_path("state");
    g_autoptr(Outcome) run = command_expect(
        0,
        POWER
        "--set bench.fault=meter-split --set bench.update_current=4mA --set bench.state_file=%s",
        bench_state);
    assert_true(bench_state_has(bench_state, "fault_struck = yes"));
    assert_reads(run, "power.update_mean", 4e-3);
}

static void a_bad_setting_is_found_before_the_panel_has_power(void **state G_GNUC_UNUSED)
{
    const char *const cases[][2] = {
        {"meter.high_range=10A", "no ranges from"},
        {"meter.conn=tcp-raw/127.0.0.1", "conn must be"},
        {"analyser.samplerate=100MHz --set bench.analyser=fx2", "analyser"},
        {"analyser.cs=P9_99", "P9_99"},
        {"rig.partial_waveform=missing.hex", "missing.hex"},
        {"rig.supply_voltage=5V", "5 V"},
    };
    for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
        g_autofree char *bench_state = testing_path("state");
        g_autoptr(Outcome) run =
            command_expect(2, POWER "--set bench.supply=yes --set %s --set bench.state_file=%s",
                           cases[i][0], bench_state);
        assert_contains(run->messages, cases[i][1]);
        assert_true(bench_state_has(bench_state, "highest_voltage = 0.000"));
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(each_model_holds_its_ranges),
        cmocka_unit_test(a_meter_that_ranges_itself_starves_the_panel_and_takes_the_blame),
        cmocka_unit_test(a_refresh_that_dies_behind_a_held_range_fails),
        cmocka_unit_test(a_leak_above_the_low_range_is_still_measured),
        cmocka_unit_test(a_bypass_relay_leaves_only_the_rests_to_read),
        cmocka_unit_test(a_relay_that_stays_closed_passes_no_leak),
        cmocka_unit_test(a_reply_that_comes_in_two_pieces_is_read_whole),
        cmocka_unit_test(a_bad_setting_is_found_before_the_panel_has_power),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
