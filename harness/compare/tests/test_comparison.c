#include "harness/base/tests/testing.h"
#include "harness/compare/tests/moves.h"
#include "harness/result/judge.h"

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
        g_autoptr(Result) baseline = moves_run(move, move->before);
        g_autoptr(Result) run = moves_run(move, move->after);
        g_autoptr(Comparison) comparison = comparison_new(baseline, run, NULL);
        const CheckChange *change = comparison_check_at(comparison, 0);
        assert_contains(change->reason, move->says);
        assert_string_equal(trend_name(change->trend), trend_name(move->trend));
        assert_int_equal(comparison->verdict == VERDICT_FAIL, move->trend == TREND_REGRESSED);
        assert_int_equal(comparison->verdict == VERDICT_INCONCLUSIVE,
                         move->trend == TREND_NEW || move->trend == TREND_SKIPPED);
    }
}

/* 700 intervals at the limit's guard band, of which `shorter` are seen as 60 ns and not 70. */
static Result *run_at_the_guard_band(uint64_t shorter)
{
    Result *result = moves_run(&SHORTER, shorter ? 60e-9 : 70e-9);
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
    g_autoptr(Result) baseline = moves_run(&SHORTER, SHORTER.before);
    g_autoptr(Result) run = moves_blank_run();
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
    g_autoptr(Result) baseline = moves_run(&SHORTER, SHORTER.before);
    g_autoptr(Result) run = moves_run(&SHORTER, SHORTER.after);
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

static void a_rule_that_the_baseline_never_had_regresses_only_by_failing(void **state G_GNUC_UNUSED)
{
    for (Breach breach = BREACH_MINOR; breach <= BREACH_FULL; breach++) {
        g_autoptr(Result) baseline = moves_blank_run();
        g_autoptr(Result) run = moves_blank_run();
        Figure figure = figure_of("protocol.window");
        judge_add(run, result_add_check(run, &figure), measurement_of_occasion(breach, 0));
        g_autoptr(Comparison) comparison = comparison_new(baseline, run, NULL);
        assert_int_equal(comparison->counts[TREND_REGRESSED], breach == BREACH_FULL);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(each_kind_of_move_has_its_trend),
        cmocka_unit_test(a_verdict_flipped_by_one_stray_sample_is_no_regression),
        cmocka_unit_test(a_check_that_is_gone_has_regressed),
        cmocka_unit_test(the_nearest_tolerance_counts),
        cmocka_unit_test(a_doubtful_tolerance_is_refused),
        cmocka_unit_test(a_rule_that_the_baseline_never_had_regresses_only_by_failing),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
