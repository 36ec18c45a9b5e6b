#include "harness/cli/tests/command.h"

#define LIMITS "run " QUICK_BENCH " --suite limits --out OUT"
#define SSD " --panel ws-2in66b"
#define SLOW_STREAM " --set analyser.samplerate=12MHz"

static const char *const PANELS[] = {"ws-2in66b", "ws-13in3k", "e0266a146", "gdew027w3",
                                     "ws-2in13b"};

static void assert_no_limit_is(const Outcome *run, Verdict verdict)
{
    g_autofree char *ids = outcome_ids(run, verdict);
    assert_null(g_strrstr(ids, "limit."));
}

static void every_good_panel_passes_unharmed(void **state G_GNUC_UNUSED)
{
    for (size_t i = 0; i < G_N_ELEMENTS(PANELS); i++) {
        g_autofree char *left = testing_path("state");
        g_autoptr(Outcome) run =
            command_expect(0, LIMITS " --panel %s --set bench.state_file=%s", PANELS[i], left);
        const Check *clock = outcome_check(run, "limit.write.clock");
        assert_true(clock->worst >= clock->figure.min);
        assert_verdict(run, "limit.write.together", "pass");
        assert_verdict(run, "write.clock", "pass");
        assert_unharmed(left);
    }
}

static void a_slow_panel_fails_and_the_driver_is_not_blamed(void **state G_GNUC_UNUSED)
{
    for (size_t i = 0; i < G_N_ELEMENTS(PANELS); i++) {
        g_autofree char *left = testing_path("state");
        g_autoptr(Outcome) run = command_expect(
            1, LIMITS " --panel %s --set bench.fault=slow-bus --set bench.state_file=%s", PANELS[i],
            left);
        assert_verdict(run, "limit.write.clock", "fail");
        assert_verdict(run, "limit.write.cs_setup", "fail");
        assert_verdict(run, "limit.write.together", "fail");
        assert_verdict(run, "write.clock", "pass");
        assert_unharmed(left);
    }
}

static void a_slow_output_fails_only_the_reads(void **state G_GNUC_UNUSED)
{
    g_autoptr(Outcome) run = command_expect(1, LIMITS SSD " --set bench.fault=slow-output");
    assert_verdict(run, "limit.read.clock", "fail");
    assert_verdict(run, "limit.read.together", "fail");
    assert_verdict(run, "limit.write.clock", "pass");
}

static void both_ends_of_the_supply_are_tried(void **state G_GNUC_UNUSED)
{
    g_autoptr(Outcome) run = command_expect(0, LIMITS SSD " --set bench.supply=yes");
    const GArray *trials = outcome_check(run, "limit.write.clock")->measurements;
    assert_int_equal(trials->len, 2);
    g_autoptr(Outcome) slow =
        command_expect(1, LIMITS SSD " --set bench.supply=yes --set bench.fault=slow-bus");
    assert_contains(slow->output, "Inside every limit at 2.2 V");
    assert_contains(slow->output, "Inside every limit at 3.7 V");
}

static void a_stimulus_that_was_not_seen_passes_nothing(void **state G_GNUC_UNUSED)
{
    g_autoptr(Outcome) run = command_expect(3, LIMITS SSD SLOW_STREAM " --set burst.driver=none");
    assert_verdict(run, "limit.write.clock", "inconclusive");
    assert_verdict(run, "limit.write.cs_setup", "inconclusive");
    assert_no_limit_is(run, VERDICT_FAIL);
}

static void a_rig_that_cannot_try_is_inconclusive(void **state G_GNUC_UNUSED)
{
    const char *const rigs[] = {"--wires 3", "--set spi.read_back=no"};
    for (size_t i = 0; i < G_N_ELEMENTS(rigs); i++) {
        g_autoptr(Outcome) run = command_expect(3, LIMITS SSD " %s", rigs[i]);
        assert_no_limit_is(run, VERDICT_PASS);
        assert_no_limit_is(run, VERDICT_FAIL);
    }
}

static void an_outside_instrument_shows_what_it_can_resolve(void **state G_GNUC_UNUSED)
{
    const char *const rigs[] = {"--set bench.burst=ols",
                                "--set bench.scope=yes --set bench.burst=scope"};
    for (size_t i = 0; i < G_N_ELEMENTS(rigs); i++) {
        g_autoptr(Outcome) run = command_expect(3, LIMITS SSD SLOW_STREAM " %s", rigs[i]);
        assert_verdict(run, "limit.write.clock", "pass");
        assert_verdict(run, "limit.write.cs_setup", "pass");
        assert_verdict(run, "limit.write.data_setup", "inconclusive");
        assert_no_limit_is(run, VERDICT_FAIL);
    }
}

static void a_spoiled_burst_is_a_rig_fault(void **state G_GNUC_UNUSED)
{
    const char *const cases[][2] = {
        {"sampler-stalls", "sampler stalled"},
        {"missed-trigger --set bench.scope=yes --set bench.burst=scope", "missed its trigger"},
        {"old-trace --set bench.scope=yes --set bench.burst=scope", "may be an old one"},
    };
    for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
        g_autoptr(Outcome) run = command_expect(2, LIMITS SSD " --set bench.fault=%s", cases[i][0]);
        assert_contains(run->messages, cases[i][1]);
        assert_no_limit_is(run, VERDICT_PASS);
        assert_no_limit_is(run, VERDICT_FAIL);
    }
}

static void a_burst_decides_what_the_stream_cannot(void **state G_GNUC_UNUSED)
{
#define BUS "run " QUICK_BENCH " --suite timing --out OUT" SSD SLOW_STREAM
    g_autoptr(Outcome) alone = command_expect(3, BUS " --set spi.cs_setup=70ns");
    assert_verdict(alone, "write.cs_setup", "inconclusive");
    g_autoptr(Outcome) good =
        command_expect(0, BUS " --set spi.cs_setup=70ns --set bench.burst=target");
    assert_near(outcome_check(good, "write.cs_setup")->worst, 70e-9, 5e-9);
    g_autoptr(Outcome) bad =
        command_expect(1, BUS " --set spi.cs_setup=40ns --set bench.burst=target");
    assert_verdict(bad, "write.cs_setup", "fail");
}

static void a_saved_run_is_judged_the_same_again(void **state G_GNUC_UNUSED)
{
    g_autoptr(Outcome) run = command_expect(1, LIMITS SSD " --set bench.fault=slow-output");
    g_autofree char *house = testing_write("house.ini", "[limit.write.clock]\nmin = 30 MHz\n", -1);
    g_autoptr(Outcome) again =
        command_expect(1, "report '%s' --limits '%s' --out OUT", run->folder, house);
    assert_verdict(again, "limit.read.clock", "fail");
    assert_verdict(again, "limit.write.clock", "inconclusive");
}

static void a_lot_is_tried_at_the_limits(void **state G_GNUC_UNUSED)
{
    g_autofree char *serials = testing_write("serials", "A1\nA2\n", -1);
    g_autofree char *results = testing_path("results");
    g_autoptr(Outcome) lot =
        command_expect(0,
                       "lot run --rig virtual --suite limits --lot L7 --size 2 --no-report --set "
                       "bench.supply=yes --results '%s'" SSD " <%s",
                       results, serials);
    assert_contains(lot->output, "PASS (simulated)  A2");
    assert_contains(lot->output, "ACCEPT");
}

static void wrong_settings_are_refused(void **state G_GNUC_UNUSED)
{
    const char *const cases[][2] = {
        {"--set burst.driver=scope", "needs a [scope] with scl, sda and cs"},
        {"--set bench.scope=yes --set scope.driver=other", "only rigol is known"},
        {"--set bench.scope=yes --set scope.vgl=CH1", "that channel is already"},
        {"--set spi.clock_high=soon", "clock_high"},
    };
    for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
        g_autoptr(Outcome) run = command_expect(2, LIMITS SSD " %s", cases[i][0]);
        assert_contains(run->messages, cases[i][1]);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_good_panel_passes_unharmed),
        cmocka_unit_test(a_slow_panel_fails_and_the_driver_is_not_blamed),
        cmocka_unit_test(a_slow_output_fails_only_the_reads),
        cmocka_unit_test(both_ends_of_the_supply_are_tried),
        cmocka_unit_test(a_stimulus_that_was_not_seen_passes_nothing),
        cmocka_unit_test(a_rig_that_cannot_try_is_inconclusive),
        cmocka_unit_test(an_outside_instrument_shows_what_it_can_resolve),
        cmocka_unit_test(a_spoiled_burst_is_a_rig_fault),
        cmocka_unit_test(a_burst_decides_what_the_stream_cannot),
        cmocka_unit_test(a_saved_run_is_judged_the_same_again),
        cmocka_unit_test(a_lot_is_tried_at_the_limits),
        cmocka_unit_test(wrong_settings_are_refused),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
