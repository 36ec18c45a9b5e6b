/* A room, a supply or a meter that is not fit for the test. */
#include "harness/cli/tests/command.h"

#define RUN "run " QUICK_BENCH " --suite power --out OUT"
#define STAYS_ON " --panel ws-2in66b --set bench.supply=yes --set bench.fault=supply-stays-on"

static void
a_room_or_supply_out_of_range_is_a_rig_fault_before_any_refresh(void **state G_GNUC_UNUSED)
{
    static const char *const cases[][2] = {
        {"ws-2in66b --set bench.temperature=70degC", "sensor reads 70 °C, outside the 10 to 40 °C"},
        {"ws-2in13b --set bench.temperature=-10degC", "sensor reads -10 °C"},
        {"ws-2in66b --set rig.supply_voltage=5V", "5 V is outside the 2.2 to 3.7 V"},
        {"ws-2in66b --set rig.supply_voltage=1.8V --set bench.supply=yes", "1.8 V is outside"},
    };
    for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
        g_autoptr(Outcome) run = command_expect(2, RUN " --panel %s", cases[i][0]);
        assert_contains(run->result->error, cases[i][1]);
        assert_int_equal(outcome_check(run, "refresh.full")->count, 0);
    }
    outcome_free(command_expect(
        0, "run " QUICK_BENCH
           " --suite smoke --out OUT --panel ws-2in66b --set bench.temperature=40degC"));
}

static void house_limits_only_narrow_what_protects_the_panel(void **state G_GNUC_UNUSED)
{
    static const struct {
        const char *text, *says;
    } cases[] = {{"[supply.voltage]\nmax = 6 V\n", "not widen"},
                 {"[temperature.operating]\nmin = -20 degC\n", "not widen"},
                 {"[supply.voltage]\nmax = 2.8 V\n", "outside the 2.2 to 2.8 V"}};
    for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
        g_autofree char *limits = testing_write("house.ini", cases[i].text, -1);
        g_autoptr(Outcome) run = command_expect(2, RUN " --panel ws-2in66b --limits %s", limits);
        assert_contains(run->result ? run->result->error : run->messages, cases[i].says);
    }
}

static void an_overload_never_passes_whatever_figure_the_panel_has(void **state G_GNUC_UNUSED)
{
    static const char *const panels[] = {"ws-2in66b", "gdew027w3", "ws-2in13b"};
    for (size_t i = 0; i < G_N_ELEMENTS(panels); i++) {
        g_autoptr(Outcome) run = command_expect(
            3, RUN " --panel %s --set bench.update_current=900mA --set bench.meter_range=100mA",
            panels[i]);
        assert_contains(outcome_check(run, "power.update_mean")->note, "overloaded");
    }
}

static void a_sheet_that_contradicts_itself_warns_with_both_figures(void **state G_GNUC_UNUSED)
{
    g_autoptr(Outcome) run =
        command_expect(0, RUN " --panel ws-2in13b --set bench.standby_current=35uA");
    assert_verdict(run, "power.standby", "warn");
    assert_contains(outcome_check(run, "power.standby")->note, "at most 5 µA");
    assert_contains(outcome_check(run, "power.standby")->note, "typically 35 µA");
}

static void a_supply_that_stays_on_is_an_error_of_every_command(void **state G_GNUC_UNUSED)
{
    g_autoptr(Outcome) run = command_expect(2, RUN STAYS_ON);
    assert_contains(run->result->error, "may still be on");
    g_autofree char *junit = outcome_file(run, "junit.xml");
    assert_contains(junit, "<error");
    static const char *const commands[] = {
        "temperature --points 23 --out OUT " QUICK_BENCH,
        "soak --duration 1s --out OUT " QUICK_BENCH,
        "shmoo --voltages 3 --out OUT " QUICK_BENCH,
        "doctor --rig virtual",
    };
    for (size_t i = 0; i < G_N_ELEMENTS(commands); i++) {
        g_autoptr(Outcome) other = command_expect(2, "%s" STAYS_ON, commands[i]);
        g_autofree char *told = g_strconcat(other->output, other->messages, NULL);
        assert_contains(told, "may still be on");
    }
    g_autofree char *list = testing_write("list", "A1\n", -1);
    g_autoptr(Outcome) lot = command_expect(
        2,
        "lot run --lot L --size 1 --suite timing --serials %s --results OUT " QUICK_BENCH STAYS_ON,
        list);
    outcome_free(
        command_expect(3, "lot report %s --lot L --size 1 --no-report --out OUT", lot->folder));
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_room_or_supply_out_of_range_is_a_rig_fault_before_any_refresh),
        cmocka_unit_test(house_limits_only_narrow_what_protects_the_panel),
        cmocka_unit_test(an_overload_never_passes_whatever_figure_the_panel_has),
        cmocka_unit_test(a_sheet_that_contradicts_itself_warns_with_both_figures),
        cmocka_unit_test(a_supply_that_stays_on_is_an_error_of_every_command),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
