/* Which row to run, and whether the panel and the rig allow it. */
#include <math.h>
#include <stdio.h>

#include "harness/cli/stress.h"

/* For a sheet that has the panel return to the room, and gives no time. */
enum { USUAL_RECOVERY_S = 2 * STRESS_HOUR_S };

/* Heated room air stays below this. */
static const double DAMP_RH = 50;

static bool is_outside(const Figure *range, double celsius)
{
    return celsius < range->min || celsius > range->max;
}

/* The storage rating that the row passes, or NULL. A transport rating is for days, as a row is. */
static const Figure *passed_rating(const Profile *profile, const ReliabilityRow *row)
{
    const Figure *storage = profile_figure(profile, "temperature.storage");
    const Figure *transport = profile_figure(profile, "temperature.transport");
    const Figure *range = transport && !(storage && *storage->house) ? transport : storage;
    bool is_stored = row->kind == ROW_STORAGE || row->kind == ROW_CYCLING;
    return is_stored && range && (is_outside(range, row->celsius) || is_outside(range, row->low_c))
               ? range
               : NULL;
}

void stress_list_rows(const Profile *profile)
{
    if (profile->reliability->len == 0) {
        printf("The profile of %s has no reliability rows. Add yours as [reliability.NAME].\n",
               profile->id);
    }
    for (guint i = 0; i < profile->reliability->len; i++) {
        const ReliabilityRow *row = &g_array_index(profile->reliability, ReliabilityRow, i);
        g_autofree char *conditions = reliability_conditions(row);
        printf("%-15s %s%s%s\n%-15s %s\n", row->id, row->kind == ROW_OPERATOR ? "By hand. " : "",
               conditions, passed_rating(profile, row) ? "; needs --beyond-rating" : "", "",
               row->source);
    }
}

static bool find_row(Stress *stress, const char *id, GError **error)
{
    const Profile *profile = stress->study->profile;
    stress->row = reliability_find(profile->reliability, id);
    return stress->row ||
           error_set(error, ERROR_INPUT,
                     "%s has no reliability row '%s'; `epdhil stress --panel %s` lists them",
                     profile->id, id, stress->study->job.panel);
}

static bool plan_duration(Stress *stress, const char *duration, GError **error)
{
    const ReliabilityRow *row = stress->row;
    stress->planned_s = row->duration_s;
    if (!duration) {
        return true;
    }
    if (isnan(row->duration_s)) {
        return error_set(error, ERROR_INPUT, "row %s has no duration to shorten", row->id);
    }
    if (!study_parse_time("--duration", duration, &stress->planned_s, error)) {
        return false;
    }
    if (stress->planned_s > row->duration_s) {
        return error_set(
            error, ERROR_INPUT,
            "--duration can only shorten the row's %g h. For a longer test, add a row to a profile",
            row->duration_s / STRESS_HOUR_S);
    }
    if (row->kind == ROW_CYCLING) {
        stress->planned_s = 2 * row->hold_s * ceil(stress->planned_s / (2 * row->hold_s));
    }
    return true;
}

static bool keeps_ratings(const Stress *stress, GError **error)
{
    const Figure *range = passed_rating(stress->study->profile, stress->row);
    return !range || stress->may_pass_rating ||
           error_set(
               error, ERROR_INPUT,
               "row %s goes beyond the %g to %g °C at which the panel may be kept (%s), and may "
               "harm it. Add --beyond-rating to run it on a unit that you will not ship",
               stress->row->id, range->min, range->max,
               *range->house ? range->house : range->source);
}

bool stress_plan(Stress *stress, const char *row_id, const char *duration, GError **error)
{
    Profile *profile = stress->study->profile;
    if (!find_row(stress, row_id, error) || !plan_duration(stress, duration, error) ||
        !keeps_ratings(stress, error)) {
        return false;
    }
    const ReliabilityRow *row = stress->row;
    stress->is_by_hand = stress->is_by_hand || row->kind == ROW_OPERATOR;
    stress->interval_s = study_interval_s(profile, row->interval_s);
    stress->recovery_s = row->recovery_s;
    if (isnan(row->recovery_s)) {
        stress->recovery_s = isnan(row->celsius) ? 0 : USUAL_RECOVERY_S;
    }
    if (row->kind == ROW_OPERATING && !stress->is_by_hand) {
        profile_widen_operating_range(profile);
    }
    if (stress->is_done && !stress->is_by_hand) {
        return error_set(error, ERROR_INPUT, "--done is only for a stress that is applied by hand");
    }
    return stress->study->job.out ||
           error_set(error, ERROR_INPUT,
                     "--out is missing: name the test's folder, from which it also resumes");
}

static bool has_equipment(const Stress *stress, GError **error)
{
    const ReliabilityRow *row = stress->row;
    const Lab *lab = stress->study->lab;
    if (!chamber_exists(lab, error)) {
        return false;
    }
    if (row->humidity > DAMP_RH && !chamber_sets_humidity(lab)) {
        return error_set(
            error, ERROR_INPUT,
            "row %s needs %g %%RH, and rig %s cannot set a humidity: write " RIG_FILE_HUMIDITY
            " in chamber.command",
            row->id, row->humidity, lab_file(lab)->name);
    }
    return row->kind == ROW_OPERATING || rig_file_switches_power(lab_file(lab)) ||
           error_set(error, ERROR_INPUT,
                     "row %s keeps the panel unpowered, and rig %s cannot switch it off: give it a "
                     "[supply]",
                     row->id, lab_file(lab)->name);
}

bool stress_suits_rig(const Stress *stress, GError **error)
{
    const ReliabilityRow *row = stress->row;
    const Study *study = stress->study;
    if (stress->is_by_hand) {
        return true;
    }
    g_autoptr(GError) lack = NULL;
    if (!has_equipment(stress, &lack)) {
        return error_set(error, ERROR_INPUT, "%s. Or apply the stress yourself, with --by-hand",
                         lack->message);
    }
    double powered_c =
        row->kind == ROW_OPERATING ? row->celsius : chamber_room(study->profile).celsius;
    Climate seen;
    if (!chamber_allows(study->lab, study->profile, powered_c, error) ||
        !chamber_read(study->lab, &seen, error)) {
        return false;
    }
    if (row->kind != ROW_OPERATING && !chamber_can_be_read(study->lab)) {
        fputs("Note: the rig has no chamber.read, so nothing will show the temperature, and the "
              "row cannot pass.\n",
              stderr);
    } else if (!isnan(row->humidity) &&
               !(chamber_sets_humidity(study->lab) && chamber_can_be_read(study->lab))) {
        fputs("Note: the rig cannot both set and read the humidity, so the row cannot pass.\n",
              stderr);
    }
    return true;
}
