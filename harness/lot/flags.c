#include "harness/lot/flags.h"

#include "harness/lot/listing.h"

/* Interned, or NULL. */
static const char *first_trait(const Lot *lot, Trait trait)
{
    const char *value = NULL;
    for (guint i = 0; i < lot->units->len && !value; i++) {
        value = unit_trait(lot->units->pdata[i], trait);
    }
    return value;
}

static void flag_traits(Lot *lot)
{
    for (Trait trait = 0; trait < TRAIT_RIG; trait++) {
        guint kinds = 0;
        g_autofree char *ours = listing_trait_shares(lot, trait, &kinds);
        if (kinds > 1) {
            lot_flag(lot, "%s is mixed: %s.", trait_label(trait), ours);
        }
        guint their_kinds = 0;
        g_autofree char *theirs =
            lot->reference ? listing_trait_shares(lot->reference, trait, &their_kinds) : NULL;
        if (kinds == 1 && their_kinds > 0 &&
            (their_kinds > 1 || first_trait(lot, trait) != first_trait(lot->reference, trait))) {
            lot_flag(lot, "%s is %s, and in the reference lot %s.", trait_label(trait), ours,
                     theirs);
        }
    }
}

static bool is_run(const Attempt *attempt)
{
    return !attempt->by_person;
}

static bool is_off_conditions(const Attempt *attempt)
{
    return attempt->off_conditions;
}

static bool is_misdriven(const Attempt *attempt)
{
    return attempt->misdriven;
}

static bool is_rig_fault(const Attempt *attempt)
{
    return attempt->verdict == VERDICT_ERROR;
}

static bool has_attempt(const Unit *unit, bool (*matches)(const Attempt *))
{
    for (guint i = 0; i < unit->attempts->len; i++) {
        if (matches(unit->attempts->pdata[i])) {
            return true;
        }
    }
    return false;
}

static bool has_only_rig_faults(const Unit *unit)
{
    return unit->verdict == VERDICT_SKIPPED && has_attempt(unit, is_rig_fault);
}

static bool has_only_readings(const Unit *unit)
{
    return !has_attempt(unit, is_run);
}

static bool was_off_conditions(const Unit *unit)
{
    return has_attempt(unit, is_off_conditions);
}

static bool was_misdriven(const Unit *unit)
{
    return has_attempt(unit, is_misdriven);
}

static void flag_units(Lot *lot, bool (*matches)(const Unit *), const char *words,
                       const char *advice)
{
    g_autoptr(GPtrArray) serials = g_ptr_array_new();
    for (guint i = 0; i < lot->units->len; i++) {
        const Unit *unit = lot->units->pdata[i];
        if (matches(unit)) {
            g_ptr_array_add(serials, unit->serial);
        }
    }
    if (serials->len > 0) {
        g_autofree char *list = listing_of(serials);
        lot_flag(lot, "%s: %s.%s", words, list, advice);
    }
}

static void flag_repeats(Lot *lot)
{
    g_autoptr(GPtrArray) texts = g_ptr_array_new_with_free_func(g_free);
    for (guint i = 0; i < lot->units->len; i++) {
        const Unit *unit = lot->units->pdata[i];
        for (guint j = 0; j < unit->attempts->len; j++) {
            const Attempt *attempt = unit->attempts->pdata[j];
            if (attempt->repeats) {
                g_ptr_array_add(texts,
                                g_strdup_printf("%s (as %s)", unit->serial, attempt->repeats));
            }
        }
    }
    if (texts->len > 0) {
        g_autofree char *list = listing_of(texts);
        lot_flag(lot,
                 "Not counted, because another serial has the same recording: %s. Record each "
                 "panel, or remove these results.",
                 list);
    }
}

static void flag_serials(Lot *lot)
{
    flag_repeats(lot);
    guint kinds = 0;
    g_autofree char *models = listing_serial_shares(lot, SERIAL_MODEL, &kinds);
    if (kinds > 1) {
        lot_flag(lot, "The serials name more than one model: %s.", models);
    }
    flag_units(lot, has_only_rig_faults, "Not counted, for want of a run without a rig fault",
               " A dead panel looks like a rig fault too: try each again on a rig that works, and "
               "record one that stays dead under `other` in the readings.");
    flag_units(lot, has_only_readings, "These serials have readings but no run",
               " Check how they are spelled.");
    g_autoptr(GPtrArray) paths = g_ptr_array_new();
    for (guint i = 0; i < lot->unnamed->len; i++) {
        g_ptr_array_add(paths, ((const Attempt *)lot->unnamed->pdata[i])->path);
    }
    if (paths->len > 0) {
        g_autofree char *list = listing_of(paths);
        lot_flag(lot, "Not counted, for want of a serial: %s.", list);
    }
    if (lot->unreadable->len > 0) {
        g_autofree char *list = listing_of(lot->unreadable);
        lot_flag(lot, "Mend or remove what could not be read: %s.", list);
    }
}

/* New limits can turn a failure into a pass, and a reader must see that. */
static void flag_judged_again(Lot *lot)
{
    guint runs = 0;
    g_autoptr(GPtrArray) changes = g_ptr_array_new_with_free_func(g_free);
    for (guint i = 0; i < lot->units->len; i++) {
        const Unit *unit = lot->units->pdata[i];
        for (guint j = 0; j < unit->attempts->len; j++) {
            const Attempt *attempt = unit->attempts->pdata[j];
            bool is_again = attempt_was_judged_again(attempt);
            runs += is_again;
            if (is_again && attempt->was != VERDICT_SKIPPED && attempt->was != attempt->verdict) {
                g_ptr_array_add(changes, g_strdup_printf("%s (was %s, now %s)", unit->serial,
                                                         verdict_name(attempt->was),
                                                         verdict_name(attempt->verdict)));
            }
        }
    }
    if (runs > 0) {
        g_autofree char *list = listing_of(changes);
        lot_flag(lot, "Judged again under new limits, and counted only so: %s%s%s.",
                 listing_count(runs, "run").text, *list ? ". That changed " : "", list);
    }
}

static bool has_mixed_limits(const LotCheck *check)
{
    return check->limits_differ;
}

static bool has_shifted(const LotCheck *check)
{
    return check->shift.significant;
}

static void flag_checks(Lot *lot, bool (*matches)(const LotCheck *), const char *words)
{
    g_autoptr(GPtrArray) ids = g_ptr_array_new();
    for (guint i = 0; i < lot->checks->len; i++) {
        const LotCheck *check = lot->checks->pdata[i];
        if (matches(check)) {
            g_ptr_array_add(ids, (char *)check->figure.id);
        }
    }
    if (ids->len > 0) {
        g_autofree char *list = listing_of(ids);
        lot_flag(lot, "%s: %s.", words, list);
    }
}

static guint count_warned(const Lot *lot G_GNUC_UNUSED, const LotCheck *check)
{
    return check->warned;
}

/* What no unit has is listed apart. A failure often cuts a run short, and needs no more. */
static guint count_left_out(const Lot *lot, const LotCheck *check)
{
    guint measured = 0;
    for (guint i = 0; i < check->samples->len; i++) {
        measured += g_array_index(check->samples, Sample, i).unit->verdict == VERDICT_PASS;
    }
    bool matters = figure_has_limit(&check->figure) && check->samples->len > 0;
    return matters ? lot->passed - measured : 0;
}

static void flag_counts(Lot *lot, guint (*count)(const Lot *, const LotCheck *), const char *words)
{
    g_autoptr(GPtrArray) texts = g_ptr_array_new_with_free_func(g_free);
    for (guint i = 0; i < lot->checks->len; i++) {
        const LotCheck *check = lot->checks->pdata[i];
        guint units = count(lot, check);
        if (units > 0) {
            g_ptr_array_add(texts, g_strdup_printf("%s (%s)", check->figure.id,
                                                   listing_count(units, "unit").text));
        }
    }
    if (texts->len > 0) {
        g_autofree char *list = listing_of(texts);
        lot_flag(lot, "%s: %s.", words, list);
    }
}

void flags_raise(Lot *lot)
{
    flag_units(lot, was_misdriven, "The rig drove these out of specification",
               " No failure in such a run counts against a panel: mend the rig, and test again.");
    flag_traits(lot);
    flag_units(lot, was_off_conditions, "Measured away from the datasheet's voltage or temperature",
               "");
    flag_counts(lot, count_left_out, "Not measured on every unit that passed; missing are");
    flag_counts(lot, count_warned, "Warnings, which fail no unit");
    flag_judged_again(lot);
    flag_checks(lot, has_mixed_limits,
                "Runs were judged by different limits, and all are held to the strictest (`lot "
                "report --limits` judges them all again)");
    flag_checks(lot, has_shifted, "Shifted against the reference lot");
    flag_serials(lot);
    if (lot->plan.ac > 0 && (int)(lot->passed + lot->failed) > lot->plan.n) {
        lot_flag(lot,
                 "More units were tested than the plan's %d. Every failure among them counts, "
                 "which is stricter than the plan.",
                 lot->plan.n);
    }
}
