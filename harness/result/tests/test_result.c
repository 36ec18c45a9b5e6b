#include <math.h>

#include "harness/base/tests/testing.h"
#include "harness/result/decision.h"
#include "harness/result/judge.h"

static Check *add(Result *result, const char *id, double max, double typical)
{
    Figure figure = figure_blank(id, id, "A");
    figure.max = max;
    figure.typical = typical;
    return result_add_check(result, &figure);
}

static void the_guard_band_is_one_sample_and_the_skew(void **state G_GNUC_UNUSED)
{
    Figure figure = figure_blank("a", "a", "s");
    figure.min = 60e-9;
    Sampling sampling = {.samplerate_hz = 100000000};
    Decision decision = decision_new(&figure, &sampling, 1);
    assert_int_equal(decision_verdict(&decision, 7), VERDICT_PASS);
    assert_int_equal(decision_verdict(&decision, 6), VERDICT_INCONCLUSIVE);
    assert_int_equal(decision_verdict(&decision, 5), VERDICT_FAIL);
    sampling.skew_ps = 1;
    decision = decision_new(&figure, &sampling, 1);
    assert_int_equal(decision_verdict(&decision, 7), VERDICT_INCONCLUSIVE);
    assert_int_equal(decision_verdict(&decision, 5), VERDICT_INCONCLUSIVE);
}

static void nothing_unshown_passes(void **state G_GNUC_UNUSED)
{
    g_autoptr(Result) result = result_new("run", "p", "P");
    Check *check = add(result, "a", 5, NAN);
    assert_int_equal(result_verdict(result, NULL), VERDICT_INCONCLUSIVE);
    result->words = 1;
    assert_int_equal(result_verdict(result, NULL), VERDICT_PASS);
    check->promised = true;
    assert_int_equal(result_verdict(result, NULL), VERDICT_INCONCLUSIVE);
}

static void a_rig_fault_withdraws_verdicts_and_keeps_measurements(void **state G_GNUC_UNUSED)
{
    g_autoptr(Result) result = result_new("run", "p", "P");
    Check *check = add(result, "a", 5, NAN);
    judge_add(result, check, measurement_of_value(9, 0, 0, 1));
    assert_int_equal(result_verdict(result, NULL), VERDICT_FAIL);
    result_set_error(result, "the probe fell off");
    assert_int_equal(result_verdict(result, NULL), VERDICT_ERROR);
    assert_int_equal(check->verdict, VERDICT_INCONCLUSIVE);
    assert_near(check->worst, 9, 0);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_guard_band_is_one_sample_and_the_skew),

        cmocka_unit_test(nothing_unshown_passes),
        cmocka_unit_test(a_rig_fault_withdraws_verdicts_and_keeps_measurements),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
