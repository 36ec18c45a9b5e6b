/* A watch on a rig that goes wrong, and on one that keeps the host's time as a real one does. */
#include <unistd.h>

#include "harness/base/process.h"
#include "harness/cli/tests/watching.h"

#define FAULTY WATCH EXEC("v2 " GOOD_STEPS) "--set bench.state_file=%s --set %s"

static void a_failing_instrument_is_the_rigs_fault_and_cuts_no_refresh(void **state G_GNUC_UNUSED)
{
    const char *const cases[][2] = {
        {"bench.fault=analyser-gap --set bench.fault_at=0.55s", "has lost samples"},
        {"bench.fault=analyser-gap --set bench.fault_at=2.3s", "has lost samples"},
        {"bench.fault=analyser-gone --set bench.fault_at=0.7s --set bench.refresh_time=3s",
         "analyser"},
        {"bench.fault=analyser-overrun --set bench.analyser=fx2", "analyser"},
        {"bench.fault=meter-byte-slip --set bench.fault_at=0.7s --set bench.refresh_time=3s",
         "bytes were lost"},
        {"bench.fault=dead-probe-busy", "check that probe"},
        {"bench.fault=supply-trips --set bench.supply=yes --set bench.fault_at=2s", "supply"},
    };
    for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
        g_autofree char *bench = testing_path("state");
        g_autoptr(Outcome) run = command_expect(2, FAULTY, bench, cases[i][0]);
        assert_contains(run->result->error, cases[i][1]);
        assert_ids(run, VERDICT_FAIL, "");
        assert_unharmed(bench);
    }
}

static void a_current_or_a_bus_in_doubt_does_not_pass(void **state G_GNUC_UNUSED)
{
    const char *const cases[][2] = {
        {"bench.fault=meter-inputs-dead", "cannot be lined up"},
        {"meter.busy=D5", "cannot be lined up"},
        {"bench.fault=meter-bypassed", "No current is judged"},
        {"bench.fault=swap-cs-dc", "recording.plausible"},
    };
    for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
        g_autofree char *bench = testing_path("state");
        g_autoptr(Outcome) run = command_expect(3, FAULTY, bench, cases[i][0]);
        assert_contains(run->output, cases[i][1]);
        assert_int_not_equal(outcome_check(run, "power.deep_sleep")->verdict, VERDICT_PASS);
    }
}

static void a_bad_panel_fails(void **state G_GNUC_UNUSED)
{
    g_autoptr(Outcome) run =
        command_expect(1, WATCH EXEC("v2 " GOOD_STEPS) "--set bench.fault=leaky");
    assert_ids(run, VERDICT_FAIL, "power.deep_sleep");
}

/* To epdhil this bench is a real rig, and with its edges taken for real, bus timing is judged. */
static void
on_the_hosts_clock_an_unknown_controller_has_its_timing_judged(void **state G_GNUC_UNUSED)
{
    static const char unknown[] =
        "[panel]\nid = mine\nname = Mine\ncontroller = unknown\ndatasheet = Ours\n"
        "[write.clock]\nmax = 500 kHz\nsection = 1\n"
        "[write.cs_setup]\nmin = 60 ns\nsection = 1\n";
    g_autofree char *profile = testing_write("mine.ini", unknown, -1);
    g_autofree char *rig = testing_path("rig.ini");
    static const char program[] = EPDHIL_BINARY_DIR "/epdhil-bench";
    const char *argv[] = {program,
                          "--panel",
                          "ws-2in66b",
                          "--rig-file",
                          rig,
                          "--set",
                          "target.stub=no",
                          "--set",
                          "bench.refresh_time=0.3s",
                          "--set",
                          "bench.meter=34465a",
                          NULL};
    GPid bench = 0;
    int input = -1;
    int output = -1;
    char ready[8];
    assert_true(process_start(argv, &bench, &input, &output, NULL, NULL));
    assert_true(read(output, ready, sizeof ready) > 0);

    g_autoptr(Outcome) run = command_expect(
        1,
        "watch --rig %s --panel %s " EXEC(
            "v2 " GOOD_STEPS) "--set analyser.made_up_edges=no "
                              "--set analyser.samplerate=8MHz --set meter.readings=5 --set "
                              "rig.lock=%s.lock --no-report --out OUT",
        rig, profile, rig);
    assert_ids(run, VERDICT_FAIL, "write.clock");
    assert_verdict(run, "write.cs_setup", "pass");
    assert_contains(run->messages, "fail write.clock");

    g_autoptr(Outcome) stubless = command_expect(
        2, "run --rig %s --panel ws-2in66b --set rig.lock=%s.lock --out OUT", rig, rig);
    assert_contains(stubless->messages, "has no stub");
    close(input);
    close(output);
    assert_int_equal(process_reap(bench, 5), 0);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_failing_instrument_is_the_rigs_fault_and_cuts_no_refresh),
        cmocka_unit_test(a_current_or_a_bus_in_doubt_does_not_pass),
        cmocka_unit_test(a_bad_panel_fails),
        cmocka_unit_test(on_the_hosts_clock_an_unknown_controller_has_its_timing_judged),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
