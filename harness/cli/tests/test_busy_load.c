/* A sleeping SSD panel drives BUSY high from the metered supply, and so feeds the probes on it. */
#include "harness/cli/tests/command.h"

#define POWER "run " QUICK_BENCH " --panel ws-2in66b --suite power --out OUT "

static void a_good_panel_never_fails_and_a_leaky_one_never_passes(void **state G_GNUC_UNUSED)
{
    const struct {
        const char *settings;
        int good, leaky;
    } cases[] = {
        {"bench.busy_load=buffered", 0, 1},
        {"bench.busy_load=250kohm", 0, 1},
        {"bench.busy_load=1.5Mohm --set bench.meter=ppk2", 0, 1},
        {"bench.busy_load=250kohm --set bench.meter=ppk2", 0, 1},
        {"bench.busy_load=50kohm --set rig.busy_load_tolerance=10%", 3, 3},
        {"bench.busy_load=250kohm --set rig.busy_load=", 3, 3},
        {"bench.busy_load=buffered --set rig.busy_load=", 0, 3},
    };
    for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
        g_autoptr(Outcome) good = command_expect(
            cases[i].good, POWER "--set bench.sleep_current=1uA --set %s", cases[i].settings);
        g_autoptr(Outcome) leaky = command_expect(
            cases[i].leaky, POWER "--set bench.sleep_current=9uA --set %s", cases[i].settings);
        if (cases[i].leaky == 3) {
            assert_contains(leaky->output, "74LVC1G17");
        } else {
            const Check *check = outcome_check(leaky, "power.deep_sleep");
            assert_near(check->worst, 9e-6, check->uncertainty);
        }
    }
}

static void a_leak_that_no_probe_explains_fails_with_the_load_unstated(void **state G_GNUC_UNUSED)
{
    g_autoptr(Outcome) run =
        command_expect(1, POWER "--set rig.busy_load= --set bench.sleep_current=300uA");
    assert_verdict(run, "power.deep_sleep", "fail");
}

static void a_load_that_is_stated_but_absent_passes_nothing(void **state G_GNUC_UNUSED)
{
    g_autoptr(Outcome) run = command_expect(
        3, POWER
        "--set bench.busy_load=buffered --set rig.busy_load=250kohm --set bench.sleep_current=7uA");
    assert_verdict(run, "power.deep_sleep", "inconclusive");
}

static void doctor_says_when_the_load_hides_the_limit(void **state G_GNUC_UNUSED)
{
    static const char doctor[] = "doctor --rig virtual --panel ws-2in66b";
    g_autoptr(Outcome) loaded = command_expect(
        3, "%s --set bench.busy_load=100kohm --set rig.busy_load_tolerance=10%%", doctor);
    assert_contains(loaded->output, "Put a buffer on BUSY");
    assert_contains(loaded->output, "to pass it needs a PPK2");
    g_autoptr(Outcome) unstated =
        command_expect(0, "%s --set rig.busy_load= --set bench.meter=ppk2", doctor);
    assert_contains(unstated->output, "cannot fail: state rig.busy_load");
    assert_null(g_strrstr(unstated->output, "needs a PPK2"));
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_good_panel_never_fails_and_a_leaky_one_never_passes),
        cmocka_unit_test(a_leak_that_no_probe_explains_fails_with_the_load_unstated),
        cmocka_unit_test(a_load_that_is_stated_but_absent_passes_nothing),
        cmocka_unit_test(doctor_says_when_the_load_hides_the_limit),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
