#include "harness/lot/terms.h"

#include <math.h>

#include "harness/result/judge.h"

/* All attempts, unit by unit. */
static GPtrArray *attempts_of(const Lot *lot)
{
    GPtrArray *attempts = g_ptr_array_new();
    for (guint i = 0; i < lot->units->len; i++) {
        g_ptr_array_extend(attempts, ((Unit *)lot->units->pdata[i])->attempts, NULL, NULL);
    }
    return attempts;
}

/* Two runs on a rig are two measurements, however alike. */
static void mark_repeats(const Lot *lot, const GPtrArray *attempts)
{
    g_autoptr(GHashTable) firsts = g_hash_table_new(g_int64_hash, g_int64_equal);
    for (int is_live = 1; is_live >= 0; is_live--) {
        for (guint i = 0; i < attempts->len; i++) {
            Attempt *attempt = attempts->pdata[i];
            if (!attempt->fingerprint || attempt->is_live != is_live) {
                continue;
            }
            const Attempt *first = g_hash_table_lookup(firsts, &attempt->fingerprint);
            if (!first) {
                g_hash_table_insert(firsts, &attempt->fingerprint, attempt);
            } else if (!is_live && lot_unit(lot, first->serial) != lot_unit(lot, attempt->serial)) {
                attempt->repeats = first->serial;
            }
        }
    }
}

/* The limits on a driver or an adapter may well differ from rig to rig. */
static void tighten(GHashTable *strictest, const Figure *figure)
{
    if (figure->blame != BLAME_PANEL || !figure_has_limit(figure)) {
        return;
    }
    Figure *known = g_hash_table_lookup(strictest, figure->id);
    if (!known) {
        g_hash_table_insert(strictest, (char *)figure->id, g_memdup2(figure, sizeof *figure));
        return;
    }
    figure_tighten(known, figure);
}

/* A run keeps its worst value on the side that it had a limit, and shows nothing of the other. */
static void hold_to(const Figure *strict, Measure *measure)
{
    const Figure *had = &measure->figure;
    if (measure->skipped || measure->verdict == VERDICT_FAIL || !figure_is_stricter(strict, had)) {
        return;
    }
    bool is_one_sided = isnan(strict->min) != isnan(strict->max) &&
                        isnan(had->min) == isnan(strict->min) &&
                        isnan(had->max) == isnan(strict->max);
    Measurement worst = measurement_of_value(measure->worst, measure->uncertainty, NAN, NAN);
    /* What left it undecided, or with no limit to be judged by, is not known here. */
    bool is_sound = measure->verdict != VERDICT_INCONCLUSIVE && figure_has_limit(had);
    g_autoptr(Result) blank = result_new(NULL, NULL, NULL);
    Verdict verdict = judge_measurement(blank, result_add_check(blank, strict), &worst);
    bool is_shown = is_sound && (is_one_sided || verdict == VERDICT_FAIL);
    measure->verdict = is_shown ? MAX(verdict, measure->verdict) : VERDICT_INCONCLUSIVE;
    measure->figure = *strict;
    measure->was_held_looser = true;
}

static void hold_to_strictest(const Lot *lot, const GPtrArray *attempts)
{
    g_autoptr(GHashTable) strictest = g_hash_table_new_full(NULL, NULL, NULL, g_free);
    for (guint i = 0; lot->terms.figures && i < lot->terms.figures->len; i++) {
        tighten(strictest, &g_array_index(lot->terms.figures, Figure, i));
    }
    for (guint i = 0; i < attempts->len; i++) {
        const GArray *measures = ((const Attempt *)attempts->pdata[i])->measures;
        for (guint j = 0; j < measures->len; j++) {
            tighten(strictest, &g_array_index(measures, Measure, j).figure);
        }
    }
    for (guint i = 0; i < attempts->len; i++) {
        const Attempt *attempt = attempts->pdata[i];
        /* To judge a run again is a decision, which the report tells. */
        bool is_held = attempt_counts(attempt) && !attempt_was_judged_again(attempt);
        for (guint j = 0; j < attempt->measures->len && is_held; j++) {
            Measure *measure = &g_array_index(attempt->measures, Measure, j);
            const Figure *strict = g_hash_table_lookup(strictest, measure->figure.id);
            if (strict) {
                hold_to(strict, measure);
            }
            if (attempt->misdriven) {
                measure->verdict = MIN(measure->verdict, VERDICT_INCONCLUSIVE);
            }
        }
    }
}

void terms_apply(Lot *lot)
{
    g_autoptr(GPtrArray) attempts = attempts_of(lot);
    mark_repeats(lot, attempts);
    hold_to_strictest(lot, attempts);
}

bool terms_unit_ran(const Unit *unit, const char *suite)
{
    for (guint i = 0; i < unit->attempts->len; i++) {
        const Attempt *attempt = unit->attempts->pdata[i];
        if (attempt_counts(attempt) && g_strcmp0(attempt->traits[TRAIT_SUITE], suite) == 0) {
            return true;
        }
    }
    return false;
}

static bool all_passed_ran(const Lot *lot, const char *suite)
{
    for (guint i = 0; i < lot->units->len; i++) {
        const Unit *unit = lot->units->pdata[i];
        if (unit->verdict == VERDICT_PASS && !terms_unit_ran(unit, suite)) {
            return false;
        }
    }
    return true;
}

bool terms_share_a_suite(const Lot *lot)
{
    for (guint i = 0; i < lot->units->len; i++) {
        const Unit *unit = lot->units->pdata[i];
        if (unit->verdict != VERDICT_PASS) {
            continue;
        }
        /* A suite that all ran is one that this unit ran. */
        bool is_shared = false;
        for (guint j = 0; j < unit->attempts->len && !is_shared; j++) {
            is_shared = all_passed_ran(
                lot, ((const Attempt *)unit->attempts->pdata[j])->traits[TRAIT_SUITE]);
        }
        return is_shared;
    }
    return true;
}
