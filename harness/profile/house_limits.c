#include "harness/profile/house_limits.h"

#include <math.h>

#include "harness/base/quantity.h"
#include "harness/profile/catalogue.h"
#include "harness/profile/figure_file.h"

/* A house may limit what the datasheet does not mention at all. */
static Figure *find_or_add(Profile *profile, const char *id)
{
    const Descriptor *entry = catalogue_find(id);
    g_assert(entry);
    GArray *figures = entry->use == USE_LIMIT ? profile->checks : profile->ratings;
    guint place = 0;
    while (place < figures->len &&
           catalogue_place(catalogue_find(g_array_index(figures, Figure, place).id)) <
               catalogue_place(entry)) {
        place++;
    }
    if (!profile_figure(profile, id)) {
        Figure blank = figure_of(id);
        g_array_insert_val(figures, place, blank);
    }
    return &g_array_index(figures, Figure, place);
}

void profile_set_house_limit(Profile *profile, const char *id, double min, double max,
                             const char *house)
{
    Figure *figure = find_or_add(profile, id);
    if (!*figure->house) {
        figure->datasheet_min = figure->min;
        figure->datasheet_max = figure->max;
    }
    figure->house = g_intern_string(house);
    figure->house_sets_min |= !isnan(min);
    figure->house_sets_max |= !isnan(max);
    figure->min = isnan(min) ? figure->min : min;
    figure->max = isnan(max) ? figure->max : max;
}

static bool apply_section(Profile *profile, Ini *ini, const char *id, const char *house,
                          GError **error)
{
    Figure wanted = figure_of(id);
    if (!figure_file_read_limits(ini, &wanted, error)) {
        return false;
    }
    if (!figure_has_limit(&wanted)) {
        return ini_refuse(ini, id, NULL, error, "give a min or a max");
    }
    /* Read again over the datasheet's limits, which refuses a minimum above the sheet's maximum. */
    Figure combined = *find_or_add(profile, id);
    if (!figure_file_read_limits(ini, &combined, error)) {
        return false;
    }
    bool protects = wanted.group == GROUP_SUPPLY || wanted.group == GROUP_TEMPERATURE;
    if (protects && figure_is_stricter(profile_figure(profile, id), &combined)) {
        return ini_refuse(
            ini, id, NULL, error,
            "this range protects the panel, so house limits may narrow it but not widen it");
    }
    profile_set_house_limit(profile, id, wanted.min, wanted.max, house);
    return true;
}

/* A script's check takes its unit from how the limit is written. */
static void register_own_checks(Ini *ini, bool takes_any)
{
    for (const char *const *id = ini_sections(ini); *id; id++) {
        if (catalogue_find(*id) || !(takes_any || g_str_has_prefix(*id, "mine."))) {
            continue;
        }
        const char *unit = "";
        for (const char *const *key = (const char *const[]){"min", "max", NULL}; *key; key++) {
            const char *text = ini_text(ini, *id, *key);
            const char *written = text ? quantity_unit_of(text) : NULL;
            unit = written && *written ? written : unit;
        }
        /* An id that cannot be one is refused with the other unknown sections. */
        catalogue_register_own(*id, unit, USE_LIMIT, NULL);
    }
}

bool profile_apply_house_limits(Profile *profile, const char *path, GError **error)
{
    return house_limits_apply(profile, path, false, error);
}

bool house_limits_apply(Profile *profile, const char *path, bool takes_any_own, GError **error)
{
    g_autoptr(Ini) ini = ini_load(path, error);
    if (!ini || !figure_file_check_format(ini, "limits", error)) {
        return false;
    }
    register_own_checks(ini, takes_any_own);
    if (!figure_file_check_sections(ini, "limits", error)) {
        return false;
    }
    const char *panel = ini_text(ini, "limits", "panel");
    if (panel && g_ascii_strcasecmp(panel, profile->id) != 0) {
        return ini_refuse(ini, "limits", "panel", error, "these limits are for %s, not %s", panel,
                          profile->id);
    }
    g_autofree char *file_name = g_filename_display_basename(path);
    const char *name = ini_text(ini, "limits", "name");
    int applied = 0;
    for (const char *const *id = ini_sections(ini); *id; id++) {
        if (g_str_equal(*id, "limits")) {
            continue;
        }
        if (!apply_section(profile, ini, *id, name ? name : file_name, error)) {
            return false;
        }
        applied++;
    }
    if (applied == 0) {
        return error_set(
            error, ERROR_INPUT,
            "%s: holds no limit; write a section such as [power.deep_sleep] with max = 3 uA", path);
    }
    return ini_check_all_used(ini, error);
}
