/* The example program for Linux, watched as the manual says. */
#include "harness/cli/tests/watching.h"

#define EXAMPLE "--panel ws-2in66b --exec " EPDHIL_BINARY_DIR "/examples/example_watched --out OUT"

static void assert_timing_skipped(const Result *result)
{
    int timings = 0;
    for (guint i = 0; i < result->checks->len; i++) {
        const Check *check = result->checks->pdata[i];
        if (group_is_bus_timing(check->figure.group)) {
            timings++;
            assert_int_equal(check->verdict, VERDICT_SKIPPED);
            assert_contains(check->note, "made up");
        }
    }
    assert_true(timings > 10);
}

static void assert_same_bus_results(const Result *watched, const Result *checked)
{
    assert_int_equal(checked->words, watched->words);
    for (guint i = 0; i < checked->checks->len; i++) {
        const Check *again = checked->checks->pdata[i];
        const Check *first = result_check(watched, again->figure.id);
        if (again->figure.group != GROUP_POWER) {
            assert_int_equal(again->verdict, first->verdict);
            assert_int_equal(again->count, first->count);
            assert_memory_equal(&again->worst, &first->worst, sizeof again->worst);
        }
    }
}

static void it_passes_and_its_capture_says_the_same(void **state G_GNUC_UNUSED)
{
    g_autoptr(Outcome) run = command_expect(
        0, "watch --rig virtual " EXAMPLE " --serial A1 --lot 7 --set bench.sleep_current=2uA");
    assert_ids(run, VERDICT_WARN, "");
    assert_verdict(run, "refresh.full", "pass");
    assert_verdict(run, "power.update_mean", "pass");
    assert_near(outcome_check(run, "power.deep_sleep")->worst, 2e-6, 0.06e-6);
    assert_int_equal(g_array_index(run->result->pictures, Shown, 0).pixels[COLOUR_RED], 76 * 152);
    assert_string_equal(run->result->serial, "A1");
    assert_true(run->result->simulated);
    assert_timing_skipped(run->result);
    g_autofree char *page = outcome_file(run, "report.html");
    assert_contains(page, "the exit of the command");

    g_autoptr(Outcome) again = command_expect(
        0, "check %s/capture.sr --panel ws-2in66b --no-report --out OUT", run->folder);
    assert_same_bus_results(run->result, again->result);
    assert_timing_skipped(again->result);

    g_autofree char *copy = testing_path("copy.vcd");
    g_autoptr(Outcome) converted = command_expect(0, "convert %s/capture.sr %s", run->folder, copy);
    g_autoptr(Outcome) copied =
        command_expect(0, "check %s --panel ws-2in66b --no-report --out OUT", copy);
    assert_timing_skipped(copied->result);
}

static void a_baseline_shows_what_got_worse(void **state G_GNUC_UNUSED)
{
    g_autoptr(Outcome) first = command_expect(0, WATCH EXEC("v2 " GOOD_STEPS));
    g_autoptr(Outcome) same =
        command_expect(0, WATCH EXEC("v2 " GOOD_STEPS) "--baseline %s", first->folder);
    g_autoptr(Outcome) worse = command_expect(
        1, WATCH EXEC("v2 " GOOD_STEPS) "--baseline %s --set bench.sleep_current=3.5uA",
        first->folder);
    assert_int_equal(result_verdict(worse->result, NULL), VERDICT_PASS);
    assert_contains(worse->output, "Got worse: power.deep_sleep.");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(it_passes_and_its_capture_says_the_same),
        cmocka_unit_test(a_baseline_shows_what_got_worse),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
