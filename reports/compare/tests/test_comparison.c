#include <math.h>
#include <string.h>

#include "harness/base/picture_png.h"
#include "harness/base/tests/testing.h"
#include "harness/result/judge.h"
#include "harness/store/json_text.h"
#include "harness/store/tests/sample.h"
#include "reports/compare/compare.h"
#include "reports/tests/markup.h"

static Result *blank_run(void)
{
    Result *result = result_new("run", "ws-2in66b", "A panel");
    result->suite = g_strdup("default");
    result->sampling = (Sampling){.samplerate_hz = 100000000, .wires = 4};
    result->words = 1;
    result->wire.awake_s = result->wire.upload_s = 1;
    return result;
}

typedef struct {
    const char *id, *unit;
    double min, max, uncertainty;
    double before, after; /* NAN is not measured */
    Trend trend;
    const char *says;
} Move;

static Result *run_with(const Move *move, double value)
{
    Result *result = blank_run();
    Figure figure = figure_blank(move->id, "A check", move->unit);
    figure.min = move->min;
    figure.max = move->max;
    Check *check = result_add_check(result, &figure);
    if (!isnan(value)) {
        judge_add(result, check, measurement_of_value(value, move->uncertainty, 0, NAN));
    }
    return result;
}

static void each_kind_of_move_has_its_trend(void **state)
{
    (void)state;
    static const Move moves[] = {
        {"write.cs_setup", "s", 60e-9, NAN, 10e-9, 250e-9, 230e-9, TREND_REGRESSED,
         "it fell from 250 ns to 230 ns (-8.0 %)"},
        {"write.cs_setup", "s", 60e-9, NAN, 10e-9, 250e-9, 300e-9, TREND_IMPROVED, "rose"},
        {"write.cs_setup", "s", 60e-9, NAN, 10e-9, 90e-9, 80e-9, TREND_UNCHANGED, ""},
        {"write.cs_setup", "s", 60e-9, NAN, 10e-9, 1000e-9, 950e-9, TREND_UNCHANGED, ""},
        {"write.cs_setup", "s", 60e-9, NAN, 10e-9, 72e-9, 68e-9, TREND_REGRESSED,
         "was pass, now inconclusive"},
        {"write.cs_setup", "s", 60e-9, NAN, 10e-9, 48e-9, 52e-9, TREND_UNCHANGED,
         "was fail, now inconclusive"},
        {"write.cs_setup", "s", 60e-9, NAN, 10e-9, 40e-9, 40e-9, TREND_UNCHANGED,
         "fail in both runs"},
        {"write.cs_setup", "s", 60e-9, NAN, 10e-9, 40e-9, 20e-9, TREND_REGRESSED, "fell"},
        {"write.cs_setup", "s", 60e-9, NAN, 10e-9, 250e-9, NAN, TREND_REGRESSED,
         "no longer measured"},
        {"write.cs_setup", "s", 60e-9, NAN, 10e-9, NAN, 250e-9, TREND_NEW, "now pass"},
        {"write.cs_setup", "s", 60e-9, NAN, 10e-9, NAN, 20e-9, TREND_REGRESSED, "now fail"},
        {"write.cs_setup", "s", 60e-9, NAN, 10e-9, NAN, NAN, TREND_SKIPPED, "neither"},
        {"protocol.reset_pulse", "s", 1e-3, 5e-3, 1e-8, 3e-3, 4e-3, TREND_REGRESSED, "rose"},
        {"protocol.reset_pulse", "s", 1e-3, 5e-3, 1e-8, 4e-3, 3e-3, TREND_IMPROVED, "fell"},
        {"protocol.reset_pulse", "s", NAN, NAN, 1e-8, 4e-3, 1e-3, TREND_UNCHANGED, ""},
        {"refresh.full", "s", NAN, NAN, 1e-8, 6, 7, TREND_REGRESSED, "rose"},
        {"power.deep_sleep", "A", NAN, NAN, 0.1e-6, 1e-6, 1.3e-6, TREND_REGRESSED, "rose"},
        {"power.deep_sleep", "A", NAN, 5e-6, 0.1e-6, 1e-6, 1.15e-6, TREND_UNCHANGED, ""},
    };
    for (const Move *move = moves; move < moves + G_N_ELEMENTS(moves); move++) {
        g_autoptr(Result) baseline = run_with(move, move->before);
        g_autoptr(Result) run = run_with(move, move->after);
        g_autoptr(Comparison) comparison = comparison_new(baseline, run, NULL);
        const CheckChange *change = comparison_check_at(comparison, 0);
        assert_contains(change->reason, move->says);
        assert_string_equal(trend_name(change->trend), trend_name(move->trend));
        assert_int_equal(comparison->verdict == VERDICT_FAIL, move->trend == TREND_REGRESSED);
        assert_int_equal(comparison->verdict == VERDICT_INCONCLUSIVE,
                         move->trend == TREND_NEW || move->trend == TREND_SKIPPED);
    }
}

static const Move SHORTER = {"write.cs_setup", "s",    60e-9,           NAN, 10e-9,
                             250e-9,           230e-9, TREND_REGRESSED, ""};

/* 700 intervals at the limit's guard band, of which `shorter` are seen as 60 ns and not 70. */
static Result *run_at_the_guard_band(uint64_t shorter)
{
    Result *result = run_with(&SHORTER, shorter ? 60e-9 : 70e-9);
    Check *check = result_check(result, SHORTER.id);
    const Bin bins[] = {{60e-9, shorter}, {70e-9, 700 - shorter}};
    g_array_append_vals(check->histogram, bins + !shorter, shorter ? 2 : 1);
    check->count = 700;
    check->mean = 70e-9 - 10e-9 * (double)shorter / 700;
    return result;
}

static void a_verdict_flipped_by_one_stray_sample_is_no_regression(void **state G_GNUC_UNUSED)
{
    g_autoptr(Result) baseline = run_at_the_guard_band(0);
    g_autoptr(Result) stray = run_at_the_guard_band(2);
    g_autoptr(Comparison) same = comparison_new(baseline, stray, NULL);
    assert_int_equal(same->verdict, VERDICT_PASS);
    assert_contains(comparison_check_at(same, 0)->reason, "now inconclusive, but only by");
    /* 2 ns is within the tolerance, but the mean shows that it is real. */
    g_autoptr(Result) moved = run_at_the_guard_band(140);
    g_autoptr(Comparison) worse = comparison_new(baseline, moved, NULL);
    assert_int_equal(worse->verdict, VERDICT_FAIL);
}

static void a_check_that_is_gone_has_regressed(void **state)
{
    (void)state;
    g_autoptr(Result) baseline = run_with(&SHORTER, SHORTER.before);
    g_autoptr(Result) run = blank_run();
    g_autoptr(Comparison) comparison = comparison_new(baseline, run, NULL);
    assert_string_equal(comparison->reason, "Got worse: write.cs_setup.");
}

static Tolerances *tolerances_of(const char *text, GError **error)
{
    g_autofree char *path = testing_write("tolerances.ini", text, -1);
    return tolerances_load(path, error);
}

static void the_nearest_tolerance_counts(void **state)
{
    (void)state;
    static const struct {
        const char *text;
        Verdict verdict;
    } files[] = {
        {"[tolerances]\npower.* = 50 %", VERDICT_FAIL},
        {"[tolerances]\ndefault = 10%", VERDICT_PASS},
        {"[tolerances]\ndefault = 10 %\nwrite.* = 7,5 %", VERDICT_FAIL},
        {"\ufeffOurs\r\n[Tolerances]\r\nwrite.* = 1 %\r\nWrite.CS_Setup = 25 ns ; why\r\n",
         VERDICT_PASS},
    };
    g_autoptr(Result) baseline = run_with(&SHORTER, SHORTER.before);
    g_autoptr(Result) run = run_with(&SHORTER, SHORTER.after);
    for (size_t i = 0; i < G_N_ELEMENTS(files); i++) {
        g_autoptr(GError) error = NULL;
        g_autoptr(Tolerances) tolerances = tolerances_of(files[i].text, &error);
        assert_no_error(error);
        g_autoptr(Comparison) comparison = comparison_new(baseline, run, tolerances);
        assert_int_equal(comparison->verdict, files[i].verdict);
    }
}

static void a_doubtful_tolerance_is_refused(void **state)
{
    (void)state;
    static const char *const files[][2] = {
        {"[limits]\ndefault = 1 %", "no [tolerances] section"},
        {"[tolerances]\nwrite.cs_stup = 1 %", "write.cs_stup"},
        {"[tolerances]\nwrite.cs_setup = 5", "or an amount in s"},
        {"[tolerances]\ndefault = 5 ns", "give a percentage"},
        {"[tolerances]\nwrite.cs_setup = 5 uA", "write.cs_setup"},
        {"[tolerances]\ndefault = -5 %", "default"},
    };
    for (size_t i = 0; i < G_N_ELEMENTS(files); i++) {
        g_autoptr(GError) error = NULL;
        assert_null(tolerances_of(files[i][0], &error));
        assert_error_says(&error, files[i][1]);
    }
}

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
    g_autoptr(Result) baseline = run_with(&SHORTER, SHORTER.before);
    g_autoptr(Result) run = run_with(&SHORTER, SHORTER.before);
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
    g_autoptr(Result) baseline = run_with(&SHORTER, SHORTER.before);
    g_autoptr(Result) run = run_with(&SHORTER, SHORTER.before);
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
    g_autoptr(Result) baseline = blank_run();
    g_autoptr(Result) run = blank_run();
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
        cmocka_unit_test(each_kind_of_move_has_its_trend),
        cmocka_unit_test(a_verdict_flipped_by_one_stray_sample_is_no_regression),
        cmocka_unit_test(a_check_that_is_gone_has_regressed),
        cmocka_unit_test(the_nearest_tolerance_counts),
        cmocka_unit_test(a_doubtful_tolerance_is_refused),
        cmocka_unit_test(unlike_runs_never_pass),
        cmocka_unit_test(changes_on_the_wire_are_told_but_are_no_regression),
        cmocka_unit_test(steps_beyond_a_shortened_list_are_not_called_added),
        cmocka_unit_test(every_report_names_the_regressions_and_keeps_text_as_text),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
