#include <string.h>

#include "harness/base/tests/testing.h"
#include "harness/history/tests/past.h"
#include "harness/result/judge.h"
#include "harness/store/tests/sample.h"
#include "reports/history/views.h"
#include "reports/tests/markup.h"

static char *page_of(const char *results, HistoryAxis over)
{
    g_autoptr(History) history = history_load(results, &(HistoryQuery){.checks = SETUP}, NULL);
    g_autofree char *beside = g_build_filename(results, "plots", NULL);
    g_autoptr(GError) error = NULL;
    char *html = history_html(history, &(HistoryView){over, false, true, results, beside}, &error);
    assert_no_error(error);
    return html;
}

static void panels_and_simulated_runs_get_figures_of_their_own(void **state G_GNUC_UNUSED)
{
    g_autofree char *results = past_three_runs();
    Result *real = past_run(4, "v9");
    real->simulated = false;
    past_save(results, "real", real);
    Result *other = past_run(5, "v9");
    past_replace(&other->panel, "gdew027w3");
    past_save(results, "other", other);
    Result *broken = past_run(6, "v9");
    result_set_error(broken, "the analyser is gone");
    past_save(results, "broken", broken);
    Result *repeat = past_run(3, "v9");
    result_add_fact(repeat, "judged_again", "Judged again", "from a");
    past_save(results, "0 again", repeat);
    g_autofree char *html = page_of(results, OVER_TIME);
    assert_xpath(html, "concat(//h2[1], '|', //h2[2], '|', //h2[3])",
                 "ws-2in66b|gdew027w3, simulated|ws-2in66b, simulated");
    assert_xpath(html, "string((//figcaption)[1])",
                 "write.cs_setup in 1 of 1 runs, by time (UTC).");
    assert_xpath(html, "string((//figcaption)[3])",
                 "write.cs_setup in 3 of 3 runs, by time (UTC). (Simulated.)");
    assert_contains(html, "1 that ended in an error, and 1 that only judge");
    assert_xpath(html, "count(//a[@href='../0%20again/result.json'])", "1");
}

static void revisions_keep_the_order_of_their_first_runs(void **state G_GNUC_UNUSED)
{
    g_autofree char *results = past_three_runs();
    Result *tighter = past_run(4, "0123456789abcdef0123456789abcdef01234567-dirty");
    result_check(tighter, "write.cs_setup")->figure.min = 80e-9;
    past_save(results, "d", tighter);
    g_autofree char *html = page_of(results, OVER_REVISION);
    const char *first = strstr(html, ">v9<");
    const char *second = strstr(html, ">v10<");
    const char *third = strstr(html, ">0123456789-dirty<");
    assert_true(first && first < second && second < third && third < strstr(html, "</svg>"));
    assert_contains(html, "min 80 ns");
    assert_contains(html, "some runs were judged by others");
}

static void marks_that_coincide_are_drawn_once(void **state G_GNUC_UNUSED)
{
    g_autofree char *results = past_three_runs();
    g_autoptr(History) history = history_load(results, &(HistoryQuery){.checks = SETUP}, NULL);
    for (int i = 0; i < 2000; i++) {
        HistoryRun copy = g_array_index(history->runs, HistoryRun, 2);
        g_array_ref(copy.values);
        g_array_append_val(history->runs, copy);
    }
    g_autofree char *html =
        history_html(history, &(HistoryView){OVER_TIME, false, true, results, results}, NULL);
    assert_contains(html, "in 2003 of 2003 runs");
    /* Three dots, a square around each, and the key's dot. */
    assert_xpath(html, "count(//*[local-name() = 'use'][@color])", "7");
}

static void users_text_stays_text(void **state G_GNUC_UNUSED)
{
    g_autofree char *results = testing_path("results");
    Result *result = past_run(1, "=1+1");
    past_replace(&result->lot, SAMPLE_AWKWARD_TEXT);
    past_replace(&result->serial, "\033[2J");
    result_add_fact(result, "rig", "Rig", "%s", SAMPLE_AWKWARD_TEXT);
    past_save(results, "javascript:\"<b>", result);
    g_autofree char *html = page_of(results, OVER_LOT);
    assert_xpath(html, "string(//tbody/tr/td[5])", SAMPLE_AWKWARD_TEXT);
    assert_xpath(html, "string(//td/a/@href)", "../javascript%3A%22%3Cb%3E/result.json");
    g_autoptr(History) history = history_load(results, &(HistoryQuery){.checks = SETUP}, NULL);
    g_autofree char *csv = history_values_csv(history);
    assert_contains(csv, "\r\nwrite.cs_setup,fail,s,1e-09,1e-08,2.4e-07,6e-08,,,41,1,");
    assert_contains(csv, ",'=1+1,");
    assert_true(g_str_has_suffix(csv, ",true,fail\r\n"));
    g_autofree char *terminal = history_terminal(history, true);
    assert_contains(terminal, "ws-2in66b (simulated)  write.cs_setup  1 ± 10 ns");
    assert_null(strchr(terminal, '\033'));
}

static void the_page_names_what_was_left_out(void **state G_GNUC_UNUSED)
{
    g_autofree char *results = past_three_runs();
    Result *timeless = past_run(5, "v9");
    past_replace(&timeless->started, "yesterday");
    past_save(results, "e", timeless);
    g_autofree char *html = page_of(results, OVER_TIME);
    assert_contains(html, "yesterday");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(panels_and_simulated_runs_get_figures_of_their_own),
        cmocka_unit_test(revisions_keep_the_order_of_their_first_runs),
        cmocka_unit_test(marks_that_coincide_are_drawn_once),
        cmocka_unit_test(users_text_stays_text),
        cmocka_unit_test(the_page_names_what_was_left_out),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
