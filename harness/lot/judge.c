/* From attempts to units, from units to checks, and the decision. */
#include <math.h>

#include "harness/lot/flags.h"
#include "harness/lot/listing.h"
#include "harness/lot/lot.h"
#include "harness/lot/readings.h"
#include "harness/lot/terms.h"

/* Of the measures of one check, the first of the highest rank counts. So a failure stands however
 * often the unit passes afterwards, and only a doubt can be settled by testing again. */
typedef enum { SKIPPED, BROKEN_PROMISE, UNJUDGED, IN_DOUBT, PASSED, FAILED } Rank;

static Rank rank(const Measure *measure)
{
    switch (measure->verdict) {
    case VERDICT_FAIL:
        return FAILED;
    case VERDICT_INCONCLUSIVE:
        return measure->skipped ? BROKEN_PROMISE : IN_DOUBT;
    case VERDICT_SKIPPED:
        return SKIPPED;
    case VERDICT_INFO:
        return UNJUDGED;
    default:
        /* Being near a typical value settles no doubt about a limit. */
        return isnan(measure->worst) || figure_has_limit(&measure->figure) ? PASSED : UNJUDGED;
    }
}

static void merge(Unit *unit, const Attempt *attempt)
{
    guint earlier = unit->measures->len;
    for (guint i = 0; i < attempt->measures->len; i++) {
        Measure *measure = &g_array_index(attempt->measures, Measure, i);
        guint place = 0;
        while (place < earlier &&
               ((Measure *)unit->measures->pdata[place])->figure.id != measure->figure.id) {
            place++;
        }
        if (place == earlier) {
            g_ptr_array_add(unit->measures, measure);
        } else if (rank(measure) > rank(unit->measures->pdata[place])) {
            unit->measures->pdata[place] = measure;
        }
    }
}

static void judge_unit(Lot *lot, Unit *unit)
{
    bool heard = false;
    for (guint i = 0; i < unit->attempts->len; i++) {
        const Attempt *attempt = unit->attempts->pdata[i];
        lot->rig_faults += attempt->verdict == VERDICT_ERROR;
        unit->runs += attempt_counts(attempt);
        if (!attempt->repeats) {
            heard |= attempt->heard;
            merge(unit, attempt);
        }
    }
    unit->verdict = unit->runs == 0 ? VERDICT_SKIPPED : heard ? VERDICT_PASS : VERDICT_INCONCLUSIVE;
    for (guint i = 0; i < unit->measures->len; i++) {
        Verdict verdict = ((const Measure *)unit->measures->pdata[i])->verdict;
        unit->verdict =
            verdict >= VERDICT_INCONCLUSIVE ? MAX(unit->verdict, verdict) : unit->verdict;
    }
    unit->lacks_suite = unit->verdict == VERDICT_PASS && lot->terms.suite &&
                        !terms_unit_ran(unit, lot->terms.suite);
    unit->verdict = unit->lacks_suite ? VERDICT_INCONCLUSIVE : unit->verdict;
    lot->passed += unit->verdict == VERDICT_PASS;
    lot->failed += unit->verdict == VERDICT_FAIL;
    lot->inconclusive += unit->verdict == VERDICT_INCONCLUSIVE;
    lot->untested += unit->verdict == VERDICT_SKIPPED;
    lot->retested += unit->runs > 1;
}

static LotCheck *check_of(Lot *lot, GHashTable *index, const Figure *figure)
{
    LotCheck *check = g_hash_table_lookup(index, figure->id);
    if (!check) {
        check = g_new(LotCheck, 1);
        *check = (LotCheck){*figure, .samples = g_array_new(FALSE, FALSE, sizeof(Sample))};
        g_ptr_array_add(lot->checks, check);
        g_hash_table_insert(index, (char *)figure->id, check);
    }
    return check;
}

static void add_sample(LotCheck *check, const Unit *unit, const Measure *measure)
{
    Figure *figure = &check->figure;
    const Figure *other = &measure->figure;
    check->undecided += measure->verdict == VERDICT_INCONCLUSIVE;
    check->skip_note = check->skip_note ? check->skip_note : measure->skipped;
    if (measure->skipped) {
        return;
    }
    if (check->samples->len == 0) {
        *figure = *other;
    } else if (!figure_has_same_limits(figure, other)) {
        figure_tighten(figure, other);
        check->limits_differ = true;
    }
    check->limits_differ |= measure->was_held_looser;
    check->failed += measure->verdict == VERDICT_FAIL;
    check->warned += measure->verdict == VERDICT_WARN;
    Sample sample = {unit, measure};
    g_array_append_val(check->samples, sample);
}

static void summarise(LotCheck *check, const Lot *reference)
{
    const GArray *samples = check->samples;
    g_autofree double *values = g_new(double, samples->len);
    g_autofree double *uncertainties = g_new(double, samples->len);
    size_t n = 0;
    for (guint i = 0; i < samples->len; i++) {
        const Measure *measure = g_array_index(samples, Sample, i).measure;
        if (isfinite(measure->worst) && !measure->is_lower_bound) {
            uncertainties[n] = isfinite(measure->uncertainty) ? measure->uncertainty : 0;
            values[n++] = measure->worst;
        }
    }
    check->statistics = statistics_of(values, uncertainties, n, &check->figure);
    if (check->figure.group == GROUP_INSPECTION) {
        /* Most units have no defect, which is nothing like a normal distribution. */
        check->statistics.ppk = check->statistics.ppk_lower = check->statistics.fence = NAN;
    }
    for (guint i = 0; i < samples->len; i++) {
        check->outliers += statistics_is_outlier(&check->statistics,
                                                 g_array_index(samples, Sample, i).measure->worst);
    }
    const LotCheck *theirs = reference ? lot_check(reference, check->figure.id) : NULL;
    if (theirs && theirs->statistics.n > 0 && n > 0) {
        check->reference = &theirs->statistics;
        check->shift = statistics_shift(&check->statistics, check->reference);
    }
}

static void judge_checks(Lot *lot, const GArray *ratings)
{
    terms_apply(lot);
    g_autoptr(GHashTable) index = g_hash_table_new(NULL, NULL);
    for (guint i = 0; i < lot->units->len; i++) {
        Unit *unit = lot->units->pdata[i];
        judge_unit(lot, unit);
        for (guint j = 0; j < unit->measures->len; j++) {
            const Measure *measure = unit->measures->pdata[j];
            add_sample(check_of(lot, index, &measure->figure), unit, measure);
        }
    }
    for (guint i = 0; ratings && i < ratings->len; i++) {
        const Figure *figure = &g_array_index(ratings, Figure, i);
        if (readings_judge(figure)) {
            /* To the end, so that they stand in the profile's order and not in a file's. */
            LotCheck *check = check_of(lot, index, figure);
            guint place = 0;
            g_ptr_array_find(lot->checks, check, &place);
            g_ptr_array_add(lot->checks, g_ptr_array_steal_index(lot->checks, place));
            check->skip_note = "a person takes this reading: see --readings";
        }
    }
    for (guint i = 0; i < lot->checks->len; i++) {
        summarise(lot->checks->pdata[i], lot->reference);
    }
}

/* They may be dead panels, whose places in the sample others took. */
static void append_unaccounted(const Lot *lot, GString *out)
{
    g_autoptr(GPtrArray) serials = g_ptr_array_new();
    for (guint i = 0; i < lot->units->len; i++) {
        const Unit *unit = lot->units->pdata[i];
        if (unit->verdict == VERDICT_SKIPPED &&
            !((const Attempt *)unit->attempts->pdata[0])->by_person) {
            g_ptr_array_add(serials, unit->serial);
        }
    }
    if (serials->len > 0) {
        g_autofree char *list = listing_of(serials);
        g_string_append_printf(out, " Tried, but not accounted for: %s.", list);
    }
}

static void append_doubts(const Lot *lot, GString *out)
{
    /* A serial that only a person's reading names may be a slip for a unit already counted. */
    int missing = lot->plan.n;
    for (guint i = 0; i < lot->units->len; i++) {
        missing -= ((const Unit *)lot->units->pdata[i])->runs > 0;
    }
    if (missing > 0) {
        g_string_append_printf(out, " The plan needs %s: test %d more.",
                               listing_count(lot->plan.n, "unit").text, missing);
    }
    if (lot->inconclusive > 0) {
        g_autofree char *serials = listing_units(lot, VERDICT_INCONCLUSIVE);
        g_string_append_printf(out, " Inconclusive, to be tested again: %s.", serials);
    }
    if (!terms_share_a_suite(lot)) {
        guint kinds = 0;
        g_autofree char *suites = listing_trait_shares(lot, TRAIT_SUITE, &kinds);
        g_string_append_printf(out, " No one suite was run on all units that passed: %s.", suites);
    }
    append_unaccounted(lot, out);
    if (lot->unreadable->len > 0) {
        g_string_append_printf(out, " %s, perhaps of this lot, could not be read.",
                               listing_count(lot->unreadable->len, "result").text);
    }
    for (guint i = 0; i < lot->unnamed->len; i++) {
        const Attempt *attempt = lot->unnamed->pdata[i];
        if (attempt->verdict == VERDICT_FAIL || attempt->verdict == VERDICT_INCONCLUSIVE) {
            g_string_append_printf(out, " %s did not pass, and has no serial.", attempt->path);
            break;
        }
    }
}

static void decide(Lot *lot)
{
    g_autofree char *serials = listing_units(lot, VERDICT_FAIL);
    GString *reason = g_string_new(NULL);
    g_string_printf(reason, "%u of %s failed%s%s%s; the plan allows %d.", lot->failed,
                    listing_count(lot->passed + lot->failed + lot->inconclusive, "unit").text,
                    *serials ? " (" : "", serials, *serials ? ")" : "", lot->plan.ac);
    size_t length = reason->len;
    lot->decision = LOT_REJECT;
    if ((int)lot->failed < lot->plan.re) {
        append_doubts(lot, reason);
        lot->decision = reason->len > length ? LOT_INCOMPLETE : LOT_ACCEPT;
    }
    if (lot->decision == LOT_ACCEPT && lot->untested > 0) {
        g_autofree char *untested = listing_units(lot, VERDICT_SKIPPED);
        g_string_append_printf(reason, " Not tested, and not covered by this: %s.", untested);
    }
    lot->reason = g_string_free(reason, FALSE);
}

bool lot_judge(Lot *lot, const Plan *plan, const GArray *ratings, GError **error)
{
    lot->plan = *plan;
    if (lot->reference) {
        judge_checks(lot->reference, NULL);
        if (lot->reference->checks->len == 0) {
            return error_set(error, ERROR_INPUT, "found no finished run of the reference lot, %s",
                             lot->reference->id);
        }
    }
    judge_checks(lot, ratings);
    if ((int)(lot->units->len - lot->untested) > plan->size) {
        return error_set(error, ERROR_INPUT, "lot %s has %u tested units, so its size cannot be %d",
                         lot->id, lot->units->len - lot->untested, plan->size);
    }
    decide(lot);
    flags_raise(lot);
    return true;
}
