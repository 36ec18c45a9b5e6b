/* The power suite on the virtual bench, with a SCPI meter. */
#include <math.h>

#include "harness/cli/tests/command.h"

#define POWER "run --suite power --out OUT " QUICK_BENCH

static void assert_ids(const Outcome *outcome, Verdict verdict, const char *expected)
{
    g_autofree char *ids = outcome_ids(outcome, verdict);
    assert_string_equal(ids, expected);
}

static void assert_covers(const Outcome *outcome, const char *id, double truth)
{
    const Check *check = outcome_check(outcome, id);
    assert_near(check->worst, truth, check->uncertainty);
    assert_true(check->uncertainty < 0.1 * truth);
}

static void each_panel_gives_the_currents_that_the_bench_drew(void **state G_GNUC_UNUSED)
{
    static const struct {
        const char *id, *deep_sleep;
        double volts;
    } panels[] = {{"ws-2in66b", "pass", 3},
                  {"ws-13in3k", "pass", 3},
                  {"e0266a146", "pass", 3.3},
                  {"gdew027w3", "info", 3.3},
                  {"ws-2in13b", "pass", 3.3}};
    for (size_t i = 0; i < G_N_ELEMENTS(panels); i++) {
        g_autoptr(Outcome) run = command_expect(
            0,
            POWER " --panel %s --set bench.refresh_time=5s --set bench.update_current=5mA"
                  " --set bench.standby_current=4uA --set bench.sleep_current=2uA"
                  " --set meter.readings=20 --battery 220mAh --refresh-every 1h",
            panels[i].id);
        assert_covers(run, "power.update_mean", 5e-3);
        assert_covers(run, "power.update_charge", 25e-3);
        assert_covers(run, "power.update_power", 5e-3 * panels[i].volts);
        assert_covers(run, "power.standby", 4e-6);
        assert_covers(run, "power.deep_sleep", 2e-6);
        assert_verdict(run, "power.deep_sleep", panels[i].deep_sleep);
        assert_verdict(run, "power.update_peak", "skipped");
        /* 792 C ÷ (25 mC + 3595 s × 2 µA) */
        assert_near(run->result->battery.life_s / 3600, 24604, 300);
        assert_true(run->result->battery.least_life_s / 3600 < 24604);
    }
}

static void each_limit_of_each_panel_can_fail(void **state G_GNUC_UNUSED)
{
    static const char *const cases[][2] = {
        {"ws-2in66b --set bench.sleep_current=5.5uA", "power.deep_sleep"},
        {"ws-13in3k --set bench.update_current=190mA --set bench.sleep_current=6uA",
         "power.update_peak power.deep_sleep"},
        {"e0266a146 --set bench.refresh_time=5s --set bench.update_current=13mA",
         "power.update_charge"},
        {"e0266a146 --set bench.update_current=32mA --set bench.sleep_current=3.3uA",
         "power.update_peak power.deep_sleep"},
        {"ws-2in13b --set bench.update_current=14mA", "power.update_mean power.update_power"},
        {"ws-2in13b --set bench.standby_current=55uA --set bench.sleep_current=6uA",
         "power.standby power.sleep power.deep_sleep"},
    };
    for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
        g_autoptr(Outcome) run = command_expect(1, POWER " --panel %s", cases[i][0]);
        assert_ids(run, VERDICT_FAIL, cases[i][1]);
    }
}

static void a_doubt_is_never_a_pass(void **state G_GNUC_UNUSED)
{
    static const char *const cases[][3] = {
        {"bench.sleep_current=3uA", "power.deep_sleep", "too close"},
        {"bench.meter_range=1mA", "power.update_mean power.update_charge power.update_power",
         "overloaded"},
        {"bench.settling=0.6s", "power.deep_sleep", "not settled"},
    };
    for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
        g_autoptr(Outcome) run =
            command_expect(3, POWER " --panel e0266a146 --set %s", cases[i][0]);
        assert_ids(run, VERDICT_INCONCLUSIVE, cases[i][1]);
        assert_contains(run->output, cases[i][2]);
    }
}

static void a_longer_rest_settles_a_slow_current(void **state G_GNUC_UNUSED)
{
    g_autoptr(Outcome) run = command_expect(
        0, POWER " --panel e0266a146 --set bench.settling=0.6s --set meter.settle=6s");
    assert_verdict(run, "power.deep_sleep", "pass");
}

static void a_bypassed_meter_is_the_rigs_fault(void **state G_GNUC_UNUSED)
{
    g_autoptr(Outcome) run =
        command_expect(2, POWER " --panel ws-2in66b --set bench.fault=meter-bypassed");
    assert_contains(run->result->error, "in series");
}

static void a_runs_own_files_give_its_currents_again(void **state G_GNUC_UNUSED)
{
    g_autoptr(Outcome) run = command_expect(0, POWER " --panel ws-2in13b");
    g_autoptr(Outcome) again = command_expect(
        0, "check %s/capture.sr --current %s/readings.csv --panel ws-2in13b --no-report --out OUT",
        run->folder, run->folder);
    const char *const ids[] = {"power.update_mean", "power.standby", "power.deep_sleep"};
    for (size_t i = 0; i < G_N_ELEMENTS(ids); i++) {
        double first = outcome_check(run, ids[i])->worst;
        assert_near(outcome_check(again, ids[i])->worst, first, 0.005 * first);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(each_panel_gives_the_currents_that_the_bench_drew),
        cmocka_unit_test(each_limit_of_each_panel_can_fail),
        cmocka_unit_test(a_doubt_is_never_a_pass),
        cmocka_unit_test(a_longer_rest_settles_a_slow_current),
        cmocka_unit_test(a_bypassed_meter_is_the_rigs_fault),
        cmocka_unit_test(a_runs_own_files_give_its_currents_again),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
