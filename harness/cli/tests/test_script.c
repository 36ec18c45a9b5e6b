/* What a script can do on the bench, and what becomes of its checks. */
#include <math.h>

#include "harness/cli/tests/scripted.h"

static void the_windows_example_is_judged_stored_and_judged_again(void **state G_GNUC_UNUSED)
{
    g_autofree char *bench_state = testing_path("state");
    g_autofree char *limits = testing_write(
        "house.ini", "[protocol.partial_refreshes]\nmax = 10\n[mine.sleep]\nmin = 100 nA\n", -1);
    g_autoptr(Outcome) run = command_expect(
        0,
        "run --rig virtual --panel gdew027w3 --set meter.readings=8 --out OUT --suite " EXAMPLES
        "windows.lua --limits %s --set bench.state_file=%s",
        limits, bench_state);
    assert_left_asleep(bench_state);
    const Check *time = outcome_check(run, "mine.window_time");
    assert_int_equal(time->count, 10);
    assert_near(time->worst, outcome_check(run, "refresh.partial")->worst, 0);
    assert_near(time->uncertainty, 10e-9, 1e-12);
    assert_string_equal(time->figure.source, "windows.lua, line 9");
    const Check *sleep = outcome_check(run, "mine.sleep");
    assert_near(sleep->worst, outcome_check(run, "power.deep_sleep")->worst, 0);
    assert_true(sleep->uncertainty > 0 && sleep->figure.min == 100e-9 && sleep->figure.max == 2e-6);
    assert_verdict(run, "picture.match", "pass");
    assert_verdict(run, "protocol.partial_refreshes", "pass");
    /* The last proves the meter, and leaves the picture as it was. */
    assert_int_equal(run->result->pictures->len, 12);
    const Shown *last = &g_array_index(run->result->pictures, Shown, 11);
    assert_true(!last->partial && g_bytes_equal(last->png, last[-1].png));

    g_autofree char *kept = outcome_file(run, "windows.lua");
    g_autofree char *original = testing_read(EXAMPLES "windows.lua");
    assert_string_equal(kept, original);
    g_autofree char *junit = outcome_file(run, "junit.xml");
    assert_contains(junit, "mine.window_time");
    g_autofree char *html = outcome_file(run, "report.html");
    assert_contains(html,
                    "House limit from house.ini; the script sets ≤ 2 µA: windows.lua, line 12");

    g_autofree char *tighter =
        testing_write("tighter.ini",
                      "[mine.window_time]\nmax = 0.1\n[protocol.partial_refreshes]\nmax = 9\n", -1);
    g_autoptr(Outcome) again =
        command_expect(1, "report %s --limits %s --no-report --out OUT", run->folder, tighter);
    g_autofree char *failed = outcome_ids(again, VERDICT_FAIL);
    assert_string_equal(failed, "protocol.partial_refreshes mine.window_time");
    assert_true(isnan(outcome_check(again, "mine.sleep")->figure.min));
    g_autofree char *kept_again = outcome_file(again, "windows.lua");
    assert_string_equal(kept_again, original);
    g_autofree char *misspelt = testing_write("misspelt.ini", "[mine.slep]\nmax = 1 uA\n", -1);
    g_autoptr(Outcome) unmade =
        command_expect(3, "report %s --limits %s --no-report --out OUT", run->folder, misspelt);
    assert_contains(unmade->output, "not measured: mine.slep");
}

static void the_battery_example_shows_a_leak_to_compare_and_history(void **state G_GNUC_UNUSED)
{
    g_autoptr(Outcome) good = command_expect(0, SCRIPTED_RUN EXAMPLES "battery.lua");
    double charge = outcome_check(good, "power.update_charge")->worst;
    double asleep = outcome_check(good, "power.deep_sleep")->worst;
    assert_near(outcome_check(good, "mine.mean_current")->worst, charge / 3600 + asleep, 1e-12);
    assert_near(outcome_check(good, "mine.update_energy")->worst, 3.3 * charge, 1e-9);
    assert_string_equal(outcome_check(good, "mine.update_energy")->figure.unit, "J");
    assert_contains(good->messages, "An update takes  about ");
    /* The script's own last refresh has proved the meter. */
    assert_int_equal(good->result->pictures->len, 3);

    g_autofree char *tolerances =
        testing_write("tolerances.ini", "[tolerances]\nmine.mean_current = 1 uA\n", -1);
    g_autoptr(Outcome) leaky = command_expect(
        1,
        SCRIPTED_RUN EXAMPLES "battery.lua --set bench.fault=leaky --set bench.update_current=9mA "
                              "--baseline %s --tolerances %s",
        good->folder, tolerances);
    assert_verdict(leaky, "mine.mean_current", "pass");
    assert_contains(leaky->output, "mine.mean_current, mine.update_energy.");
    g_autoptr(Outcome) history = command_expect(
        0, "history %s --suite battery.lua --check mine.mean_current --out OUT", leaky->folder);
    assert_contains(history->output, "mine.mean_current");
}

static void the_inspection_example_takes_and_records_answers(void **state G_GNUC_UNUSED)
{
    g_autofree char *answers = testing_write("answers", "Y\r\nperhaps\nno\nyes\n<b>KL</b>", -1);
    g_autoptr(Outcome) run = command_expect(1, SCRIPTED_RUN EXAMPLES "inspection.lua <%s", answers);
    g_autofree char *failed = outcome_ids(run, VERDICT_FAIL);
    assert_string_equal(failed, "mine.even_white");
    assert_verdict(run, "mine.room", "pass");
    assert_verdict(run, "mine.sharp", "pass");
    assert_string_equal(outcome_fact(run, "script_5"), "<b>KL</b>");
    assert_contains(run->messages, "Is every line sharp? [y/n]");
    g_autofree char *kept = outcome_file(run, "lines.png");
    assert_contains(kept, "PNG");
    assert_true(g_array_index(run->result->pictures, Shown, 2).pixels[COLOUR_BLACK] > 2000);
}

static void plain_values_meet_the_one_judge(void **state G_GNUC_UNUSED)
{
    g_autofree char *script = scripted_write(
        "assert(rig.serial == 'A7' and rig.lot == nil and rig.cycle == 1 and rig.has_meter)\n"
        "local p = rig.panel\n"
        "assert(p.id == 'ws-2in13-v4' and p.width == 122 and p.height == 250 and p.colours == 2 "
        "and p.partial)\n"
        "rig.record('User ID', #rig.read('user_id'))\n"
        "for _, ms in ipairs{ 12, 31, 7 } do rig.check{ id = 'acme.worst', value = ms, unit = "
        "'ms', max = 30 } end\n"
        "rig.check{ id = 'acme.near', value = '3.29 V', uncertainty = '20 mV', max = 3.3 }\n"
        "rig.check{ id = 'acme.below', value = -5, min = '-10 degC', title = '<i>\\27</i>' }\n"
        "rig.check{ id = 'acme.noted', value = 3 }\n"
        "rig.check{ id = 'acme.housed', value = '4 %' }\n");
    g_autofree char *limits = testing_write(
        "house.ini", "[acme.housed]\nmin = -5 %\nmax = 5 %\n[acme.never]\nmax = 1\n", -1);
    g_autoptr(Outcome) run =
        command_expect(1, SCRIPTED_RUN "%s --serial A7 --limits %s", script, limits);
    assert_verdict(run, "acme.worst", "fail");
    assert_near(outcome_check(run, "acme.worst")->worst, 0.031, 1e-12);
    assert_int_equal(outcome_check(run, "acme.worst")->violations, 1);
    assert_verdict(run, "acme.near", "inconclusive");
    assert_verdict(run, "acme.below", "pass");
    assert_string_equal(outcome_check(run, "acme.below")->figure.title, "<i>\uFFFD</i>");
    assert_verdict(run, "acme.noted", "info");
    assert_verdict(run, "acme.housed", "pass");
    assert_true(outcome_check(run, "acme.never")->promised);
    assert_verdict(run, "acme.never", "skipped");
    assert_string_equal(outcome_fact(run, "script_1"), "10");

    /* Without a script, such a section is more likely a slip. */
    g_autoptr(Outcome) built_in = command_expect(2, SCRIPTED_RUN "smoke --limits %s", limits);
    assert_contains(built_in->messages, "acme.housed: no such figure");
}

static void a_script_that_tests_nothing_does_not_pass(void **state G_GNUC_UNUSED)
{
    g_autofree char *script =
        scripted_write("rig.step('Nothing') rig.check{ id = 'mine.noted', value = 1 }");
    g_autoptr(Outcome) run = command_expect(3, SCRIPTED_RUN "%s", script);
    assert_contains(run->output, "Show a picture with rig.show, or give a rig.check a limit.");
}

static void windows_lie_over_the_glass_also_after_sleep(void **state G_GNUC_UNUSED)
{
    g_autofree char *script = scripted_write(
        "rig.show('black', { x = 3, y = 5, width = 10, height = 10 })\n"
        "rig.sleep() rig.sleep() rig.power_off()\n"
        "rig.show('black', { x = 112, y = 240, partial = true })\n"
        "rig.show('whole.png', { y = 100, width = 8, height = 4, partial = true })\n");
    g_autoptr(Picture) black = picture_new(122, 250, COLOUR_BLACK);
    scripted_write_picture(script, "whole.png", black);
    g_autoptr(Outcome) run = command_expect(0, SCRIPTED_RUN "%s", script);
    g_autofree char *warned = outcome_ids(run, VERDICT_WARN);
    assert_string_equal(warned, "");
    static const uint64_t blacks[] = {100, 200, 232};
    for (guint i = 0; i < G_N_ELEMENTS(blacks); i++) {
        assert_int_equal(g_array_index(run->result->pictures, Shown, i).pixels[COLOUR_BLACK],
                         blacks[i]);
    }
}

static void each_reading_of_one_rest_stands_by_itself(void **state G_GNUC_UNUSED)
{
    g_autofree char *script = scripted_write(
        "rig.check{ id = 'mine.set_up', value = rig.current(), min = '5 uA' }\n"
        "rig.show('white') rig.wait(1.2)\n"
        "local window = rig.show('checker', { width = 64, height = 64, partial = true, metered = "
        "true })\n"
        "rig.check{ id = 'mine.window', value = window.current, min = '1 mA' }\n"
        "rig.sleep()\n"
        "local first = rig.current()\n"
        "rig.wait('2 s')\n"
        "local second = rig.current()\n"
        "rig.check{ id = 'mine.drift', value = second - first, min = '-3 uA', max = '3 uA' }\n"
        "rig.check{ id = 'mine.estimate', value = second.estimate, unit = 'A' }\n");
    static const char *const meters[] = {"34465a", "ppk2"};
    for (size_t i = 0; i < G_N_ELEMENTS(meters); i++) {
        g_autoptr(Outcome) run =
            command_expect(0,
                           SCRIPTED_RUN "%s --set bench.meter=%s --set bench.refresh_time=5s --set "
                                        "bench.busy_load=buffered --set bench.sleep_current=4uA",
                           script, meters[i]);
        const Check *sleep = outcome_check(run, "power.deep_sleep");
        assert_int_equal(sleep->count, 2);
        assert_null(sleep->note);
        assert_true(outcome_check(run, "mine.drift")->uncertainty > 1.5 * sleep->uncertainty);
        assert_near(outcome_check(run, "mine.estimate")->worst, 4e-6, 0.5e-6);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_windows_example_is_judged_stored_and_judged_again),
        cmocka_unit_test(the_battery_example_shows_a_leak_to_compare_and_history),
        cmocka_unit_test(the_inspection_example_takes_and_records_answers),
        cmocka_unit_test(plain_values_meet_the_one_judge),
        cmocka_unit_test(a_script_that_tests_nothing_does_not_pass),
        cmocka_unit_test(windows_lie_over_the_glass_also_after_sleep),
        cmocka_unit_test(each_reading_of_one_rest_stands_by_itself),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
