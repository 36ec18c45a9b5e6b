/* The selftest suite: good panels pass, and each test has a fault of the bench that fails it. */
#include <string.h>

#include "harness/cli/tests/command.h"
#include "harness/profile/profile.h"

#define RUN "run " QUICK_BENCH " --suite selftest --out OUT"
#define WHOLE_RIG                                                                                  \
    " --set bench.supply=yes --set supply.level_shifted=yes --set rig.room_temperature=23degC"

static void every_good_panel_passes_unharmed(void **state G_GNUC_UNUSED)
{
    g_auto(GStrv) panels = profile_builtin_ids();
    for (char **panel = panels; *panel; panel++) {
        g_autofree char *bench_state = testing_path("state");
        g_autoptr(Outcome) run =
            command_expect(0, RUN " --panel %s --set bench.state_file=%s", *panel, bench_state);
        assert_verdict(run, "selftest.status", "pass");
        assert_verdict(run, "selftest.deaf", "pass");
        assert_verdict(run, "selftest.soft_reset", "pass");
        assert_verdict(run, "selftest.otp", "pass");
        assert_verdict(run, "selftest.supply_low", "skipped");
        assert_verdict(run, "selftest.sensor_error", "skipped");
        assert_true(bench_state_has(bench_state, "refreshes = 0"));
        assert_left_asleep(bench_state);
    }
}

static void a_supply_and_a_thermometer_show_the_rest(void **state G_GNUC_UNUSED)
{
    g_autoptr(Outcome) run = command_expect(0, RUN WHOLE_RIG " --panel ws-2in66b");
    assert_verdict(run, "selftest.supply_low", "pass");
    assert_verdict(run, "selftest.sensor_error", "pass");
    assert_contains(outcome_check(run, "selftest.glass")->note, "does not offer it");
}

static void each_fault_fails_its_own_test_alone(void **state G_GNUC_UNUSED)
{
    static const struct {
        const char *fault, *panel, *failed;
    } cases[] = {
        {"no-high-voltage", "ws-2in66b", "selftest.high_voltage"},
        {"no-high-voltage", "e0266a146", "selftest.high_voltage"},
        {"false-low-supply", "ws-13in3k", "selftest.supply_normal"},
        {"false-low-supply", "ws-2in13b", "selftest.supply_normal"},
        {"blind-supply-detector", "ws-2in66b", "selftest.supply_low"},
        {"blind-supply-detector", "gdew027w3", "selftest.supply_low"},
        {"wrong-sensor", "ws-2in66b", "selftest.sensor selftest.sensor_error"},
        {"wrong-sensor", "e0266a146", "selftest.sensor"},
        {"stuck-status", "ws-2in66b", "selftest.status"},
        {"stuck-status", "gdew027w3", "selftest.status"},
        {"stuck-data-flag", "e0266a146", "selftest.data_flag"},
        {"hears-without-cs", "ws-2in66b", "selftest.deaf"},
        {"hears-without-cs", "e0266a146", "selftest.deaf"},
        {"hears-without-cs", "gdew027w3", "selftest.deaf"},
        {"reset-ignored", "ws-2in66b", "selftest.soft_reset"},
        {"reset-ignored", "gdew027w3", "selftest.soft_reset"},
        {"cracked-glass", "e0266a146", "selftest.glass"},
        {"bad-crc", "e0266a146", "selftest.crc"},
        {"blank-otp", "ws-2in13b", "selftest.otp"},
        {"weak-otp", "ws-2in66b", "selftest.otp"},
        {"weak-otp", "e0266a146", "selftest.otp"},
    };
    for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
        g_autofree char *bench_state = testing_path("state");
        g_autoptr(Outcome) run = command_expect(
            1, RUN WHOLE_RIG " --panel %s --set bench.fault=%s --set bench.state_file=%s",
            cases[i].panel, cases[i].fault, bench_state);
        g_autofree char *failed = outcome_ids(run, VERDICT_FAIL);
        assert_string_equal(failed, cases[i].failed);
        assert_unharmed(bench_state);
    }
}

static void a_sensor_is_held_to_the_thermometer(void **state G_GNUC_UNUSED)
{
    g_autoptr(Outcome) run =
        command_expect(1, RUN " --panel ws-2in66b --set rig.room_temperature=28degC");
    g_autofree char *failed = outcome_ids(run, VERDICT_FAIL);
    assert_string_equal(failed, "selftest.sensor_error");
}

static void a_supply_that_is_low_is_no_fault_of_the_detector(void **state G_GNUC_UNUSED)
{
    g_autoptr(Outcome) run =
        command_expect(0, RUN WHOLE_RIG " --panel ws-2in66b --set rig.supply_voltage=2.4V");
    assert_verdict(run, "selftest.supply_normal", "skipped");
}

static void a_rig_that_cannot_read_shows_nothing(void **state G_GNUC_UNUSED)
{
    g_autoptr(Outcome) run = command_expect(3, RUN " --panel ws-2in66b --set spi.read_back=no");
    assert_verdict(run, "selftest.otp", "skipped");
    assert_contains(outcome_check(run, "selftest.otp")->note, "cannot read the data line back");
}

static void a_rig_fault_fails_no_self_test(void **state G_GNUC_UNUSED)
{
    static const char *const faults[] = {"dead", "target-gone", "target-reset", "supply-trips",
                                         "serial-noise"};
    for (size_t i = 0; i < G_N_ELEMENTS(faults); i++) {
        for (int at_ms = 500; at_ms <= 1300; at_ms += 800) {
            g_autoptr(Outcome) run = command_start(
                RUN WHOLE_RIG " --panel ws-2in13b --set bench.fault=%s --set bench.fault_at=%dms",
                faults[i], at_ms);
            command_finish(run);
            assert_true(run->status == 0 || run->status == 2);
        }
    }
}

static void a_lot_of_mixed_otps_is_flagged(void **state G_GNUC_UNUSED)
{
    g_autofree char *results = testing_path("results");
    g_autofree char *first = testing_write("first", "A1\n", -1);
    g_autofree char *second = testing_write("second", "A2\n", -1);
    static const char lot[] =
        "lot run --rig virtual --panel ws-2in13b --suite selftest --lot L --size 2 --no-report";
    g_autoptr(Outcome) alike = command_expect(3, "%s --results %s <%s", lot, results, first);
    assert_null(strstr(alike->output, "is mixed"));
    g_autoptr(Outcome) mixed =
        command_expect(0, "%s --results %s --set bench.fault=other-otp <%s", lot, results, second);
    assert_contains(mixed->output, "OTP hash is mixed");
}

static void busy_that_falls_in_deep_sleep_warns(void **state G_GNUC_UNUSED)
{
    g_autoptr(Outcome) run =
        command_expect(0, RUN " --panel ws-2in66b --set bench.fault=busy-low-in-sleep");
    assert_verdict(run, "protocol.busy_in_sleep", "warn");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_good_panel_passes_unharmed),
        cmocka_unit_test(a_supply_and_a_thermometer_show_the_rest),
        cmocka_unit_test(each_fault_fails_its_own_test_alone),
        cmocka_unit_test(a_sensor_is_held_to_the_thermometer),
        cmocka_unit_test(a_supply_that_is_low_is_no_fault_of_the_detector),
        cmocka_unit_test(a_rig_that_cannot_read_shows_nothing),
        cmocka_unit_test(a_rig_fault_fails_no_self_test),
        cmocka_unit_test(a_lot_of_mixed_otps_is_flagged),
        cmocka_unit_test(busy_that_falls_in_deep_sleep_warns),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
