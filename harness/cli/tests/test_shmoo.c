#include "harness/cli/tests/command.h"

#define SHMOO "shmoo --rig virtual --panel ws-2in66b --out OUT"
#define WITH_SUPPLY " --set bench.supply=yes"

/* What was asked at the first failure of the sweep whose rows start so. */
static double failing_step(const Outcome *outcome, const char *start)
{
    enum { ASKED = 4, WRONG_BYTES = 8 };
    g_autofree char *table = outcome_file(outcome, "shmoo.csv");
    g_auto(GStrv) rows = g_strsplit(table, "\n", -1);
    for (char **row = rows; *row; row++) {
        g_auto(GStrv) cells = g_strsplit(*row, ",", -1);
        if (g_str_has_prefix(*row, start) && !g_str_equal(cells[WRONG_BYTES], "0")) {
            return g_ascii_strtod(cells[ASKED], NULL);
        }
    }
    return 0;
}

/* The bench's unit stops at about 0.3 of each limit at 3 V, and 0.54 at 2.2 V. */
static void it_finds_where_the_unit_stops(void **state G_GNUC_UNUSED)
{
    g_autofree char *bench_state = testing_path("state");
    g_autoptr(Outcome) run = command_expect(
        0, SHMOO WITH_SUPPLY " --voltages 2.2,3V --set bench.state_file=%s", bench_state);
    assert_near(failing_step(run, "write.clock,Hz,2.2,"), 40e6, 5e6);
    assert_near(failing_step(run, "write.clock,Hz,3,"), 70e6, 9e6);
    assert_near(failing_step(run, "write.cs_high,s,2.2,"), 50e-9, 11e-9);
    assert_near(failing_step(run, "write.cs_setup,s,3,"), 12.5e-9, 3e-9);
    assert_near(failing_step(run, "write.cs_hold,s,3,"), 17e-9, 4e-9);
    assert_contains(run->output, "pass (simulated)");
    g_autofree char *html = outcome_file(run, "report.html");
    assert_contains(html, "<svg");
    g_autofree char *left = testing_read(bench_state);
    assert_contains(left, "state = unpowered");
    assert_contains(left, "refreshes = 0");
    assert_contains(left, "otp_touched = no");
}

static void a_unit_that_stops_inside_the_limits_fails(void **state G_GNUC_UNUSED)
{
    g_autoptr(Outcome) run = command_expect(1, SHMOO " --no-report --set bench.fault=slow-bus");
    assert_contains(run->output, "read back wrong inside the datasheet's limits");
}

static void what_the_analyser_cannot_see_is_no_pass(void **state G_GNUC_UNUSED)
{
    g_autoptr(Outcome) run = command_expect(
        3, SHMOO " --no-report --set analyser.samplerate=24MHz --set burst.driver=none");
    assert_contains(run->output, "(target)");
}

static void the_targets_bursts_make_up_for_a_slow_analyser(void **state G_GNUC_UNUSED)
{
    g_autoptr(Outcome) run =
        command_expect(0, SHMOO " --no-report --set analyser.samplerate=24MHz");
    assert_contains(run->output, "self-measured");
    assert_true(failing_step(run, "read.clock,Hz,") > 2.5e6);
}

static void what_is_unsafe_or_impossible_is_refused(void **state G_GNUC_UNUSED)
{
    const char *const cases[][2] = {
        {"--wires 3", "accept that risk with --commands-too"},
        {"--voltages 3", "has no [supply]"},
        {"--voltages 3,many", "--voltages: "},
        {WITH_SUPPLY " --voltages 3,3.8", "3.8 V is outside the 2.2 to 3.7 V"},
        {WITH_SUPPLY " --voltages 2.5 --set supply.level_shifted=no", "Fit a level shifter"},
        {"--set spi.read_back=no", "needs the RAM read back"},
        {"--set bench.fault=dead-probe-sda", "does not see the words"},
    };
    for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
        g_autoptr(Outcome) run = command_expect(2, SHMOO " --no-report %s", cases[i][0]);
        assert_contains(run->messages, cases[i][1]);
        assert_false(g_file_test(run->folder, G_FILE_TEST_EXISTS));
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(it_finds_where_the_unit_stops),
        cmocka_unit_test(a_unit_that_stops_inside_the_limits_fails),
        cmocka_unit_test(what_the_analyser_cannot_see_is_no_pass),
        cmocka_unit_test(the_targets_bursts_make_up_for_a_slow_analyser),
        cmocka_unit_test(what_is_unsafe_or_impossible_is_refused),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
