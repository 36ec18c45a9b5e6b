#include "harness/compare/comparison.h"
#include "harness/protocol/tests/script.h"
#include "harness/store/baseline.h"

#define SSD(drive) SSD1680_SETUP drive SSD1680_PLANES "22 C7; 20; busy 15s;"
#define UC(drive) UC8151_SETUP drive UC8151_UPDATE

static Result *judge(const char *panel, const char *script)
{
    Result *result = script_judge(panel, script);
    result->words = 1;
    return result;
}

/* The notes, a line each. The baseline goes through its file, which does not name the controller.
 */
static char *notes_on(const char *panel, const char *controller, const char *before,
                      const char *after)
{
    g_autoptr(Result) first = judge(panel, before);
    g_autofree char *text = baseline_text(first);
    g_autofree char *path = testing_write("baseline.json", text, -1);
    g_autoptr(Result) baseline = baseline_load(path, NULL);
    g_autoptr(Result) run = judge(panel, after);
    if (controller) {
        result_add_fact(run, "controller", "Controller", "%s", controller);
    }
    g_autoptr(Comparison) comparison = comparison_new(baseline, run, NULL);
    GString *notes = g_string_new(NULL);
    for (guint i = 0; i < comparison->notes->len; i++) {
        const char *note = comparison->notes->pdata[i];
        if (g_str_has_prefix(note, "A ")) {
            g_string_append_printf(notes, "%s\n", note);
        }
    }
    return g_string_free(notes, FALSE);
}

static void one_changed_byte_of_a_table_is_named(void **state G_GNUC_UNUSED)
{
    g_autofree char *notes =
        notes_on("ws-2in66b", "SSD1680", SSD("32 11*153;"), SSD("32 11*100 12 11*52;"));
    assert_true(g_regex_match_simple(
        "^A waveform table changed: 32 Write waveform was 153 bytes, checksum \\w{8}, "
        "and is now 153 bytes, checksum \\w{8}\\.\n$",
        notes, 0, 0));
}

static void a_voltage_is_given_in_words_where_the_controller_is_known(void **state G_GNUC_UNUSED)
{
    g_autofree char *notes = notes_on("ws-2in13b", "UC8151", UC("82 12;"), UC("82 1C;"));
    assert_string_equal(notes, "A voltage register changed: 82 VCOM DC setting was 12 (-1000 mV), "
                               "and is now 1C (-1500 mV).\n");
    g_autofree char *bare = notes_on("ws-2in13b", NULL, UC("82 12;"), UC("82 1C;"));
    assert_string_equal(bare,
                        "A voltage register changed: 82 VCOM DC setting was 12, and is now 1C.\n");
}

static void what_is_added_or_dropped_is_named_too(void **state G_GNUC_UNUSED)
{
    g_autofree char *notes = notes_on("ws-2in66b", NULL, SSD("2C 36;"), SSD("03 15;"));
    assert_string_equal(
        notes, "A voltage register changed: 03 Gate driving voltage was not sent, and is now 15.\n"
               "A voltage register changed: 2C Write VCOM was 36, and is now not sent.\n");
}

static void more_updates_and_other_commands_are_no_such_change(void **state G_GNUC_UNUSED)
{
    g_autofree char *notes = notes_on("ws-2in66b", "SSD1680", SSD("32 11*153; 2C 36; 3C 05;"),
                                      SSD("2C 36; 32 11*153; 3C 80;") SSD("32 11*153; 2C 36;"));
    assert_string_equal(notes, "");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(one_changed_byte_of_a_table_is_named),
        cmocka_unit_test(a_voltage_is_given_in_words_where_the_controller_is_known),
        cmocka_unit_test(what_is_added_or_dropped_is_named_too),
        cmocka_unit_test(more_updates_and_other_commands_are_no_such_change),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
