#include "harness/rejudge/rejudge.h"

#include <math.h>

#include "harness/base/quantity.h"
#include "harness/profile/catalogue.h"
#include "harness/profile/house_limits.h"
#include "harness/result/judge.h"
#include "harness/result/own_checks.h"

#define RESET_PULSE "protocol.reset_pulse"

/* The figures that the run was judged by. */
static Profile *profile_of(const Result *result, bool keeps_house_limits)
{
    own_checks_register(result);
    Profile *profile = profile_new();
    profile->id = g_strdup(result->panel);

    for (guint i = 0; i < result->checks->len; i++) {
        const Figure *had = &((const Check *)result->checks->pdata[i])->figure;
        Figure figure = keeps_house_limits ? *had : figure_datasheet_part(had);
        const Descriptor *descriptor = catalogue_find(figure.id);
        if (descriptor && descriptor->use == USE_LIMIT &&
            g_str_equal(descriptor->unit, figure.unit)) {
            g_array_append_val(profile->checks, figure);
        }
    }
    return profile;
}

/* The longest reset that a rig's adapter survives is no house limit to replace. */
static void keep_rig_limit(const Result *result, Profile *profile)
{
    const Figure *reset = profile_figure(profile, RESET_PULSE);
    if (!isnan(result->reset_max_s) && reset && !(reset->max < result->reset_max_s)) {
        g_autofree char *house = g_strconcat("rig ", result_fact(result, "rig"), NULL);
        profile_set_house_limit(profile, RESET_PULSE, NAN, result->reset_max_s, house);
    }
}

static void append_limits(GString *text, const Figure *figure)
{
    if (!figure || !figure_has_limit(figure)) {
        g_string_append(text, "no limit");
        return;
    }
    if (!isnan(figure->min)) {
        g_string_append_printf(text, "≥ %s%s", quantity_format(figure->min, figure->unit).text,
                               isnan(figure->max) ? "" : " and ");
    }
    if (!isnan(figure->max)) {
        g_string_append_printf(text, "≤ %s", quantity_format(figure->max, figure->unit).text);
    }
}

/* A suite promises whole groups, so it would have promised a check that only now has a limit. */
static bool group_is_promised(const Result *result, const Figure *figure)
{
    for (guint i = 0; i < result->checks->len; i++) {
        const Check *check = result->checks->pdata[i];
        if (check->promised && check->figure.group == figure->group) {
            return figure->severity == SEVERITY_FAIL;
        }
    }
    return false;
}

static bool is_breach_at(const Check *check, double at)
{
    for (guint i = 0; i < check->measurements->len; i++) {
        const Measurement *measurement = &g_array_index(check->measurements, Measurement, i);
        if (measurement->breach != BREACH_NONE && measurement->from == at) {
            return true;
        }
    }
    return false;
}

/* All others speak of the old limit. */
static void keep_findings_of_breaches(Check *check)
{
    for (guint i = check->findings->len; i-- > 0;) {
        if (!is_breach_at(check, g_array_index(check->findings, Finding, i).at)) {
            g_array_remove_index(check->findings, i);
        }
    }
}

/* Returns whether the verdict may change, and then says so in `changes`. */
static bool set_figure(Result *result, const Figure *figure, GString *changes)
{
    const Check *old = result_check(result, figure->id);
    bool is_new = !old;
    bool is_changed = is_new || !figure_has_same_limits(&old->figure, figure);
    bool changes_hands = old && (old->figure.house_sets_min != figure->house_sets_min ||
                                 old->figure.house_sets_max != figure->house_sets_max);
    if (is_changed) {
        g_string_append_printf(changes, "%s%s from ", changes->len ? "; " : "", figure->id);
        append_limits(changes, old ? &old->figure : NULL);
        append_limits(g_string_append(changes, " to "), figure);
    }
    Check *check = result_add_check(result, figure);
    check->figure = *figure;
    check->promised |= is_new && group_is_promised(result, figure);
    return is_changed || changes_hands;
}

static void judge_again(const Result *result, Check *check)
{
    double shown_at = check->at;
    keep_findings_of_breaches(check);
    judge_check(result, check);
    if (check->at != shown_at) {
        g_array_set_size(check->excerpt.points, 0);
        check->excerpt.from = check->excerpt.to = NAN;
    }
}

static bool apply_limits(Result *result, Profile *profile, const char *limits_path,
                         bool *is_changed, GError **error)
{
    bool ran_script = result_fact(result, FACT_SCRIPT_DIGEST) != NULL;
    if (!house_limits_apply(profile, limits_path, ran_script, error)) {
        return false;
    }
    keep_rig_limit(result, profile);
    Verdict before = result_verdict(result, NULL);
    g_autoptr(GString) changes = g_string_new(NULL);
    g_autoptr(GHashTable) affected = g_hash_table_new(g_str_hash, g_str_equal);
    for (guint i = 0; i < profile->checks->len; i++) {
        const Figure *figure = &g_array_index(profile->checks, Figure, i);
        const char *counterpart = catalogue_find(figure->id)->counterpart;
        if (set_figure(result, figure, changes)) {
            g_hash_table_add(affected, (void *)figure->id);
            g_hash_table_add(affected, (void *)(counterpart ? counterpart : figure->id));
        }
    }
    for (guint i = 0; i < result->checks->len; i++) {
        Check *check = result->checks->pdata[i];
        if (g_hash_table_contains(affected, check->figure.id)) {
            judge_again(result, check);
        }
    }
    *is_changed = changes->len > 0;
    g_autofree char *name = g_filename_display_basename(limits_path);
    result_add_note(result, "Judged again under %s, with no new run; the verdict was %s. %s%s.",
                    name, verdict_name(before), changes->len ? "Changed: " : "No limit changed",
                    changes->str);
    return true;
}

bool rejudge(Result *result, const char *limits_path, GError **error)
{
    g_autoptr(Profile) profile = profile_of(result, false);
    bool is_changed = false;
    return apply_limits(result, profile, limits_path, &is_changed, error);
}

bool rejudge_over_own(Result *result, const char *limits_path, bool *is_changed, GError **error)
{
    g_autoptr(Profile) profile = profile_of(result, true);
    return apply_limits(result, profile, limits_path, is_changed, error);
}
