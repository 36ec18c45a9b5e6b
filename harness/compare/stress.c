#include "harness/compare/stress.h"

#include <math.h>

enum { HOUR_S = 3600 };

/* Leakage and refresh time move by the usual tolerance in about a degree. */
static const double ALIKE_C = 1;

const char *const stress_event_names[] = {"begun",   "waiting", "held",     "overstressed",
                                          "resumed", "applied", "measured", NULL};

void stress_tally_add(StressTally *tally, const StressEntry *entry)
{
    tally->events[entry->event]++;
    tally->counted_s += entry->counted_s;
    tally->refreshes += entry->refreshes;
    if (entry->event == STRESS_BEGUN) {
        tally->begun_s = entry->time_s;
    }
    if (entry->event == STRESS_HELD && isnan(entry->read_c)) {
        tally->unread_c_s += entry->counted_s;
    }
    if (entry->event == STRESS_HELD && !isnan(entry->wanted_rh) && isnan(entry->read_rh)) {
        tally->unread_rh_s += entry->counted_s;
    }
}

static void add_sentence(GString *text, const char *format, ...) G_GNUC_PRINTF(2, 3);
static void add_sentence(GString *text, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    g_string_append(text, text->len ? " " : "");
    g_string_append_vprintf(text, format, arguments);
    va_end(arguments);
}

/* Why a check that got worse may not be the panel's doing, or NULL. */
static const char *excuse(const Comparison *comparison, const CheckChange *change)
{
    const Figure *figure = change->figure;
    if (!change->before || change->before->verdict == VERDICT_SKIPPED || !change->after ||
        change->after->verdict == VERDICT_SKIPPED) {
        return "only one of the runs measured it";
    }
    if (change->after->verdict == VERDICT_INCONCLUSIVE) {
        return "the second run could not decide it";
    }
    if (figure->blame != BLAME_PANEL) {
        return "that is the driver's or the rig's doing";
    }
    double warmer_c = comparison->run->temperature_c - comparison->baseline->temperature_c;
    bool follows_heat = figure->group == GROUP_POWER || figure->group == GROUP_REFRESH;
    return follows_heat && fabs(warmer_c) > ALIKE_C ? "the runs were not at one temperature" : NULL;
}

static void weigh_comparison(const Comparison *comparison, GString *failures, GString *doubts)
{
    if (comparison->verdict != VERDICT_PASS && comparison->verdict != VERDICT_FAIL) {
        add_sentence(doubts, "%s", comparison->reason);
    }
    g_autoptr(GString) worse = g_string_new(NULL);
    for (guint i = 0; i < comparison->counts[TREND_REGRESSED]; i++) {
        const CheckChange *change = comparison_check_at(comparison, i);
        const char *why = excuse(comparison, change);
        if (why) {
            add_sentence(doubts, "%s got worse, but %s.", change->figure->id, why);
        } else {
            g_string_append_printf(worse, "%s%s", worse->len ? ", " : "", change->figure->id);
        }
    }
    if (worse->len > 0) {
        add_sentence(failures, "Worse than before the stress: %s.", worse->str);
    }
}

static void weigh_run(const Result *run, const char *when, GString *failures, GString *doubts)
{
    g_autofree char *reason = NULL;
    Verdict verdict = result_verdict(run, &reason);
    if (verdict != VERDICT_PASS) {
        add_sentence(verdict == VERDICT_FAIL ? failures : doubts, "%s the stress: %s", when,
                     reason);
    }
}

static void weigh_cycles(const GArray *cycles, GString *failures, GString *doubts)
{
    Verdict worst = cycles_verdict(cycles);
    for (guint i = 0; i < cycles->len && worst >= VERDICT_INCONCLUSIVE; i++) {
        const Cycle *cycle = &g_array_index(cycles, Cycle, i);
        if (cycle->verdict == worst) {
            add_sentence(worst == VERDICT_FAIL ? failures : doubts,
                         "In the chamber, after %.2f h: %s", cycle->elapsed_s / HOUR_S,
                         cycle->reason ? cycle->reason : "");
            return;
        }
    }
}

static void weigh_exposure(const StressEvidence *evidence, GString *doubts)
{
    const StressTally *tally = &evidence->tally;
    double due_s = evidence->row->duration_s;
    if (evidence->is_by_hand && !tally->events[STRESS_APPLIED]) {
        add_sentence(doubts, "The operator has not yet said that the stress was applied.");
    } else if (!stress_has_reached(tally->counted_s, due_s)) {
        add_sentence(doubts, "%.2f h of the row's %g h were counted.", tally->counted_s / HOUR_S,
                     due_s / HOUR_S);
    }
    if (evidence->planned_s < due_s) {
        add_sentence(doubts, "A shortened run cannot pass as the datasheet's row.");
    }
    if (tally->unread_c_s > 0) {
        add_sentence(
            doubts,
            "Nothing showed the chamber's temperature for %.2f h: give the rig chamber.read.",
            tally->unread_c_s / HOUR_S);
    }
    if (tally->unread_rh_s > 0) {
        add_sentence(doubts, "Nothing showed the row's humidity for %.2f h.",
                     tally->unread_rh_s / HOUR_S);
    }
}

static bool has_seen_glass(const Result *run)
{
    const Check *check = run ? result_check(run, "glass.match") : NULL;
    return check && check->verdict != VERDICT_SKIPPED && check->verdict != VERDICT_INCONCLUSIVE;
}

static void add_notes(const StressEvidence *evidence, StressOutcome *outcome)
{
    const guint *events = evidence->tally.events;
    if (evidence->after) {
        g_ptr_array_add(
            outcome->notes,
            g_strdup(
                outcome->is_glass_seen
                    ? "A camera saw the glass afterwards. It gives no reflectance or contrast."
                    : "The glass was not seen: inspect it, and measure its optics, yourself."));
    }
    if (events[STRESS_APPLIED]) {
        g_ptr_array_add(outcome->notes,
                        g_strdup("Only the operator's word shows that the stress was applied."));
    }
    if (events[STRESS_RESUMED] && !evidence->is_by_hand) {
        g_ptr_array_add(
            outcome->notes,
            g_strdup_printf("Stops: %u. They do not count, but a chamber that outlives a power cut "
                            "goes on stressing the panel.",
                            events[STRESS_RESUMED]));
    }
    if (events[STRESS_OVERSTRESSED]) {
        g_ptr_array_add(outcome->notes,
                        g_strdup("The chamber went far beyond the row's temperature."));
    }
}

static Verdict decide(const StressEvidence *evidence, GString *reason)
{
    g_autoptr(GString) failures = g_string_new(NULL);
    g_autoptr(GString) doubts = g_string_new(NULL);
    if (evidence->before) {
        weigh_run(evidence->before, "Before", failures, doubts);
    }
    if (failures->len > 0) {
        add_sentence(reason, "%s The unit was not stressed, so this says nothing of the row.",
                     failures->str);
        return VERDICT_FAIL;
    }
    weigh_cycles(evidence->cycles, failures, doubts);
    weigh_exposure(evidence, doubts);
    if (evidence->comparison) {
        weigh_run(evidence->after, "After", failures, doubts);
        weigh_comparison(evidence->comparison, failures, doubts);
    } else {
        add_sentence(doubts, "The unit has not been measured again.");
    }
    if (failures->len > 0 && evidence->tally.events[STRESS_OVERSTRESSED]) {
        add_sentence(reason,
                     "%s But the chamber went far beyond the row, so the panel is not blamed.",
                     failures->str);
        return VERDICT_INCONCLUSIVE;
    }
    if (failures->len > 0) {
        add_sentence(reason, "%s", failures->str);
        return VERDICT_FAIL;
    }
    if (doubts->len > 0 || !evidence->comparison) {
        add_sentence(reason, "%s", doubts->str);
        return VERDICT_INCONCLUSIVE;
    }
    add_sentence(reason, "The unit passed before and after the stress. %s",
                 evidence->comparison->reason);
    return VERDICT_PASS;
}

StressOutcome *stress_judge(const StressEvidence *evidence)
{
    StressOutcome *outcome = g_new0(StressOutcome, 1);
    GString *reason = g_string_new(NULL);
    outcome->verdict = decide(evidence, reason);
    if (evidence->error) {
        outcome->verdict = VERDICT_ERROR;
    }
    outcome->reason = g_string_free(reason, FALSE);
    outcome->is_finished =
        evidence->after ||
        (evidence->before && result_verdict(evidence->before, NULL) == VERDICT_FAIL);
    outcome->is_glass_seen = has_seen_glass(evidence->after);
    outcome->notes = g_ptr_array_new_with_free_func(g_free);
    add_notes(evidence, outcome);
    return outcome;
}

void stress_outcome_free(StressOutcome *outcome)
{
    if (outcome) {
        g_free(outcome->reason);
        g_ptr_array_unref(outcome->notes);
        g_free(outcome);
    }
}
