#include <glib/gstdio.h>
#include <math.h>
#include <string.h>

#include "harness/base/tests/testing.h"
#include "harness/store/tests/sample.h"
#include "reports/csv.h"
#include "reports/reports.h"
#include "reports/tests/markup.h"

#define SVG "*[local-name() = 'svg']"

static char *draw(const Result *result)
{
    GError *error = NULL;
    char *html = report_html(result, &error);
    assert_no_error(error);
    return html;
}

static void failures_come_first_with_their_evidence(void **state)
{
    (void)state;
    g_autoptr(Result) result = sample_result();
    g_autofree char *html = draw(result);
    assert_xpath(html, "string(//p[@class = 'word'])", "FAIL simulated");
    assert_xpath(html, "normalize-space(//nav)",
                 "Failures Undecided Warnings Margins Checks Not measured Timeline Current "
                 "Pictures Record How verdicts are reached");
    assert_xpath(html, "count(//section[1]//" SVG ")", "2");
    assert_xpath(html, "count(//" SVG ")", "6");
    assert_xpath(html, "count(//figure[" SVG "][not(contains(figcaption, 'Simulated'))])", "0");
    assert_xpath(html, "count(//@src[starts-with(., 'data:image/png')])", "2");
    assert_xpath(html, "count(//@src | //link | //script | //a[not(starts-with(@href, '#'))])",
                 "2");
    assert_xpath(html, "count(//a[not(substring(@href, 2) = //@id)])", "0");
    assert_xpath(html, "count(//*[@id = preceding::*/@id])", "0");
    assert_xpath(html, "string(//mark)", "> 2.500000 10 Deep sleep");
    const char *const parts[] = {"Worst 30 ± 10 ns against ≥ 60 ns, margin -30 ns",
                                 "6.4.4 (the controller&apos;s datasheet)",
                                 "Wait longer after CS falls.",
                                 "House limit from tight.ini; the datasheet sets ≤ 5 µA",
                                 "warn (typ.)",
                                 ">min 60 ns<",
                                 ">30 ns<",
                                 ">1. show bars<",
                                 ">≥ 7 s<",
                                 "Overloads, drawn at the top: 1.",
                                 "17 pixels are not",
                                 "BeagleLogic at 100 MS/s"};
    for (size_t i = 0; i < G_N_ELEMENTS(parts); i++) {
        assert_contains(html, parts[i]);
    }
}

static void a_failure_says_whose_it_is_and_shows_its_readings(void **state G_GNUC_UNUSED)
{
    g_autoptr(Result) result = sample_result();
    Check *sleep = result_check(result, "power.deep_sleep");
    sleep->verdict = VERDICT_FAIL;
    sleep->at = 24;
    result_add_fact(result, "supply_voltage", "Supply voltage", "3 V");
    g_array_append_val(result->spans, ((Span){SPAN_FULL_REFRESH, 31, 50, false, 0}));
    g_autofree char *html = draw(result);
#define CARD(id) "//section[.//h3/@id = 'check-" id "']"
    assert_xpath(html, "contains(" CARD("write.cs_setup") ", 'no fault of the panel')", "true");
    assert_xpath(html, "contains(" CARD("power.deep_sleep") ", 'no fault of the panel')", "false");
    assert_xpath(html, "contains(" CARD("power.deep_sleep") ", 'supply 3 V')", "true");
    /* The readings of 24 s to 29.5 s. */
    assert_xpath(html, "count(" CARD("power.deep_sleep") "//*[local-name() = 'use'][@color])",
                 "12");
    assert_xpath(html, "count(" CARD("refresh.full") "//*[local-name() = 'use'][@color])", "2");
}

static void a_real_pass_is_not_called_simulated(void **state)
{
    (void)state;
    g_autoptr(Result) result = sample_passing_result();
    result->simulated = false;
    char *const documents[] = {draw(result), report_terminal(result, false)};
    for (size_t i = 0; i < G_N_ELEMENTS(documents); i++) {
        g_autofree char *document = documents[i];
        assert_contains(document, "PASS");
        assert_null(strstr(document, "imulated."));
        assert_null(strstr(document, "simulated)"));
    }
}

static void a_rig_fault_is_no_verdict_on_the_panel(void **state)
{
    (void)state;
    g_autoptr(Result) result = sample_result();
    result_set_error(result, "the analyser lost 512 samples");
    g_autofree char *html = draw(result);
    assert_xpath(html, "string(//p[@class = 'word']/text())", "NO VERDICT ON THE PANEL");
    assert_xpath(html, "count(//*[contains(@class, 'fail') or contains(@class, 'pass')])", "0");
    assert_contains(html, "lost 512 samples");
    g_autofree char *junit = report_junit(result);
    assert_xpath(junit, "concat(count(//failure), count(//error), //error/@type)", "01rig fault");
}

static void junit_says_all_in_the_text_and_never_passes_a_doubt(void **state)
{
    (void)state;
    g_autoptr(Result) result = sample_result();
    g_autofree char *junit = report_junit(result);
    assert_xpath(junit, "concat(//@tests, //@failures, //@errors, //@skipped)", "7211");
    assert_xpath(junit, "concat(count(//testcase), count(//failure), count(//error))", "721");
    assert_xpath(junit, "string(//@classname)", "epdhil.ws-2in66b.default.A17.simulated");
    assert_xpath(junit, "string(//testcase[error/@type = 'inconclusive']/@name)", "write.clock");
    assert_xpath(junit, "count(//failure[contains(., '30 ± 10') and contains(@message, '60 ns')])",
                 "1");

    g_autoptr(Result) silent = sample_passing_result();
    silent->words = 0;
    g_autofree char *no_words = report_junit(silent);
    assert_xpath(no_words, "string(//error)", "The capture holds no whole SPI word.");
    result_check(silent, "read.clock")->promised = true;
    g_autofree char *promise = report_junit(silent);
    assert_xpath(promise, "string(//testcase[error]/@name)", "read.clock");
}

static void the_terminal_shows_limit_worst_margin_and_verdict(void **state)
{
    (void)state;
    g_autoptr(Result) result = sample_result();
    g_autofree char *text = report_terminal(result, false);
    assert_true(g_regex_match_simple("write.cs_setup +tCSSU +≥ 60 ns +30 ± 10 ns +-30 ns +fail\n",
                                     text, 0, 0));
    assert_contains(text, "house ≤ 3 µA");
    assert_contains(text, "read.clock: nothing was read");
    assert_contains(text, "FAIL (simulated)");
    assert_null(strchr(text, '\033'));
    g_autofree char *coloured = report_terminal(result, true);
    assert_contains(coloured, "\033[1;31mfail");
}

static void users_text_stays_text(void **state)
{
    (void)state;
    const char *awkward = SAMPLE_AWKWARD_TEXT;
    g_autoptr(Result) result = sample_result();
    char **texts[] = {&result->serial, &result->panel_name,
                      &g_array_index(result->steps, Step, 0).name};
    for (size_t i = 0; i < G_N_ELEMENTS(texts); i++) {
        g_free(*texts[i]);
        *texts[i] = g_strdup(awkward);
    }
    result_check(result, "write.cs_setup")->figure.symbol = "\n\001\033[2J\xff'\nquit";
    g_autofree char *html = draw(result);
    assert_xpath(html, "string(//h1)", awkward);
    assert_xpath(html, "normalize-space(//" SVG "//*[starts-with(text(), '1. <')])",
                 "1. " SAMPLE_AWKWARD_TEXT);
    g_autofree char *junit = report_junit(result);
    assert_xpath(junit, "string(//property[@name = 'serial']/@value)", awkward);
    g_autofree char *terminal = report_terminal(result, false);
    assert_null(strchr(terminal, '\033'));

    g_autoptr(GString) csv = g_string_new(NULL);
    csv_add_text(csv, " =1+1");
    csv_add_text(csv, "a\"b,\nc");
    csv_add_number(csv, -6e-8);
    csv_add_number(csv, NAN);
    csv_end_row(csv);
    assert_string_equal(csv->str, "' =1+1,\"a\"\"b, c\",-6e-08,\r\n");
}

static double odd_number(GRand *random)
{
    static const double numbers[] = {0, NAN, INFINITY, -INFINITY, 1e-300, 1e300, -1, 6e-8, 1, 3e9};
    return numbers[g_rand_int_range(random, 0, G_N_ELEMENTS(numbers))];
}

static void any_numbers_can_be_drawn(void **state)
{
    (void)state;
    g_autoptr(GRand) random = g_rand_new_with_seed(3);
    for (int round = 0; round < 15; round++) {
        g_autoptr(Result) result = sample_result();
        Check *check = result->checks->pdata[round % 2];
        g_array_set_size(result->readings, 1 + round % 3);
        double *const numbers[] = {&check->worst,
                                   &check->uncertainty,
                                   &check->figure.min,
                                   &check->figure.max,
                                   &check->excerpt.from,
                                   &g_array_index(check->histogram, Bin, 0).value,
                                   &g_array_index(result->spans, Span, 0).to,
                                   &g_array_index(result->readings, Reading, 0).at,
                                   &g_array_index(result->readings, Reading, 0).amperes};
        for (size_t i = 0; i < G_N_ELEMENTS(numbers); i++) {
            *numbers[i] = g_rand_boolean(random) ? odd_number(random) : *numbers[i];
        }
        g_autofree char *html = draw(result);
        assert_xpath(html, "count(//" SVG ") >= 5", "true");
    }
}

static void a_missing_or_broken_gnuplot_loses_no_measurement(void **state)
{
    (void)state;
    g_autofree char *usual = g_strdup(g_getenv("PATH"));
    g_autofree char *programs = testing_path("bin");
    g_autofree char *program = g_build_filename(programs, "gnuplot", NULL);
    g_mkdir(programs, 0777);
    static const char *const cases[][2] = {{NULL, "gnuplot-nox"},
                                           {"#!/bin/sh\necho no svg >&2; exit 1", "failed: no svg"},
                                           {"#!/bin/sh\n", "drew 0 of 6 figures"}};
    for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
        assert_true(!cases[i][0] || (g_file_set_contents(program, cases[i][0], -1, NULL) &&
                                     g_chmod(program, 0755) == 0));
        g_autoptr(Result) result = sample_result();
        g_autofree char *path = testing_path("run");
        g_autoptr(RunFolder) folder = run_folder_begin(path, "panel", NULL, NULL);
        GError *error = NULL;
        g_setenv("PATH", programs, TRUE);
        bool saved = report_save(result, folder, true, &error);
        g_setenv("PATH", usual, TRUE);
        assert_false(saved);
        assert_contains(error->message, "All but report.html is saved");
        assert_error_says(&error, cases[i][1]);
        g_autoptr(Result) loaded = result_load(path, NULL);
        assert_non_null(loaded);
    }
    GError *error = NULL;
    assert_null(gnuplot_run("pause 100", 50, &error));
    assert_error_says(&error, "did not finish");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(failures_come_first_with_their_evidence),
        cmocka_unit_test(a_failure_says_whose_it_is_and_shows_its_readings),
        cmocka_unit_test(a_real_pass_is_not_called_simulated),
        cmocka_unit_test(a_rig_fault_is_no_verdict_on_the_panel),
        cmocka_unit_test(junit_says_all_in_the_text_and_never_passes_a_doubt),
        cmocka_unit_test(the_terminal_shows_limit_worst_margin_and_verdict),
        cmocka_unit_test(users_text_stays_text),
        cmocka_unit_test(any_numbers_can_be_drawn),
        cmocka_unit_test(a_missing_or_broken_gnuplot_loses_no_measurement),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
