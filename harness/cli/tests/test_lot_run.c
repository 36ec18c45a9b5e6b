#include <unistd.h>

#include "harness/base/process.h"
#include "harness/cli/tests/command.h"
#include "harness/store/run_folder.h"

#define LOT "lot run --panel ws-2in66b --lot L7 --size 3 --no-report --results %s"
#define ON_BENCH " --rig virtual --set bench.refresh_time=0.5s --set meter.readings=8"
#define CODE "AE0266A1461A2B3001F123MABC0542"

static guint runs_in(const char *results)
{
    g_autoptr(GPtrArray) runs = run_folders_find((const char *[]){results, NULL}, NULL);
    return runs ? runs->len : 0;
}

static void a_leaky_unit_rejects_the_lot_and_a_retest_cannot_hide_it(void **state G_GNUC_UNUSED)
{
    g_autofree char *results = testing_path("results");
    g_autofree char *typed = testing_write("typed", "A1\r\n\n A2 \nbad\033\ndone\nA3\n", -1);
    g_autoptr(Outcome) first = command_expect(
        1, LOT ON_BENCH " --suite power --set bench.supply=yes --set bench.leaky=A2 <%s", results,
        typed);
    assert_contains(first->output, "PASS (simulated)  A1\nFAIL (simulated)  A2: power.deep_sleep");
    assert_contains(first->output, "REJECT (simulated)  1 of 2 units failed (A2)");
    assert_contains(first->messages, "unprintable U+001B");
    assert_int_equal(runs_in(results), 2);

    g_autofree char *again = testing_write("typed", "A1\na2\na2\n", -1);
    g_autoptr(Outcome) second =
        command_expect(1, LOT ON_BENCH " --suite power <%s", results, again);
    assert_contains(second->messages, "A1 has its verdict: pass");
    assert_contains(second->output, "in an earlier attempt, which stands");
    assert_int_equal(runs_in(results), 3);

    g_autoptr(Outcome) mixed = command_expect(2, LOT ON_BENCH " --panel ws-2in13b", results);
    assert_contains(mixed->messages, "would add simulated ws-2in13b ones");
}

static void a_rig_that_drives_badly_rejects_no_lot(void **state G_GNUC_UNUSED)
{
    g_autofree char *results = testing_path("results");
    g_autofree char *list = testing_write("list", "A1\nA2\nA3\n", -1);
    g_autoptr(Outcome) hasty = command_expect(
        2, LOT ON_BENCH " --suite timing --serials %s --set spi.cs_setup=33ns", results, list);
    assert_contains(hasty->output, "RETEST (simulated)  A1");
    assert_contains(hasty->messages, "3 rig faults in a row");

    g_autoptr(Outcome) report =
        command_expect(3, "lot report %s --lot L7 --size 3 --no-report --out OUT", results);
    assert_contains(report->output, "out of specification: A1, A2");

    g_autoptr(Outcome) mended =
        command_expect(0, LOT ON_BENCH " --suite timing --serials %s", results, list);
    assert_int_equal(runs_in(results), 6);
}

static void a_list_resumes_where_it_stopped(void **state G_GNUC_UNUSED)
{
    g_autofree char *results = testing_path("results");
    g_autofree char *list = testing_write("list.csv", "serial\nA1\n$(B) 2\n" CODE "\n", -1);
    g_autofree char *fitted = testing_path("fitted");
    g_autoptr(Outcome) jammed = command_expect(
        2, LOT ON_BENCH " --suite timing --serials %s --handler 'test \"$EPDHIL_SERIAL\" = A1'",
        results, list);
    assert_contains(jammed->messages, "the command that fits the panel exited with 1");
    g_autoptr(Outcome) resumed = command_expect(
        0, LOT ON_BENCH " --suite timing --serials %s --handler 'echo \"$EPDHIL_SERIAL\" >>%s'",
        results, list, fitted);
    g_autofree char *order = testing_read(fitted);
    assert_string_equal(order, "$(B) 2\n" CODE "\n");
    assert_contains(resumed->messages, "Film (FPL) lot    F123");
    assert_contains(resumed->output, "ACCEPT (simulated)  0 of 3 units failed");

    g_autofree char *typed = testing_write("typed", "A4\n", -1);
    g_autoptr(Outcome) extra =
        command_expect(0, LOT ON_BENCH " --suite timing <%s", results, typed);
    assert_contains(extra->messages, "A4 would be one more than the 3 panels");
}

static void rig_faults_count_against_no_panel(void **state G_GNUC_UNUSED)
{
    g_autofree char *results = testing_path("results");
    g_autofree char *list = testing_write("list", "A1\nA2\nA3\n", -1);
    g_autoptr(Outcome) broken = command_expect(
        2, LOT ON_BENCH " --suite timing --serials %s --set bench.fault=dead-probe-sda", results,
        list);
    assert_contains(broken->output, "RIG FAULT (simulated)  A1: ");
    assert_contains(broken->messages, "3 rig faults in a row");
    g_autoptr(Outcome) mended =
        command_expect(0, LOT ON_BENCH " --suite timing --serials %s", results, list);
    assert_int_equal(runs_in(results), 6);
}

static void a_list_alone_swaps_no_panel(void **state G_GNUC_UNUSED)
{
    g_autofree char *rig = testing_path("rig.ini");
    const char *program = EPDHIL_BINARY_DIR "/epdhil-bench";
    const char *argv[] = {program, "--panel", "ws-2in66b",        "--rig-file",
                          rig,     "--set",   "bench.supply=yes", NULL};
    GPid bench = 0;
    int lifeline = -1;
    int output = -1;
    assert_true(process_start(argv, &bench, &lifeline, &output, NULL, NULL));
    assert_int_equal(read(output, &(char){0}, 1), 1);

    g_autofree char *results = testing_path("results");
    g_autofree char *list = testing_write("list", "A1\nA2\nA3\n", -1);
    g_autofree char *typed = testing_write("typed", "\n\n", -1);
    g_autoptr(Outcome) run =
        command_expect(2, LOT " --rig %s --set rig.lock=%s.lock --suite timing --serials %s <%s",
                       results, rig, rig, list, typed);
    close(lifeline);
    process_reap(bench, 10);
    close(output);
    assert_contains(run->output, "PASS (simulated)  A2");
    assert_contains(run->messages, "nobody is there to fit A3");
    assert_int_equal(runs_in(results), 2);
}

static void
a_resumed_lot_is_held_to_the_new_suite_and_the_stricter_limits(void **state G_GNUC_UNUSED)
{
    g_autofree char *results = testing_path("results");
    g_autofree char *list = testing_write("list", "A1\n", -1);
    g_autofree char *tight = testing_write("tight.ini", "[power.deep_sleep]\nmax = 0.1 uA\n", -1);
    g_autofree char *lot = g_strdup_printf(LOT ON_BENCH " --sample 1 --serials %s", results, list);
    outcome_free(command_expect(0, "%s --suite timing", lot));
    outcome_free(command_expect(0, "%s --suite power", lot));
    assert_int_equal(runs_in(results), 2);
    g_autoptr(Outcome) stricter = command_expect(1, "%s --suite power --limits %s", lot, tight);
    assert_contains(stricter->output, "power.deep_sleep");
    assert_int_equal(runs_in(results), 2);
}

static void a_stuck_busy_is_the_panels_fault(void **state G_GNUC_UNUSED)
{
    g_autofree char *results = testing_path("results");
    g_autofree char *list = testing_write("list", "A1\n", -1);
    g_autoptr(Outcome) run = command_expect(
        1, LOT ON_BENCH " --suite smoke --serials %s --set bench.fault=stuck-busy", results, list);
    assert_contains(run->output, "REJECT (simulated)  1 of 1 unit failed (A1)");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_leaky_unit_rejects_the_lot_and_a_retest_cannot_hide_it),
        cmocka_unit_test(a_rig_that_drives_badly_rejects_no_lot),
        cmocka_unit_test(a_list_resumes_where_it_stopped),
        cmocka_unit_test(rig_faults_count_against_no_panel),
        cmocka_unit_test(a_list_alone_swaps_no_panel),
        cmocka_unit_test(a_resumed_lot_is_held_to_the_new_suite_and_the_stricter_limits),
        cmocka_unit_test(a_stuck_busy_is_the_panels_fault),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
