#include "harness/compare/comparison.h"

#include <math.h>

#include "harness/base/quantity.h"
#include "harness/compare/drive_changes.h"
#include "harness/result/own_checks.h"

/* A rate that was worked out from a file's edges is not exact. */
static const double RATE_SLACK = 1e-3;
/* So that a move of exactly one sample is not more than one sample. */
static const double ROUNDING = 1 + 1e-6;
/* A mean that moves by less than this many samples may be standing still. */
static const double STILL_SAMPLES = 0.1;

const char *trend_name(Trend trend)
{
    static const char *const names[TREND_COUNT] = {"regressed", "improved", "new", "unchanged",
                                                   "skipped"};
    return names[trend];
}

static bool is_measured(const Check *check)
{
    return check && check->verdict != VERDICT_SKIPPED;
}

static Verdict concern_of(const Check *check)
{
    return is_measured(check) ? MAX(check->verdict, VERDICT_PASS) : VERDICT_PASS;
}

static Trend trend_of(const CheckChange *change, const Movement *movement)
{
    double worsening = movement_worsening(change->after, movement);
    const Tolerance *tolerance = &change->tolerance;
    double allowed = tolerance->amount * (tolerance->relative ? fabs(movement->before) : 1);
    if (!(fabs(worsening) > allowed * ROUNDING &&
          fabs(worsening) > movement->uncertainty * ROUNDING)) {
        return TREND_UNCHANGED;
    }
    return worsening > 0 ? TREND_REGRESSED : TREND_IMPROVED;
}

static GString *next_clause(GString *text)
{
    return g_string_append(text, text->len ? "; " : "");
}

static QuantityText value_text(double value, const char *unit)
{
    return isinf(value) ? (QuantityText){"overload"} : quantity_format(value, unit);
}

static void tell_movement(GString *reason, const char *what, const Movement *movement,
                          const char *unit)
{
    g_string_append_printf(next_clause(reason), "%s %s from %s to %s", what,
                           movement->after > movement->before ? "rose" : "fell",
                           value_text(movement->before, unit).text,
                           value_text(movement->after, unit).text);
    double share = (movement->after - movement->before) / fabs(movement->before);
    if (isfinite(share)) {
        g_string_append_printf(reason, " (%+.1f %%)", 100 * share);
    }
}

static void tell_finding(GString *reason, const Check *check)
{
    if (check && check->findings->len > 0) {
        g_string_append_printf(reason, ": %s", g_array_index(check->findings, Finding, 0).text);
    } else if (check && check->note) {
        g_string_append_printf(reason, ": %s", check->note);
    }
}

/* One true interval is seen as n or n + 1 samples. Next to a guard band that alone turns a pass
 * into inconclusive, or back, while the mean stays where it was. */
static bool flipped_by_sampling(const CheckChange *change, double sample_s)
{
    const Check *before = change->before;
    const Check *after = change->after;
    bool flipped = MIN(before->verdict, after->verdict) == VERDICT_PASS &&
                   MAX(before->verdict, after->verdict) == VERDICT_INCONCLUSIVE;
    if (!flipped || after->histogram->len == 0 ||
        !figure_has_same_limits(&before->figure, &after->figure)) {
        return false;
    }
    bool is_frequency = g_str_equal(after->figure.unit, "Hz");
    const Movement *worst = &change->worst;
    const Movement *mean = &change->mean;
    double worst_s =
        is_frequency ? 1 / worst->after - 1 / worst->before : worst->after - worst->before;
    double mean_s = is_frequency ? 1 / mean->after - 1 / mean->before : mean->after - mean->before;
    return round(fabs(worst_s) / sample_s) == 1 && fabs(mean_s) < STILL_SAMPLES * sample_s &&
           fabs(mean->after - mean->before) <= mean->uncertainty;
}

static Trend compare_measured(CheckChange *change, double sample_s, GString *reason)
{
    const Check *before = change->before;
    const Check *after = change->after;
    change->mean = movement_of_mean(before, after, sample_s);
    change->worst = movement_of_worst(before, after);
    /* A failure that became inconclusive or unjudged was not shown to be mended. */
    bool mended = concern_of(after) < concern_of(before) &&
                  (after->verdict == VERDICT_PASS || after->verdict == VERDICT_WARN);
    bool by_chance = flipped_by_sampling(change, sample_s);
    Trend by_verdict = by_chance                                ? TREND_UNCHANGED
                       : concern_of(after) > concern_of(before) ? TREND_REGRESSED
                       : mended                                 ? TREND_IMPROVED
                                                                : TREND_UNCHANGED;
    Trend by_mean = trend_of(change, &change->mean);
    Trend by_worst = trend_of(change, &change->worst);
    Trend trend = MIN(by_verdict, MIN(by_mean, by_worst));

    if (before->verdict != after->verdict) {
        g_string_printf(reason, "was %s, now %s", verdict_name(before->verdict),
                        verdict_name(after->verdict));
        g_string_append(reason, by_chance ? ", but only by the chance of one sample" : "");
        tell_finding(reason, by_verdict == TREND_REGRESSED ? after : NULL);
    } else if (after->verdict >= VERDICT_WARN) {
        g_string_printf(reason, "%s in both runs", verdict_name(after->verdict));
    }
    bool single = before->count == 1 && after->count == 1;
    if (by_worst == trend && trend != TREND_UNCHANGED) {
        tell_movement(reason, single ? "it" : "the worst", &change->worst, after->figure.unit);
    }
    if (by_mean == trend && trend != TREND_UNCHANGED && !(single && by_worst == trend)) {
        tell_movement(reason,
                      change->mean.pause_above_s > 0 ? "the mean without pauses" : "the mean",
                      &change->mean, after->figure.unit);
    }
    return trend;
}

static Trend compare_check(CheckChange *change, double sample_s, GString *reason)
{
    if (is_measured(change->before) && is_measured(change->after)) {
        return compare_measured(change, sample_s, reason);
    }
    if (is_measured(change->before)) {
        g_string_assign(reason, "no longer measured");
        tell_finding(reason, change->after);
        return TREND_REGRESSED;
    }
    if (!is_measured(change->after)) {
        g_string_assign(reason, "measured in neither run");
        return TREND_SKIPPED;
    }
    /* A baseline lists every rule of its day, so the advice of a later one is no change of the
     * driver. */
    bool concerns = concern_of(change->after) > (change->before ? VERDICT_PASS : VERDICT_WARN);
    g_string_printf(reason, "was not measured, now %s", verdict_name(change->after->verdict));
    tell_finding(reason, concerns ? change->after : NULL);
    return concerns ? TREND_REGRESSED : TREND_NEW;
}

static void add_check(Comparison *comparison, const Check *before, const Check *after,
                      const Tolerances *tolerances)
{
    const Figure *figure = after ? &after->figure : &before->figure;
    CheckChange change = {
        .figure = figure,
        .before = before,
        .after = after,
        .trend = TREND_SKIPPED,
        .mean = {before ? before->mean : NAN, after ? after->mean : NAN, NAN, 0},
        .worst = {before ? before->worst : NAN, after ? after->worst : NAN, NAN, 0},
        .tolerance = tolerances_for(tolerances, figure->id),
    };
    GString *reason = g_string_new(comparison->comparable ? "" : "not compared");
    if (comparison->comparable) {
        uint64_t rate = comparison->baseline->sampling.samplerate_hz;
        change.trend = compare_check(&change, rate ? 1 / (double)rate : 0, reason);
    }
    change.reason = g_string_free(reason, FALSE);
    comparison->counts[change.trend]++;
    g_array_append_val(comparison->checks, change);
}

static int by_trend(const void *a, const void *b)
{
    return (int)((const CheckChange *)a)->trend - (int)((const CheckChange *)b)->trend;
}

static void add_checks(Comparison *comparison, const Tolerances *tolerances)
{
    for (guint i = 0; i < comparison->run->checks->len; i++) {
        const Check *after = comparison->run->checks->pdata[i];
        add_check(comparison, result_check(comparison->baseline, after->figure.id), after,
                  tolerances);
    }
    for (guint i = 0; i < comparison->baseline->checks->len; i++) {
        const Check *before = comparison->baseline->checks->pdata[i];
        if (!result_check(comparison->run, before->figure.id)) {
            add_check(comparison, before, NULL, tolerances);
        }
    }
    g_array_sort(comparison->checks, by_trend);
}

static void tell_difference(GString *text, const char *what, const char *before, const char *after)
{
    if (g_strcmp0(before, after) != 0) {
        g_string_append_printf(next_clause(text), "the %s is %s in the baseline and %s in the run",
                               what, before ? before : "none", after ? after : "none");
    }
}

/* Why the two cannot be held against each other, or NULL. */
static char *obstacles(const Result *baseline, const Result *run)
{
    g_autoptr(GString) text = g_string_new(NULL);
    tell_difference(text, "panel", baseline->panel, run->panel);
    tell_difference(text, "suite", baseline->suite, run->suite);
    double rate_before = (double)baseline->sampling.samplerate_hz;
    double rate_after = (double)run->sampling.samplerate_hz;
    if (fabs(rate_after - rate_before) > RATE_SLACK * rate_before) {
        tell_difference(text, "sample rate", quantity_format(rate_before, "S/s").text,
                        quantity_format(rate_after, "S/s").text);
    }
    tell_difference(text, "rig", baseline->simulated ? "simulated" : "real",
                    run->simulated ? "simulated" : "real");
    return text->len ? g_strdup_printf("The runs are not comparable: %s.", text->str) : NULL;
}

/* An older run may lack the fact. */
static void note_changed_fact(Comparison *comparison, const char *key, const char *what,
                              const char *meaning)
{
    const char *before = result_fact(comparison->baseline, key);
    const char *after = result_fact(comparison->run, key);
    if (before && after && !g_str_equal(before, after)) {
        g_ptr_array_add(comparison->notes, g_strdup_printf("%s was %s, and is now %s: %s.", what,
                                                           before, after, meaning));
    }
}

static void add_notes(Comparison *comparison)
{
    const Result *baseline = comparison->baseline;
    const Result *run = comparison->run;
    GPtrArray *notes = comparison->notes;
    g_autofree char *reason = NULL;
    Verdict verdict = result_verdict(run, &reason);
    if (verdict != VERDICT_PASS) {
        g_ptr_array_add(notes, g_strdup_printf("The run's own verdict is %s. %s",
                                               verdict_name(verdict), reason));
    }
    if (comparison->wire_compared) {
        drive_changes_tell(baseline, run, notes);
    }
    note_changed_fact(comparison, "waveform_version", "The waveform version in the panel's OTP",
                      "refresh times and currents vary with it");
    note_changed_fact(comparison, FACT_SCRIPT_DIGEST, "The script's SHA-256",
                      "it, or one of its pictures, was edited");
    if (g_strcmp0(baseline->serial, run->serial) != 0) {
        g_ptr_array_add(notes, g_strdup("The serial numbers differ: currents and refresh times "
                                        "also vary from panel to panel."));
    }
    note_changed_fact(comparison, "board", "The board", "bus times vary from board to board");
    if (baseline->sampling.wires != run->sampling.wires) {
        g_ptr_array_add(notes, g_strdup_printf("The bus had %d wires, and now has %d.",
                                               baseline->sampling.wires, run->sampling.wires));
    }
    for (guint i = 0; i < comparison->checks->len; i++) {
        const CheckChange *change = comparison_check_at(comparison, i);
        const Figure *was = change->before ? &change->before->figure : change->figure;
        if (!figure_has_same_limits(was, change->figure)) {
            g_ptr_array_add(notes,
                            g_strdup_printf("The limits of %s differ between the runs.", was->id));
        }
    }
    if (!comparison->wire_compared) {
        g_ptr_array_add(
            notes,
            g_strdup("One of the runs has no record of its commands, so they were not compared."));
    } else if (baseline->wire.left_out || run->wire.left_out) {
        g_ptr_array_add(notes, g_strdup_printf("Only the first %d steps on the wire were compared.",
                                               RESULT_MAX_WIRE_STEPS));
    }
}

static void conclude(Comparison *comparison)
{
    guint compared =
        comparison->checks->len - comparison->counts[TREND_SKIPPED] - comparison->counts[TREND_NEW];
    guint regressed = comparison->counts[TREND_REGRESSED];
    GString *reason = g_string_new(NULL);
    comparison->verdict = regressed ? VERDICT_FAIL : compared ? VERDICT_PASS : VERDICT_INCONCLUSIVE;
    for (guint i = 0; i < regressed; i++) {
        g_string_append_printf(reason, "%s%s%s", i ? ", " : "Got worse: ",
                               comparison_check_at(comparison, i)->figure->id,
                               i + 1 == regressed ? "." : "");
    }
    if (!compared) {
        g_string_assign(reason, "No check was measured in both runs.");
    } else if (!regressed) {
        g_string_printf(reason, "None of the %u checks measured in both runs got worse.", compared);
    }
    comparison->reason = g_string_free(reason, FALSE);
}

static void clear_check_change(void *element)
{
    g_free(((CheckChange *)element)->reason);
}

Comparison *comparison_new(const Result *baseline, const Result *run, const Tolerances *tolerances)
{
    Comparison *comparison = g_new(Comparison, 1);
    *comparison = (Comparison){
        .baseline = baseline,
        .run = run,
        .notes = g_ptr_array_new_with_free_func(g_free),
        .checks = g_array_new(FALSE, FALSE, sizeof(CheckChange)),
    };
    g_array_set_clear_func(comparison->checks, clear_check_change);
    if (baseline->error || run->error) {
        comparison->verdict = VERDICT_ERROR;
        comparison->reason = g_strdup_printf(
            "Nothing was compared, because the %s ended in an error: %s",
            run->error ? "run" : "baseline", run->error ? run->error : baseline->error);
    } else {
        comparison->verdict = VERDICT_INCONCLUSIVE;
        comparison->reason = obstacles(baseline, run);
    }
    comparison->comparable = !comparison->reason;
    add_checks(comparison, tolerances);
    comparison->wire_compared =
        comparison->comparable && !isnan(baseline->wire.awake_s) && !isnan(run->wire.awake_s);
    comparison->steps = comparison->wire_compared ? wire_step_changes(&baseline->wire, &run->wire)
                                                  : g_array_new(FALSE, FALSE, sizeof(StepChange));
    comparison->pictures = comparison->comparable
                               ? wire_picture_changes(baseline, run)
                               : g_array_new(FALSE, FALSE, sizeof(PictureChange));
    if (comparison->comparable) {
        add_notes(comparison);
        conclude(comparison);
    }
    return comparison;
}

void comparison_free(Comparison *comparison)
{
    if (comparison) {
        g_free(comparison->reason);
        g_ptr_array_unref(comparison->notes);
        g_array_unref(comparison->checks);
        g_array_unref(comparison->steps);
        g_array_unref(comparison->pictures);
        g_free(comparison);
    }
}
