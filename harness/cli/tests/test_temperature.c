#include <math.h>

#include "harness/cli/tests/command.h"
#include "reports/characterize/cycle_table.h"

#define SWEEP                                                                                      \
    "temperature --rig virtual --panel ws-2in66b --out OUT --set bench.supply=yes "                \
    "--set bench.refresh_time=1.5s --set meter.readings=8"

static GArray *cycles_of(const Outcome *outcome, guint count)
{
    g_autofree char *path = g_build_filename(outcome->folder, "temperature.csv", NULL);
    GArray *cycles = cycle_table_load(path, NULL);
    assert_non_null(cycles);
    assert_int_equal(cycles->len, count);
    return cycles;
}

static void the_cold_slows_the_refresh(void **state G_GNUC_UNUSED)
{
    g_autoptr(Outcome) run = command_expect(0, SWEEP " --points 10,40");
    g_autoptr(GArray) cycles = cycles_of(run, 2);
    for (guint i = 0; i < cycles->len; i++) {
        const Cycle *cycle = &g_array_index(cycles, Cycle, i);
        assert_near(cycle->sensor_c, i ? 40 : 10, 1);
        /* The bench's own law. */
        assert_near(cycle->values[0], 1.5 * exp((23 - cycle->chamber_c) / 45), 0.02);
        assert_near(cycle->values[2], cycle->values[0] * cycle->values[1], 1e-4);
    }
    g_autofree char *html = outcome_file(run, "report.html");
    assert_contains(html, "<svg");
    assert_contains(html, "Measured at 40 °C, but the datasheet states its figures at 23 °C");
}

static void a_leak_fails_only_where_the_sheet_states_its_limit(void **state G_GNUC_UNUSED)
{
    g_autoptr(Outcome) run =
        command_expect(1, SWEEP " --no-report --points 40,23 --set bench.sleep_current=9uA");
    g_autoptr(GArray) cycles = cycles_of(run, 2);
    assert_int_equal(g_array_index(cycles, Cycle, 0).verdict, VERDICT_INCONCLUSIVE);
    assert_contains(g_array_index(cycles, Cycle, 0).reason, "past the datasheet's limit");
    assert_contains(g_array_index(cycles, Cycle, 1).reason, "power.deep_sleep");
}

static void a_chamber_that_does_nothing_is_caught_and_set_back(void **state G_GNUC_UNUSED)
{
    g_autofree char *orders = testing_path("orders");
    g_autoptr(Outcome) run = command_expect(
        2,
        SWEEP " --no-report --points 24,40 --set 'chamber.command=echo {temperature} >>%s' "
              "--set chamber.settle_timeout=1min",
        orders);
    assert_contains(run->messages, "set to 40 °C, but after 60 s the panel's sensor reads 23 °C");
    g_autoptr(GArray) kept = cycles_of(run, 1);
    g_autofree char *ordered = testing_read(orders);
    assert_string_equal(ordered, "24\n40\n23\n");
}

static void without_a_witness_nothing_passes(void **state G_GNUC_UNUSED)
{
    g_autoptr(Outcome) run =
        command_expect(3, SWEEP " --no-report --points 40 --set spi.read_back=no");
    assert_contains(run->output, "nothing shows its temperature");
}

static void bad_requests_are_refused(void **state G_GNUC_UNUSED)
{
    const char *const cases[][2] = {
        {"--points 20,60", "60 °C is outside the 10 to 40 °C"},
        {"--points=", "--points takes 1 to 100 values"},
        {"--set bench.supply=no", "has no chamber"},
        {"--set chamber.command=true", "write {temperature}"},
        {"--set 'chamber.command=false {temperature}'", "sets the chamber exited with 1: false 10"},
    };
    for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
        g_autoptr(Outcome) run = command_expect(2, SWEEP " --no-report %s", cases[i][0]);
        assert_contains(run->messages, cases[i][1]);
    }
}

static void a_point_near_the_sheets_temperature_counts_as_it(void **state G_GNUC_UNUSED)
{
    outcome_free(
        command_expect(1, SWEEP " --no-report --points 25 --set bench.sleep_current=13uA"));
}

static void house_limits_hold_at_every_point_under_their_own_name(void **state G_GNUC_UNUSED)
{
    g_autofree char *limits = testing_write("house.ini", "[power.deep_sleep]\nmax = 0.2 uA\n", -1);
    g_autoptr(Outcome) run = command_expect(1, SWEEP " --points 40 --limits %s", limits);
    assert_contains(run->output, "fail (simulated): At 40 °C");
    assert_contains(run->output, "past the house limit");
    g_autofree char *html = outcome_file(run, "report.html");
    assert_contains(html, "The house limit, ≤ 200 nA, holds at every point");
}

static void a_refresh_that_the_cold_slows_past_its_limit_warns(void **state G_GNUC_UNUSED)
{
    g_autoptr(Outcome) run = command_expect(
        0, SWEEP " --no-report --panel ws-2in13b --points 0 --set bench.refresh_time=12s");
    assert_contains(run->output, "0 °C: warn");
    assert_contains(run->output, "refresh.full is 20.9");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_cold_slows_the_refresh),
        cmocka_unit_test(a_leak_fails_only_where_the_sheet_states_its_limit),
        cmocka_unit_test(a_chamber_that_does_nothing_is_caught_and_set_back),
        cmocka_unit_test(without_a_witness_nothing_passes),
        cmocka_unit_test(bad_requests_are_refused),
        cmocka_unit_test(a_point_near_the_sheets_temperature_counts_as_it),
        cmocka_unit_test(house_limits_hold_at_every_point_under_their_own_name),
        cmocka_unit_test(a_refresh_that_the_cold_slows_past_its_limit_warns),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
