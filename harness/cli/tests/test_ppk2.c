/* The bench's PPK2, through libserialport. */
#include <math.h>

#include "harness/cli/tests/command.h"

#define PPK2 QUICK_BENCH " --set bench.meter=ppk2"
#define POWER "run " PPK2 " --panel e0266a146 --suite power --out OUT "

static void assert_reads(const Outcome *run, const char *id, double truth)
{
    const Check *check = outcome_check(run, id);
    assert_near(check->worst, truth, fmin(check->uncertainty, 0.2 * truth));
}

static void both_modes_read_what_the_bench_drew(void **state G_GNUC_UNUSED)
{
    const char *const modes[] = {"bench.meter_mode=source", "bench.meter_mode=ampere",
                                 "bench.supply=yes"};
    for (size_t i = 0; i < G_N_ELEMENTS(modes); i++) {
        g_autofree char *bench_state = testing_path("state");
        g_autoptr(Outcome) run = command_expect(
            0,
            POWER "--set %s --set bench.update_current=3mA --set bench.peak_current=20mA --set "
                  "bench.sleep_current=1.5uA --set bench.state_file=%s",
            modes[i], bench_state);
        assert_reads(run, "power.update_mean", 3e-3);
        assert_reads(run, "power.update_peak", 20e-3);
        assert_reads(run, "power.deep_sleep", 1.5e-6);
        assert_verdict(run, "power.update_peak", "pass");
        assert_unharmed(bench_state);
        assert_true(bench_state_has(bench_state, "state = unpowered"));
        assert_true(bench_state_has(bench_state, "meter_misuses = 0"));
    }
}

static void a_short_peak_and_a_leak_fail(void **state G_GNUC_UNUSED)
{
    g_autoptr(Outcome) run =
        command_expect(1, POWER "--set bench.peak_current=45mA --set bench.sleep_current=5uA");
    g_autofree char *failed = outcome_ids(run, VERDICT_FAIL);
    assert_string_equal(failed, "power.update_peak power.deep_sleep");
}

static void what_spoils_the_evidence_is_the_rigs_fault(void **state G_GNUC_UNUSED)
{
    const char *const cases[][2] = {
        {"bench.fault=meter-gone", "Its output may still be on"},
        {"bench.fault=meter-silent", "is silent"},
        {"bench.fault=meter-bypassed", "in series"},
        {"bench.fault=meter-inputs-dead", "does not follow MARK"},
        {"bench.fault=short-circuit", "was switched off"},
        {"meter.mark=D5", "does not follow MARK"},
        {"meter.busy=D5", "does not show the refresh"},
        {"bench.fault=meter-byte-slip --set rig.repeats=0", "meter"},
        {"bench.fault=meter-gap --set rig.repeats=0", "meter"},
    };
    for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
        g_autoptr(Outcome) run =
            command_expect(2, POWER "--set bench.sleep_current=5uA --set %s", cases[i][0]);
        assert_contains(run->result->error, cases[i][1]);
    }
}

static void what_can_be_overcome_changes_no_verdict(void **state G_GNUC_UNUSED)
{
    const struct {
        const char *fault;
        bool repeats;
    } cases[] = {{"meter-byte-slip", true},
                 {"meter-gap", true},
                 {"meter-left-on", false},
                 {"meter-metadata-cut", false},
                 {"meter-user-gain", false}};
    for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
        g_autofree char *bench_state = testing_path("state");
        g_autoptr(Outcome) run = command_expect(
            1, POWER "--set bench.sleep_current=5uA --set bench.fault=%s --set bench.state_file=%s",
            cases[i].fault, bench_state);
        g_autofree char *failed = outcome_ids(run, VERDICT_FAIL);
        assert_string_equal(failed, "power.deep_sleep");
        assert_reads(run, "power.deep_sleep", 5e-6);
        assert_int_equal(outcome_fact(run, "repeats") != NULL, cases[i].repeats);
        assert_true(bench_state_has(bench_state, "fault_struck = yes"));
        assert_true(bench_state_has(bench_state, "meter_misuses = 0"));
        assert_unharmed(bench_state);
    }
}

static void its_trace_gives_the_same_currents_again(void **state G_GNUC_UNUSED)
{
    g_autoptr(Outcome) run = command_expect(0, POWER);
    g_autoptr(Outcome) again = command_expect(
        0, "check %s/capture.sr --current %s/readings.csv --panel e0266a146 --no-report --out OUT",
        run->folder, run->folder);
    assert_reads(run, "power.update_mean", outcome_check(again, "power.update_mean")->worst);
    assert_reads(run, "power.deep_sleep", outcome_check(again, "power.deep_sleep")->worst);
}

static void it_feeds_each_unit_of_a_lot(void **state G_GNUC_UNUSED)
{
    g_autofree char *results = testing_path("results");
    g_autofree char *typed = testing_write("typed", "A1\nA2\n", -1);
    g_autoptr(Outcome) lot = command_expect(
        1,
        "lot run " PPK2
        " --panel ws-2in66b --lot L1 --size 2 --suite power --results %s --set bench.leaky=A2 <%s",
        results, typed);
    assert_contains(lot->output, "PASS (simulated)  A1\nFAIL (simulated)  A2: power.deep_sleep");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(both_modes_read_what_the_bench_drew),
        cmocka_unit_test(a_short_peak_and_a_leak_fail),
        cmocka_unit_test(what_spoils_the_evidence_is_the_rigs_fault),
        cmocka_unit_test(what_can_be_overcome_changes_no_verdict),
        cmocka_unit_test(its_trace_gives_the_same_currents_again),
        cmocka_unit_test(it_feeds_each_unit_of_a_lot),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
