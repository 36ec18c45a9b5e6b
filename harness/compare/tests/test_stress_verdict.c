#include <math.h>

#include "harness/base/tests/testing.h"
#include "harness/compare/stress.h"

static const ReliabilityRow ROW = {.kind = ROW_STORAGE, .duration_s = 3600};
static const StressEntry WHOLE = {
    .event = STRESS_HELD, .counted_s = 3600, .wanted_rh = 80, .read_c = 40, .read_rh = 80};

/* With NAN, the current is not measured. */
static Result *make_run(double sleep_a, double celsius)
{
    Result *run = result_new("run", "p", "Panel");
    run->words = 1;
    run->temperature_c = celsius;
    Figure rule = figure_of("protocol.whole_words");
    result_add_check(run, &rule)->verdict = VERDICT_PASS;
    Figure figure = figure_of("power.deep_sleep");
    figure.max = 5e-6;
    Check *check = result_add_check(run, &figure);
    if (!isnan(sleep_a)) {
        check->count = 1;
        check->mean = check->worst = sleep_a;
        check->uncertainty = 1e-9;
        check->verdict = sleep_a > figure.max ? VERDICT_FAIL : VERDICT_PASS;
    }
    return run;
}

/* Takes `after`. */
static void expect(Result *after, StressEntry entry, bool is_overstressed, Verdict verdict,
                   const char *part)
{
    g_autoptr(Result) before = make_run(1e-6, 25);
    g_autoptr(Comparison) comparison = comparison_new(before, after, NULL);
    g_autoptr(GArray) cycles = cycles_new();
    StressEvidence evidence = {.row = &ROW,
                               .planned_s = ROW.duration_s,
                               .cycles = cycles,
                               .before = before,
                               .after = after,
                               .comparison = comparison};
    stress_tally_add(&evidence.tally, &entry);
    evidence.tally.events[STRESS_OVERSTRESSED] = is_overstressed;
    g_autoptr(StressOutcome) outcome = stress_judge(&evidence);
    assert_contains(outcome->reason, part);
    assert_int_equal(outcome->verdict, verdict);
    assert_false(outcome->is_glass_seen);
    result_free(after);
}

static void only_a_whole_and_shown_row_passes(void **state G_GNUC_UNUSED)
{
    expect(make_run(1e-6, 25), WHOLE, false, VERDICT_PASS, "passed before and after");
    StressEntry entry = WHOLE;
    entry.counted_s = 3599;
    expect(make_run(1e-6, 25), entry, false, VERDICT_INCONCLUSIVE, "of the row's 1 h");
    entry = WHOLE;
    entry.read_rh = NAN;
    expect(make_run(1e-6, 25), entry, false, VERDICT_INCONCLUSIVE,
           "Nothing showed the row's humidity");
    entry = WHOLE;
    entry.read_c = NAN;
    expect(make_run(1e-6, 25), entry, false, VERDICT_INCONCLUSIVE,
           "Nothing showed the chamber's temperature");
}

static void the_panel_is_blamed_only_for_its_own_change(void **state G_GNUC_UNUSED)
{
    expect(make_run(2e-6, 25), WHOLE, false, VERDICT_FAIL,
           "Worse than before the stress: power.deep_sleep");
    expect(make_run(2e-6, 28), WHOLE, false, VERDICT_INCONCLUSIVE, "not at one temperature");
    expect(make_run(9e-6, 28), WHOLE, false, VERDICT_FAIL, "After the stress");
    expect(make_run(NAN, 25), WHOLE, false, VERDICT_INCONCLUSIVE, "only one of the runs");
    expect(make_run(9e-6, 25), WHOLE, true, VERDICT_INCONCLUSIVE, "not blamed");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(only_a_whole_and_shown_row_passes),
        cmocka_unit_test(the_panel_is_blamed_only_for_its_own_change),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
