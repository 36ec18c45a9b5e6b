/* How a watch ends, and what it leaves. */
#include "harness/cli/tests/watching.h"

static void a_refresh_that_outlasts_the_command_is_waited_for(void **state G_GNUC_UNUSED)
{
    g_autofree char *bench = testing_path("state");
    g_autoptr(Outcome) run = command_expect(
        0,
        WATCH EXEC("v2 wake draw refresh") "--set bench.refresh_time=4s --set bench.state_file=%s",
        bench);
    assert_near(outcome_check(run, "refresh.full")->worst, 4, 0.05);
    assert_verdict(run, "power.standby", "pass");
    assert_unharmed(bench);
    assert_true(bench_state_has(bench, "state = unpowered"));
}

static void firmware_that_never_rests_is_left_between_two_refreshes(void **state G_GNUC_UNUSED)
{
    const struct {
        const char *end;
        guint updates;
        const char *command;
    } cases[] = {{"--updates 3 --set bench.supply=yes", 3, "pass"}, {"--for 0.9s", 2, "warn"}};
    for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
        g_autofree char *bench = testing_path("state");
        g_autoptr(Outcome) run = command_expect(
            0, WATCH EXEC("v2 for-ever") "%s --set bench.state_file=%s", cases[i].end, bench);
        assert_int_equal(run->result->pictures->len, cases[i].updates);
        assert_int_equal(outcome_check(run, "refresh.full")->count, cases[i].updates);
        assert_verdict(run, "recording.command", cases[i].command);
        assert_unharmed(bench);
        g_autoptr(Outcome) again = command_expect(
            0, "check %s/capture.sr --panel ws-2in66b --no-report --out OUT", run->folder);
        assert_int_equal(again->result->words, run->result->words);
    }
}

static void a_signal_leaves_a_whole_result(void **state G_GNUC_UNUSED)
{
    g_autofree char *bench = testing_path("state");
    g_autoptr(Outcome) run =
        command_start(WATCH EXEC("v2 for-ever") "--set bench.state_file=%s", bench);
    command_await_message(run, "update 2");
    kill(run->pid, SIGTERM);
    command_finish(run);
    assert_int_equal(run->status, 0);
    assert_string_equal(outcome_fact(run, "ended_by"), "a signal");
    assert_verdict(run, "protocol.busy_answers", "pass");
    assert_unharmed(bench);
}

static void a_panel_that_is_left_powered_is_named(void **state G_GNUC_UNUSED)
{
    g_autoptr(Outcome) run = command_expect(0, WATCH EXEC("v2 wake draw refresh-and-stay-on wait"));
    assert_verdict(run, "protocol.left_powered", "warn");
    assert_contains(run->output, "The firmware left the panel powered");
}

static void a_command_that_goes_wrong_is_no_pass(void **state G_GNUC_UNUSED)
{
    const struct {
        const char *options;
        int status;
        const char *says;
    } cases[] = {
        {EXEC("v2 " GOOD_STEPS "; exit 4"), 1, "the command exited with 4"},
        {"--exec 'exec " DRIVER "v2 " GOOD_STEPS " crash'", 1, "killed by SIGABRT"},
        {"--exec ./missing", 2, "cannot run a program"},
        {"--exec false", 2, "the capture holds no word"},
        {"--exec true", 3, "no whole SPI word"},
        {"--for 1s", 3, "no whole SPI word"},
        {"--for 1s --exec \"trap '' TERM; " DRIVER "v2 wake hang\"", 3,
         "before the firmware had made an update"},
        {EXEC("v2 " GOOD_STEPS) "--updates 2", 3, "after 1 of 2 updates"},
    };
    for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
        g_autoptr(Outcome) run = command_expect(cases[i].status, WATCH "%s", cases[i].options);
        assert_non_null(run->result);
        assert_contains(cases[i].status == 2 ? run->messages : run->output, cases[i].says);
    }
}

static void bad_options_are_refused_before_anything_starts(void **state G_GNUC_UNUSED)
{
    const char *const cases[][2] = {
        {"", "nothing to run"},
        {"--exec ''", "--exec is empty"},
        {"--for soon", "--for"},
        {"--for 0s", "over 0"},
        {"--for 1s --updates 0", "--updates"},
        {"--sketch missing.elf", "missing.elf"},
        {"--sketch " DRIVER, "not built for an ATmega328P"},
        {"--for 1s --set bench.pins=dc=99", "0 to 53"},
        {"--for 1s --set bench.pins=dc=17", "dc and rst are both on pin 17"},
        {"--for 1s --set bench.target=pico", "a sketch for an Uno"},
    };
    for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
        g_autoptr(Outcome) run = command_expect(2, WATCH "%s", cases[i][0]);
        assert_contains(run->messages, cases[i][1]);
        assert_null(run->result);
    }
}

/* With the probe on SCL dead, nothing explains BUSY. */
static void a_refresh_that_the_capture_does_not_explain_is_not_cut(void **state G_GNUC_UNUSED)
{
    g_autofree char *bench = testing_path("state");
    g_autoptr(Outcome) run = command_expect(
        3,
        WATCH EXEC("v2 wake draw refresh") "--set bench.fault=dead-probe-scl "
                                           "--set bench.refresh_time=5s --set bench.state_file=%s",
        bench);
    assert_true(bench_state_has(bench, "refreshes = 1"));
    assert_unharmed(bench);
}

static void what_outlives_the_shell_may_clean_up_and_is_then_ended(void **state G_GNUC_UNUSED)
{
    g_autofree char *bench = testing_path("state");
    g_autoptr(Outcome) run = command_expect(
        0,
        WATCH "--exec \"(trap '" DRIVER "v2 " GOOD_STEPS
              "; exit' TERM; while :; do sleep 1; done) & sleep 1; " DRIVER "v2 " GOOD_STEPS "\" "
              "--set bench.state_file=%s",
        bench);
    assert_int_equal(run->result->pictures->len, 1);
    assert_true(g_array_index(run->result->pictures, Shown, 0).at > 1.5);
    assert_true(bench_state_has(bench, "refreshes = 2"));
    assert_unharmed(bench);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_refresh_that_outlasts_the_command_is_waited_for),
        cmocka_unit_test(firmware_that_never_rests_is_left_between_two_refreshes),
        cmocka_unit_test(a_signal_leaves_a_whole_result),
        cmocka_unit_test(a_panel_that_is_left_powered_is_named),
        cmocka_unit_test(a_command_that_goes_wrong_is_no_pass),
        cmocka_unit_test(bad_options_are_refused_before_anything_starts),
        cmocka_unit_test(a_refresh_that_the_capture_does_not_explain_is_not_cut),
        cmocka_unit_test(what_outlives_the_shell_may_clean_up_and_is_then_ended),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
