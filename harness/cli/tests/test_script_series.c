/* A script in a lot, a soak and a temperature sweep. */
#include <string.h>

#include "harness/cli/tests/scripted.h"
#include "reports/characterize/cycle_table.h"

#define LOT                                                                                        \
    "lot run " SCRIPTED_BENCH                                                                      \
    "--no-report --lot L --size 2 --handler true --results %s --serials %s --suite %s"

static void an_edited_picture_makes_another_suite_of_a_lots_script(void **state G_GNUC_UNUSED)
{
    g_autofree char *script =
        scripted_write("rig.check{ id = 'acme.number', value = tonumber(rig.serial), max = 5 }\n"
                       "if rig.lot ~= 'L' then rig.show('logo.png') end");
    g_autoptr(Picture) logo = picture_new(8, 8, COLOUR_BLACK);
    scripted_write_picture(script, "logo.png", logo);
    g_autofree char *results = testing_path("results");
    g_autofree char *first = testing_write("serials", "1\n", -1);
    g_autofree char *second = testing_write("serials", "2\n", -1);
    g_autofree char *both = testing_write("serials", "1\n2\n", -1);
    g_autoptr(Outcome) begun = command_expect(3, LOT, results, first, script);

    logo->pixels[0] = COLOUR_WHITE;
    scripted_write_picture(script, "logo.png", logo);
    g_autoptr(Outcome) edited = command_expect(3, LOT, results, second, script);
    assert_contains(edited->output, "to be tested again: 1.");
    g_autoptr(Outcome) mixed =
        command_expect(3, "lot report %s --lot L --size 2 --no-report", results);
    assert_contains(mixed->output, "No one suite was run");

    g_autoptr(Outcome) whole = command_expect(0, LOT, results, both, script);
    assert_null(strstr(whole->messages, "Testing 2"));
    assert_contains(whole->output, "acme.number");
    g_autofree char *limits = testing_write("house.ini", "[acme.number]\nmax = 1\n", -1);
    g_autoptr(Outcome) tighter =
        command_expect(1, "lot report %s --lot L --size 2 --limits %s --out OUT", results, limits);
    g_autofree char *html = outcome_file(tighter, "report.html");
    assert_contains(html, "acme.number");
}

static void a_scripts_error_stops_a_lot_at_once(void **state G_GNUC_UNUSED)
{
    g_autofree char *script = scripted_write("error('mine')");
    g_autofree char *results = testing_path("results");
    g_autofree char *serials = testing_write("serials", "1\n2\n", -1);
    g_autoptr(Outcome) run = command_expect(2, LOT, results, serials, script);
    assert_contains(run->messages, "my.lua, line 1: mine");
    assert_null(strstr(run->messages, "Testing 2"));
}

static void
a_soak_keeps_its_own_values_and_resumes_only_with_the_same_script(void **state G_GNUC_UNUSED)
{
    static const char text[] =
        "assert(rig.cycle < 5, 'enough')\n"
        "rig.check{ id = 'mine.cycle', title = 'Number', value = rig.cycle - 2, "
        "unit = 'ms', max = 9 }\n";
    g_autofree char *script = scripted_write(text);
    g_autoptr(Outcome) begun = command_expect(
        0, "soak " SCRIPTED_BENCH "--interval 2s --duration 1s --no-report --out OUT --suite %s",
        script);
    g_autoptr(Outcome) resumed =
        command_expect(2, "soak " SCRIPTED_BENCH "--interval 2s --duration 1h --out %s --suite %s",
                       begun->folder, script);
    assert_contains(resumed->messages, "my.lua, line 1: enough");
    g_autofree char *table = g_build_filename(begun->folder, "soak.csv", NULL);
    g_autoptr(GArray) cycles = cycle_table_load(table, NULL);
    assert_int_equal(cycles->len, 4);
    Figure figure = figure_blank("mine.cycle", "", "s");
    for (guint i = 0; i < cycles->len; i++) {
        assert_near(cycle_value(&g_array_index(cycles, Cycle, i), &figure), 0.001 * i - 0.001,
                    1e-12);
    }
    g_autofree char *html = outcome_file(begun, "report.html");
    assert_contains(html, "Number, ≤ 9 ms.");
    assert_true(g_regex_match_simple("interval: [23][.0-9]* ms ± ", html, 0, 0));
    g_autofree char *kept = outcome_file(begun, "my.lua");
    assert_string_equal(kept, text);

    g_autofree char *other = scripted_write("rig.check{ id = 'mine.cycle', value = true }");
    g_autoptr(Outcome) edited =
        command_expect(2, "soak " SCRIPTED_BENCH "--interval 2s --duration 1h --out %s --suite %s",
                       begun->folder, other);
    assert_contains(edited->messages, "whose script_sha256 is");
    g_autoptr(Outcome) without = command_expect(
        2, "soak " SCRIPTED_BENCH "--interval 2s --duration 1h --out %s", begun->folder);
    assert_contains(without->messages, "whose suite is 'my.lua', not ''");
}

static void a_scripts_limit_holds_at_every_temperature(void **state G_GNUC_UNUSED)
{
    g_autofree char *script = scripted_write("rig.check{ id = 'mine.time', title = 'My time', "
                                             "value = rig.show('white').time, max = 1.2 }");
    g_autoptr(Outcome) run = command_expect(
        1,
        "temperature " SCRIPTED_BENCH
        "--panel ws-2in66b --set bench.supply=yes --points 25,10 --out OUT --suite %s",
        script);
    assert_contains(run->output, "At 10 °C: Failed: mine.time.");
    g_autofree char *table = outcome_file(run, "temperature.csv");
    assert_contains(table, ",mine.time [s]");
    g_autofree char *html = outcome_file(run, "report.html");
    assert_contains(html, "My time. The script");
    g_autofree char *kept = outcome_file(run, "my.lua");
    assert_contains(kept, "rig.check");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(an_edited_picture_makes_another_suite_of_a_lots_script),
        cmocka_unit_test(a_scripts_error_stops_a_lot_at_once),
        cmocka_unit_test(a_soak_keeps_its_own_values_and_resumes_only_with_the_same_script),
        cmocka_unit_test(a_scripts_limit_holds_at_every_temperature),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
