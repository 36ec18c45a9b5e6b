/* The serial line's rate, the boot loader, and a target whose kernel has SCL and SDA. */
#include "harness/cli/tests/command.h"

#define TIMING "run " QUICK_BENCH " --panel ws-2in66b --suite timing --out OUT "

static void the_link_settles_on_the_fastest_rate_that_works(void **state G_GNUC_UNUSED)
{
    const char *const cases[][2] = {
        {"bench.seed=1", "921600 baud"},
        {"bench.max_baud=500000", "460800 baud"},
        {"bench.max_baud=115200", "115200 baud"},
        {"target.max_baud=300000", "250000 baud"},
    };
    for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
        g_autoptr(Outcome) run = command_expect(0, TIMING "--set %s", cases[i][0]);
        assert_string_equal(outcome_fact(run, "baud"), cases[i][1]);
    }
}

static void a_wrong_first_rate_is_named(void **state G_GNUC_UNUSED)
{
    g_autoptr(Outcome) run =
        command_expect(2, TIMING "--set target.baud=9600 --set target.start_timeout=0.5s");
    assert_contains(run->messages, "cannot greet the target");
}

static void the_boot_loader_is_entered_before_the_flash_command(void **state G_GNUC_UNUSED)
{
    g_autofree char *bench_state = testing_path("state");
    g_autoptr(Outcome) run = command_expect(
        0, TIMING "--set target.flash=true --set target.boot_loader=yes --set bench.state_file=%s",
        bench_state);
    assert_true(bench_state_has(bench_state, "boot_loader_visits = 1"));
}

static void doctor_finds_the_probes_of_a_spidev_target(void **state G_GNUC_UNUSED)
{
    static const char doctor[] = "doctor --rig virtual --panel ws-2in13b --set bench.target=spidev";
    g_autoptr(Outcome) sound = command_expect(0, "%s", doctor);
    const char *const cases[][2] = {
        {"swap-scl-sda", "Probe on SCL        swapped with SDA"},
        {"dead-probe-scl", "Probe on SCL        dead"},
        {"dead-probe-sda", "Probe on SDA        dead"},
        {"noisy-probe-scl", "Probe on SCL        noisy"},
    };
    for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
        g_autoptr(Outcome) visit =
            command_expect(2, "%s --set bench.fault=%s", doctor, cases[i][0]);
        assert_contains(visit->output, cases[i][1]);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_link_settles_on_the_fastest_rate_that_works),
        cmocka_unit_test(a_wrong_first_rate_is_named),
        cmocka_unit_test(the_boot_loader_is_entered_before_the_flash_command),
        cmocka_unit_test(doctor_finds_the_probes_of_a_spidev_target),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
