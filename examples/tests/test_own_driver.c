/* The example driver on the virtual bench, and the edited copies that CMakeLists.txt makes. */
#include "harness/cli/tests/command.h"

static char *bench_state;

static Outcome *run_copy(int status, const char *copy, const char *options)
{
    g_free(bench_state);
    bench_state = testing_path("state");
    return command_expect(status,
                          "'EPDHIL_PROGRAMS=" BENCHES "/%s' run " QUICK_BENCH
                          " --panel ws-2in13b --set bench.state_file=%s %s --out OUT",
                          copy, bench_state, options);
}

static void assert_failed(const Outcome *run, const char *expected)
{
    g_autofree char *failed = outcome_ids(run, VERDICT_FAIL);
    assert_string_equal(failed, expected);
}

static void assert_left_out(const Outcome *run, const char *id, const char *reason)
{
    assert_verdict(run, id, "skipped");
    assert_contains(outcome_check(run, id)->note, reason);
}

static void the_example_passes_on_three_and_four_wires(void **state G_GNUC_UNUSED)
{
    const char *const wirings[] = {"--wires 3", "--wires 4"};
    for (size_t i = 0; i < G_N_ELEMENTS(wirings); i++) {
        g_autoptr(Outcome) run = run_copy(0, "sound", wirings[i]);
        assert_verdict(run, "picture.match", "pass");
        assert_verdict(run, "protocol.wake_by_reset", "pass");
        assert_verdict(run, "power.update_mean", "pass");
        assert_verdict(run, "power.standby", "pass");
        assert_verdict(run, "power.deep_sleep", "pass");
        assert_contains(outcome_fact(run, "left_out"), "windows");
        assert_contains(run->output, "The driver returns only when a refresh is over");
        assert_left_asleep(bench_state);
    }
}

/* As some of Waveshare's do. */
static void a_driver_may_read_busy_straight_after_the_command(void **state G_GNUC_UNUSED)
{
    g_autoptr(Outcome) run = run_copy(0, "prompt", "--suite smoke");
    assert_verdict(run, "protocol.busy_respected", "pass");
}

static void a_fixed_delay_fails_busy_respected(void **state G_GNUC_UNUSED)
{
    g_autoptr(Outcome) run = run_copy(1, "impatient", "--suite smoke");
    assert_contains(run->output, "02 Power off came while the panel had been refreshing for 1 s");
    /* The panel, at work, ignored that power off. */
    assert_failed(run, "protocol.busy_respected protocol.power_off_before_sleep");
}

static void the_wrong_busy_level_fails_it_too(void **state G_GNUC_UNUSED)
{
    g_autoptr(Outcome) run = run_copy(1, "busy_high", "--suite smoke");
    assert_verdict(run, "protocol.busy_respected", "fail");
}

static void no_power_off_fails_its_rule_and_leaves_standby_out(void **state G_GNUC_UNUSED)
{
    g_autoptr(Outcome) run = run_copy(1, "left_on", "--suite power");
    assert_failed(run, "protocol.power_off_before_sleep");
    assert_left_out(run, "power.standby", "leaves the booster on");
}

static void the_wrong_red_fails_the_picture(void **state G_GNUC_UNUSED)
{
    g_autoptr(Outcome) run = run_copy(1, "inverted", "--suite smoke");
    assert_failed(run, "picture.match");
}

static void an_otp_command_never_reaches_the_panel(void **state G_GNUC_UNUSED)
{
    g_autoptr(Outcome) run = run_copy(2, "programming", "--suite smoke");
    assert_contains(run->messages, "could harm the panel (A0), and did not send it");
    assert_left_asleep(bench_state);
}

static void an_endless_wait_is_the_drivers_fault(void **state G_GNUC_UNUSED)
{
    g_autoptr(Outcome) run = run_copy(2, "waiting_in_vain", "--suite smoke");
    assert_contains(run->messages, "the driver under test did not return");
    assert_left_asleep(bench_state);
}

static void a_stuck_panel_is_still_the_panels_fault(void **state G_GNUC_UNUSED)
{
    g_autoptr(Outcome) run = run_copy(1, "sound", "--suite smoke --set bench.fault=stuck-busy");
    assert_verdict(run, "protocol.busy_answers", "fail");
}

static void deep_sleep_is_left_out_for_a_driver_without_it(void **state G_GNUC_UNUSED)
{
    g_autoptr(Outcome) run = run_copy(0, "sleepless", "--suite power");
    assert_left_out(run, "power.deep_sleep", "has no deep sleep");
    assert_contains(outcome_fact(run, "left_out"), "deep sleep");
    assert_verdict(run, "power.standby", "pass");
    assert_left_asleep(bench_state);
}

static void currents_are_left_out_if_each_refresh_ends_in_sleep(void **state G_GNUC_UNUSED)
{
    g_autoptr(Outcome) run = run_copy(0, "sleepy", "--suite power");
    assert_left_out(run, "power.update_mean", "asleep");
    assert_left_out(run, "power.deep_sleep", "asleep");
    assert_verdict(run, "picture.match", "pass");
}

static void no_other_panel_is_driven(void **state G_GNUC_UNUSED)
{
    g_autoptr(Outcome) run = run_copy(2, "sound", "--panel ws-2in66b");
    assert_contains(run->messages, "the firmware has no driver for it");
}

static void returning_before_busy_fails_although_the_rig_waits(void **state G_GNUC_UNUSED)
{
    g_autoptr(Outcome) run = run_copy(1, "hasty", "--suite smoke");
    assert_failed(run, "protocol.busy_respected");
    assert_contains(run->output, "refresh call returned 1.49");
}

static void a_crash_is_named_with_its_call(void **state G_GNUC_UNUSED)
{
    g_autoptr(Outcome) run = run_copy(2, "crashing", "--suite smoke --set bench.supply=yes");
    assert_contains(run->result->error, "crashed in its display or refresh call");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_example_passes_on_three_and_four_wires),
        cmocka_unit_test(a_driver_may_read_busy_straight_after_the_command),
        cmocka_unit_test(a_fixed_delay_fails_busy_respected),
        cmocka_unit_test(the_wrong_busy_level_fails_it_too),
        cmocka_unit_test(no_power_off_fails_its_rule_and_leaves_standby_out),
        cmocka_unit_test(the_wrong_red_fails_the_picture),
        cmocka_unit_test(an_otp_command_never_reaches_the_panel),
        cmocka_unit_test(an_endless_wait_is_the_drivers_fault),
        cmocka_unit_test(a_stuck_panel_is_still_the_panels_fault),
        cmocka_unit_test(deep_sleep_is_left_out_for_a_driver_without_it),
        cmocka_unit_test(currents_are_left_out_if_each_refresh_ends_in_sleep),
        cmocka_unit_test(no_other_panel_is_driven),
        cmocka_unit_test(returning_before_busy_fails_although_the_rig_waits),
        cmocka_unit_test(a_crash_is_named_with_its_call),
    };
    int failures = cmocka_run_group_tests(tests, NULL, NULL);
    g_free(bench_state);
    return failures;
}
