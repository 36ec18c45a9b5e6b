#include <string.h>

#include "harness/base/picture_png.h"
#include "harness/base/tests/testing.h"
#include "harness/compare/tests/moves.h"
#include "harness/result/judge.h"
#include "harness/store/json_text.h"
#include "harness/store/tests/sample.h"
#include "reports/compare/compare.h"
#include "reports/tests/markup.h"

static void assert_not_compared(const Result *baseline, const Result *run, Verdict verdict,
                                const char *says)
{
    g_autoptr(Comparison) comparison = comparison_new(baseline, run, NULL);
    assert_int_equal(comparison->verdict, verdict);
    assert_int_equal(comparison->counts[TREND_SKIPPED], comparison->checks->len);
    char *documents[] = {compare_junit(comparison), compare_json(comparison),
                         compare_markdown(comparison), compare_terminal(comparison),
                         compare_html(comparison, NULL)};
    assert_xpath(documents[0], "count(//error)", "1");
    for (size_t i = 0; i < G_N_ELEMENTS(documents); i++) {
        assert_contains(documents[i], says);
        g_free(documents[i]);
    }
}

static void unlike_runs_never_pass(void **state)
{
    (void)state;
    g_autoptr(Result) baseline = moves_run(&SHORTER, SHORTER.before);
    g_autoptr(Result) run = moves_run(&SHORTER, SHORTER.before);
    run->simulated = true;
    assert_not_compared(baseline, run, VERDICT_INCONCLUSIVE,
                        "the rig is real in the baseline and simulated in the run");
    run->sampling.samplerate_hz = 24000000;
    assert_not_compared(baseline, run, VERDICT_INCONCLUSIVE,
                        "100 MS/s in the baseline and 24 MS/s in the run");
    g_clear_pointer(&run->suite, g_free);
    assert_not_compared(baseline, run, VERDICT_INCONCLUSIVE,
                        "the suite is default in the baseline and none");
    run->panel[0] = 'x';
    assert_not_compared(baseline, run, VERDICT_INCONCLUSIVE, "the panel is ws-2in66b");
    result_set_error(run, "the analyser is gone");
    assert_not_compared(baseline, run, VERDICT_ERROR,
                        "the run ended in an error: the analyser is gone");
    assert_not_compared(run, baseline, VERDICT_ERROR, "the baseline ended in an error");
}

/* `steps` is "command:data:repeats,...", where the command 71 is a read. */
static void set_steps(Result *result, const char *steps)
{
    g_auto(GStrv) each = g_strsplit(steps, ",", -1);
    for (char **text = each; *text; text++) {
        g_auto(GStrv) parts = g_strsplit(*text, ":", 3);
        WireStep step = {g_strdup(parts[0]), g_strdup(parts[1]), g_str_equal(parts[0], "71"),
                         parts[2] ? *parts[2] - '0' : 1};
        g_array_append_val(result->wire.steps, step);
    }
}

static void add_picture(Result *result, int black_rows)
{
    g_autoptr(Picture) picture = picture_new(20, 10, COLOUR_WHITE);
    picture_fill(picture, 0, 0, 20, black_rows, COLOUR_BLACK);
    Shown shown = {.png = picture_to_png(picture)};
    g_array_append_val(result->pictures, shown);
}

static void changes_on_the_wire_are_told_but_are_no_regression(void **state)
{
    (void)state;
    g_autoptr(Result) baseline = moves_run(&SHORTER, SHORTER.before);
    g_autoptr(Result) run = moves_run(&SHORTER, SHORTER.before);
    set_steps(baseline, "12:,18:80,22:B1,22:F7,71::3,20:,7F:");
    set_steps(run, "12:,3C:05,18:48,22:F7,71::9,20:,7F::2,10:01");
    add_picture(baseline, 1);
    add_picture(baseline, 1);
    add_picture(run, 1);
    add_picture(run, 3);
    add_picture(run, 3);
    run->wire.upload_s = 0.5;
    g_autoptr(Comparison) comparison = comparison_new(baseline, run, NULL);
    assert_int_equal(comparison->verdict, VERDICT_PASS);
    g_autofree char *text = compare_terminal(comparison);
    assert_contains(text, "  Upload time: 1 s → 500 ms (-50.0 %)\n"
                          "  Awake time: 1 s → 1 s\n"
                          "  Commands: 5 changes\n"
                          "  Step 2, added: 3C (05)\n"
                          "  Step 3, changed: 18 (80 → 48)\n"
                          "  Step 4, dropped: 22 (B1)\n"
                          "  Step 7, changed: 7F (no data → no data, 2 times)\n"
                          "  Step 8, added: 10 (01)\n"
                          "  Picture 2: 40 pixels differ\n"
                          "  Picture 3: the baseline has no such refresh\n");
    g_autofree char *json = compare_json(comparison);
    g_autoptr(json_t) root = json_loads(json, 0, NULL);
    assert_int_equal(json_array_size(json_object_get(json_object_get(root, "wire"), "commands")),
                     5);
    assert_contains(json, "\"differing_pixels\": 40");
}

static void steps_beyond_a_shortened_list_are_not_called_added(void **state)
{
    (void)state;
    g_autoptr(Result) baseline = moves_blank_run();
    g_autoptr(Result) run = moves_blank_run();
    set_steps(baseline, "12:,18:80,11:03");
    set_steps(run, "12:,11:03,20:");
    baseline->wire.left_out = 1;
    g_autoptr(Comparison) comparison = comparison_new(baseline, run, NULL);
    assert_int_equal(comparison->steps->len, 1);
    assert_contains(comparison->notes->pdata[0], "Only the first");
}

static void every_report_names_the_regressions_and_keeps_text_as_text(void **state)
{
    (void)state;
    g_autoptr(Result) baseline = sample_passing_result();
    g_autoptr(Result) run = sample_result();
    g_free(run->serial);
    run->serial = g_strdup(SAMPLE_AWKWARD_TEXT "|\n\033[2J");
    g_autoptr(Comparison) comparison = comparison_new(baseline, run, NULL);
    assert_contains(comparison->reason, "write.cs_setup");
    g_autofree char *regressed = g_strdup_printf("%u", comparison->counts[TREND_REGRESSED]);

    g_autofree char *junit = compare_junit(comparison);
    assert_xpath(junit, "count(//failure)", regressed);
    g_autoptr(GError) error = NULL;
    g_autofree char *html = compare_html(comparison, &error);
    assert_no_error(error);
    assert_xpath(html, "count(//*[@class='card fail whole'])", regressed);
    assert_null(strstr(html, "<b>'"));
    g_autofree char *markdown = compare_markdown(comparison);
    assert_contains(markdown, "| write.cs_setup | **regressed** |");
    assert_contains(markdown, "\\<b\\>'\"\\`exit\\`");
    assert_null(strstr(markdown, "@x"));
    g_autofree char *terminal = compare_terminal(comparison);
    assert_contains(terminal, "REGRESSED (simulated).");
    assert_null(strchr(terminal, '\033'));
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(unlike_runs_never_pass),
        cmocka_unit_test(changes_on_the_wire_are_told_but_are_no_regression),
        cmocka_unit_test(steps_beyond_a_shortened_list_are_not_called_added),
        cmocka_unit_test(every_report_names_the_regressions_and_keeps_text_as_text),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
