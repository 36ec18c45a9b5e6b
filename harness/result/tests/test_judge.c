/* The one judge: measurements and a figure in, a verdict out. */
#include <math.h>

#include "harness/base/tests/testing.h"
#include "harness/profile/catalogue.h"
#include "harness/result/decision.h"
#include "harness/result/judge.h"

static Figure limited(double min, double max, double typical)
{
    Figure figure = figure_blank("mine.value", "Value", "A");
    figure.min = min;
    figure.max = max;
    figure.typical = typical;
    return figure;
}

static Measurement reading(double value, double uncertainty, Doubts doubts)
{
    Measurement measurement = measurement_of_value(value, uncertainty, 0, 1);
    measurement.doubts = doubts;
    return measurement;
}

static Verdict verdict_on(Figure figure, Measurement measurement)
{
    g_autoptr(Result) result = result_new("check", "panel", NULL);
    return judge_add(result, result_add_check(result, &figure), measurement);
}

static void the_uncertainty_counts_against_either_claim(void **state G_GNUC_UNUSED)
{
    static const struct {
        double value;
        Verdict verdict;
    } cases[] = {{0.5, VERDICT_FAIL},       {1, VERDICT_INCONCLUSIVE}, {2.5, VERDICT_INCONCLUSIVE},
                 {3, VERDICT_PASS},         {7, VERDICT_PASS},         {7.5, VERDICT_INCONCLUSIVE},
                 {9, VERDICT_INCONCLUSIVE}, {9.5, VERDICT_FAIL},       {NAN, VERDICT_INCONCLUSIVE}};
    for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
        assert_int_equal(verdict_on(limited(2, 8, NAN), reading(cases[i].value, 1, 0)),
                         cases[i].verdict);
    }
    assert_int_equal(verdict_on(limited(2, 8, NAN), reading(5, NAN, 0)), VERDICT_INCONCLUSIVE);
}

static void a_maximum_in_samples_has_the_same_guard_band_as_a_minimum(void **state G_GNUC_UNUSED)
{
    static const struct {
        int64_t skew_ps, samples;
        Verdict verdict;
    } cases[] = {
        {0, 9, VERDICT_PASS},    {0, 10, VERDICT_INCONCLUSIVE},   {0, 11, VERDICT_FAIL},
        {5000, 8, VERDICT_PASS}, {5000, 9, VERDICT_INCONCLUSIVE}, {5000, 11, VERDICT_INCONCLUSIVE},
        {5000, 12, VERDICT_FAIL}};
    Figure figure = figure_blank("mine.time", "Time", "s");
    figure.max = 100e-9;
    for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
        Decision decision = decision_new(
            &figure, &(Sampling){.samplerate_hz = 100000000, .skew_ps = cases[i].skew_ps}, 1);
        assert_int_equal(decision_verdict(&decision, cases[i].samples), cases[i].verdict);
    }
}

static void each_effect_leaves_only_what_it_says(void **state G_GNUC_UNUSED)
{
    static const struct {
        Doubt doubt;
        Verdict below, inside, above;
    } cases[] = {
        {DOUBT_OUT_OF_LINE, VERDICT_INCONCLUSIVE, VERDICT_INCONCLUSIVE, VERDICT_INCONCLUSIVE},
        {DOUBT_BUSY_DIP, VERDICT_FAIL, VERDICT_INCONCLUSIVE, VERDICT_FAIL},
        {DOUBT_STATE_UNKNOWN, VERDICT_INCONCLUSIVE, VERDICT_PASS, VERDICT_INCONCLUSIVE},
        {DOUBT_CUT, VERDICT_INCONCLUSIVE, VERDICT_INCONCLUSIVE, VERDICT_FAIL},
        {DOUBT_SLOW_METER, VERDICT_SKIPPED, VERDICT_SKIPPED, VERDICT_FAIL},
        {DOUBT_ROUNDED, VERDICT_FAIL, VERDICT_PASS, VERDICT_FAIL},
        {DOUBT_OFF_TEMPERATURE, VERDICT_INCONCLUSIVE, VERDICT_PASS, VERDICT_INCONCLUSIVE},
        {DOUBT_COLD, VERDICT_WARN, VERDICT_PASS, VERDICT_WARN},
    };
    for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
        Doubts doubts = DOUBT_BIT(cases[i].doubt);
        assert_int_equal(verdict_on(limited(2, 8, NAN), reading(1, 0.1, doubts)), cases[i].below);
        assert_int_equal(verdict_on(limited(2, 8, NAN), reading(5, 0.1, doubts)), cases[i].inside);
        assert_int_equal(verdict_on(limited(2, 8, NAN), reading(9, 0.1, doubts)), cases[i].above);
    }
}

static void no_doubt_turns_anything_into_a_pass(void **state G_GNUC_UNUSED)
{
    g_autoptr(GRand) random = g_rand_new_with_seed(4);
    for (int round = 0; round < 3000; round++) {
        Figure figure =
            round % 2 ? limited(round % 4 == 1 ? 2 : NAN, 8, NAN) : limited(NAN, NAN, 5);
        Measurement sound = reading(g_rand_double_range(random, 0, 10), g_rand_double(random), 0);
        Measurement spoiled = sound;
        for (int i = 0; i < 2; i++) {
            spoiled.doubts |= DOUBT_BIT(g_rand_int_range(random, 0, DOUBT_COUNT));
        }
        assert_true(verdict_on(figure, spoiled) != VERDICT_PASS ||
                    verdict_on(figure, sound) == VERDICT_PASS);
    }
}

static void a_window_that_is_partly_seen_proves_only_its_share(void **state G_GNUC_UNUSED)
{
    Measurement half = reading(12, 0, 0);
    half.seen = 0.5;
    assert_int_equal(verdict_on(limited(NAN, 8, NAN), half), VERDICT_INCONCLUSIVE);
    assert_int_equal(verdict_on(limited(NAN, 5, NAN), half), VERDICT_FAIL);
    half.seen = 0.99;
    assert_int_equal(verdict_on(limited(NAN, 50, NAN), half), VERDICT_INCONCLUSIVE);
    Measurement wider = reading(5, 0.1, DOUBT_BIT(DOUBT_PEAK_AT_EDGE));
    wider.most = 9;
    assert_int_equal(verdict_on(limited(NAN, 8, NAN), wider), VERDICT_INCONCLUSIVE);
    assert_int_equal(verdict_on(limited(NAN, 10, NAN), wider), VERDICT_PASS);
}

static void a_typical_value_allows_a_quarter_either_way(void **state G_GNUC_UNUSED)
{
    static const double values[] = {2.9, 3.1, 4.9, 5.1};
    for (size_t i = 0; i < G_N_ELEMENTS(values); i++) {
        assert_int_equal(verdict_on(limited(NAN, NAN, 4), reading(values[i], 0.01, 0)),
                         i % 3 ? VERDICT_PASS : VERDICT_WARN);
    }
    assert_int_equal(verdict_on(limited(NAN, NAN, 4), reading(4, 0.01, DOUBT_BIT(DOUBT_CUT))),
                     VERDICT_INCONCLUSIVE);
    assert_int_equal(verdict_on(limited(NAN, NAN, 4), reading(4, 2, DOUBT_BIT(DOUBT_ROUNDED))),
                     VERDICT_INCONCLUSIVE);
}

static void folding_keeps_the_count_and_both_extremes(void **state G_GNUC_UNUSED)
{
    g_autoptr(GRand) random = g_rand_new_with_seed(6);
    g_autoptr(Result) result = result_new("check", "panel", NULL);
    Figure figure = limited(NAN, NAN, NAN);
    Check *check = result_add_check(result, &figure);
    for (int i = 0; i < 1000; i++) {
        double value = i == 700 ? 9 : i == 800 ? 1 : g_rand_double_range(random, 4, 6);
        check_add_measurement(check, reading(value, 0.1, i == 900 ? DOUBT_BIT(DOUBT_BUSY_DIP) : 0));
    }
    assert_int_equal(check->measurements->len, MEASUREMENTS_KEPT);
    const Figure limits[] = {limited(NAN, 8, NAN), limited(2, NAN, NAN), limited(NAN, 20, NAN),
                             limited(NAN, 0.5, NAN)};
    for (size_t i = 0; i < G_N_ELEMENTS(limits); i++) {
        check->figure = limits[i];
        judge_check(result, check);
        assert_int_equal(check->verdict, i == 2 ? VERDICT_INCONCLUSIVE : VERDICT_FAIL);
    }
    assert_int_equal(check->violations, 1000);
    assert_near(check->worst, 9, 0);
}

static void a_check_registered_at_run_time_is_judged_by_its_descriptor(void **state G_GNUC_UNUSED)
{
    static const struct {
        Descriptor descriptor;
        Verdict verdict;
    } cases[] = {
        {{"mine.panels", "A", "Mine", GROUP_OTHER, .blame = BLAME_PANEL}, VERDICT_FAIL},
        {{"mine.rigs", "A", "Mine", GROUP_OTHER, .blame = BLAME_RIG}, VERDICT_INCONCLUSIVE},
        {{"mine.advice", "A", "Mine", GROUP_OTHER, .severity = SEVERITY_WARN}, VERDICT_WARN},
        {{"mine.record", "A", "Mine", GROUP_OTHER, .severity = SEVERITY_INFO}, VERDICT_INFO}};
    for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
        assert_non_null(catalogue_register(&cases[i].descriptor, NULL));
        Figure figure = figure_of(cases[i].descriptor.id);
        figure.max = 8;
        assert_int_equal(verdict_on(figure, reading(9, 0.1, 0)), cases[i].verdict);
    }
    GError *error = NULL;
    assert_null(catalogue_register(
        &(Descriptor){"power.deep_sleep", "s", "Mine", .group = GROUP_OTHER}, &error));
    assert_error_says(&error, "is taken");
    assert_null(
        catalogue_register(&(Descriptor){"Mine]", "s", "Mine", .group = GROUP_OTHER}, &error));
    assert_error_says(&error, "cannot be a check's id");
}

static void a_doubt_of_a_later_release_proves_nothing(void **state G_GNUC_UNUSED)
{
    for (Doubt doubt = 0; doubt < DOUBT_COUNT; doubt++) {
        assert_int_equal(doubt_of_code(doubt_kind(doubt)->code), doubt);
    }
    assert_int_equal(doubt_kind(doubt_of_code("unheard_of"))->effect, EFFECT_VOID);
}

static void an_interval_that_is_cut_fails_a_maximum_but_no_minimum(void **state G_GNUC_UNUSED)
{
    g_autoptr(Result) result = result_new("check", "panel", NULL);
    result->sampling.samplerate_hz = 1000;
    Figure figure = figure_blank("mine.time", "Time", "s");
    figure.min = 0.1;
    figure.max = 0.5;
    const Check *check = result_add_check(result, &figure);
    static const int64_t samples[] = {20, 300, 600};
    for (size_t i = 0; i < G_N_ELEMENTS(samples); i++) {
        Measurement cut = measurement_of_interval(&result->sampling, "s", samples[i], 1, 0);
        cut.doubts = DOUBT_BIT(DOUBT_CUT);
        assert_int_equal(judge_measurement(result, check, &cut),
                         i == 2 ? VERDICT_FAIL : VERDICT_INCONCLUSIVE);
    }
}

static void a_second_figure_spares_only_what_is_shown_to_meet_it(void **state G_GNUC_UNUSED)
{
    g_autoptr(Result) result = result_new("check", "panel", NULL);
    Figure lenient = figure_blank("mine.other", "Other", "A");
    lenient.max = 50;
    result_add_check(result, &lenient);
    Figure strict = limited(NAN, 5, NAN);
    strict.contradicted_by = lenient.id;
    const Check *check = result_add_check(result, &strict);
    static const struct {
        double value;
        Verdict verdict;
    } cases[] = {
        {3, VERDICT_PASS}, {35, VERDICT_WARN}, {50, VERDICT_INCONCLUSIVE}, {60, VERDICT_FAIL}};
    for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
        Measurement measurement = reading(cases[i].value, 1, 0);
        assert_int_equal(judge_measurement(result, check, &measurement), cases[i].verdict);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_uncertainty_counts_against_either_claim),
        cmocka_unit_test(a_maximum_in_samples_has_the_same_guard_band_as_a_minimum),
        cmocka_unit_test(each_effect_leaves_only_what_it_says),
        cmocka_unit_test(no_doubt_turns_anything_into_a_pass),
        cmocka_unit_test(a_window_that_is_partly_seen_proves_only_its_share),
        cmocka_unit_test(a_typical_value_allows_a_quarter_either_way),
        cmocka_unit_test(folding_keeps_the_count_and_both_extremes),
        cmocka_unit_test(a_check_registered_at_run_time_is_judged_by_its_descriptor),
        cmocka_unit_test(a_doubt_of_a_later_release_proves_nothing),
        cmocka_unit_test(an_interval_that_is_cut_fails_a_maximum_but_no_minimum),
        cmocka_unit_test(a_second_figure_spares_only_what_is_shown_to_meet_it),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
