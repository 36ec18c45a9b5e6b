#include "harness/result/judge.h"

#include <math.h>

#include "harness/base/quantity.h"
#include "harness/profile/catalogue.h"
#include "harness/result/ruling.h"

static const Measurement *measurement_at(const Check *check, guint index)
{
    return &g_array_index(check->measurements, Measurement, index);
}

/* Larger is worse. */
static double badness(const Figure *figure, double value)
{
    if (figure_has_limit(figure)) {
        return fmax(figure->min - value, value - figure->max);
    }
    if (!isnan(figure->typical)) {
        return fabs(value - figure->typical);
    }
    const Descriptor *descriptor = catalogue_find(figure->id);
    return descriptor && descriptor->low_is_worse ? -value : value;
}

/* Of equal verdicts, a run of periods comes last, and one with a value before one without. */
static bool is_worse(const Figure *figure, const Ruling *next, const Ruling *worst)
{
    if (!worst->measurement || next->verdict != worst->verdict) {
        return !worst->measurement || next->verdict > worst->verdict;
    }
    const Measurement *ours = next->measurement;
    const Measurement *theirs = worst->measurement;
    if (ours->periods != theirs->periods && ours->periods && theirs->periods) {
        return ours->periods < theirs->periods;
    }
    if (isnan(ours->value) || isnan(theirs->value)) {
        return isnan(theirs->value) && !isnan(ours->value);
    }
    return badness(figure, ours->value) > badness(figure, theirs->value);
}

/* A run of periods may decide, but what is shown is the worst single one. */
static Ruling worst_ruling(const Result *result, const Check *check, bool is_to_show)
{
    Ruling worst = {0};
    for (guint i = 0; i < check->measurements->len; i++) {
        Ruling next = ruling_on(result, check, measurement_at(check, i));
        if (!(is_to_show && next.measurement->periods > 1) &&
            is_worse(&check->figure, &next, &worst)) {
            worst = next;
        }
    }
    return worst;
}

static bool is_violation(const Result *result, const Check *check, const Measurement *measurement)
{
    Ruling ruling = ruling_on(result, check, measurement);
    if (check->figure.severity != SEVERITY_WARN) {
        return ruling.verdict == VERDICT_FAIL;
    }
    return ruling.verdict == VERDICT_WARN && ruling.ground == GROUND_PLAIN;
}

/* Of millions of intervals only the extremes are measurements; the histogram counts the rest. */
static uint64_t violations_in_histogram(const Result *result, const Check *check)
{
    double rate_hz = (double)result->sampling.samplerate_hz;
    bool is_frequency = g_str_equal(check->figure.unit, "Hz");
    uint64_t violations = 0;
    for (guint i = 0; i < check->histogram->len; i++) {
        const Bin *bin = &g_array_index(check->histogram, Bin, i);
        double samples = is_frequency ? rate_hz / bin->value : rate_hz * bin->value;
        Measurement interval = measurement_of_interval(
            &result->sampling, check->figure.unit, llround(fmin(fmax(samples, 0), 1e18)), 1, NAN);
        violations += is_violation(result, check, &interval) ? bin->count : 0;
    }
    return violations;
}

static uint64_t count_violations(const Result *result, const Check *check)
{
    uint64_t violations = 0;
    for (guint i = 0; i < check->measurements->len; i++) {
        const Measurement *measurement = measurement_at(check, i);
        violations += is_violation(result, check, measurement) ? measurement->count : 0;
    }
    uint64_t binned = violations > 0 ? violations_in_histogram(result, check) : 0;
    return binned > 0 ? binned : violations;
}

static void show(Check *check, const Ruling *ruling)
{
    const Measurement *shown = ruling->verdict == VERDICT_SKIPPED ? NULL : ruling->measurement;
    check->worst = shown ? shown->value : NAN;
    check->uncertainty = shown ? shown->uncertainty : NAN;
    check->at = shown ? shown->from : NAN;
    check->instrument = shown ? shown->instrument : INSTRUMENT_UNSTATED;
    check->is_lower_bound = shown && !shown->is_occasion && measurement_is_lower_bound(shown);
}

/* A doubt that changed no verdict here may do so under other limits. */
static void mention_other_doubt(Check *check)
{
    for (guint i = 0; i < check->measurements->len && !check->note; i++) {
        const Measurement *other = measurement_at(check, i);
        Doubts doubts = other->doubts & ~DOUBT_BIT(DOUBT_SUMMARY_ONLY);
        if (doubts_with(doubts, EFFECT_DEFERS)) {
            check_set_note(check, "%s", doubt_kind(DOUBT_BURST_DECIDES)->reason);
        } else if (doubts && isfinite(other->from) && check->verdict < VERDICT_INCONCLUSIVE) {
            check_set_note(check, "at %s, %s", quantity_format(other->from, "s").text,
                           doubts_first(doubts)->reason);
        }
    }
}

static void withdraw(Check *check)
{
    if (check->verdict < VERDICT_PASS) {
        return;
    }
    check->verdict = VERDICT_INCONCLUSIVE;
    check->violations = 0;
    check_set_note(check, "measured, but not judged: the run ended in an error");
    g_clear_pointer(&check->remedy, g_free);
    g_array_set_size(check->findings, 0);
}

void judge_check(const Result *result, Check *check)
{
    if (check->measurements->len == 0) {
        return;
    }
    Ruling deciding = worst_ruling(result, check, false);
    Ruling shown = deciding.measurement->periods > 1 ? worst_ruling(result, check, true) : deciding;
    check->verdict = deciding.verdict;
    check->violations = count_violations(result, check);
    show(check, &shown);
    g_clear_pointer(&check->note, g_free);
    g_clear_pointer(&check->remedy, g_free);
    ruling_explain(&deciding, result, check);
    mention_other_doubt(check);
    if (result->error) {
        withdraw(check);
    }
}

Verdict judge_add(const Result *result, Check *check, Measurement measurement)
{
    check_add_measurement(check, measurement);
    judge_check(result, check);
    return check->verdict;
}

Verdict judge_measurement(const Result *result, const Check *check, const Measurement *measurement)
{
    return ruling_on(result, check, measurement).verdict;
}

void result_set_error(Result *result, const char *message)
{
    g_free(result->error);
    result->error = g_strdup(message);
    for (guint i = 0; i < result->checks->len; i++) {
        withdraw(result->checks->pdata[i]);
    }
}
