#include "harness/profile/profile_figures.h"

#include "harness/base/embedded.h"
#include "harness/profile/catalogue.h"
#include "harness/profile/figure_file.h"

extern const EmbeddedFile controller_files[];

/* A file of figures, and the title of the datasheet that they cite. */
typedef struct {
    Ini *ini;
    const char *title;
    bool is_controllers;
} Sheet;

static bool read_contradiction(Ini *ini, Figure *figure, GError **error)
{
    const char *text = ini_text(ini, figure->id, "contradicted_by");
    if (!text) {
        return true;
    }
    g_autofree char *id = g_ascii_strdown(text, -1);
    const Descriptor *other = catalogue_find(id);
    if (!other || other->use != USE_LIMIT || !ini_has_section(ini, id) ||
        !g_str_equal(other->unit, figure->unit) || g_str_equal(id, figure->id)) {
        return ini_refuse(ini, figure->id, "contradicted_by", error,
                          "name another check of this profile that has the same unit");
    }
    figure->contradicted_by = other->id;
    return true;
}

static bool read_figure(const Sheet *sheet, Figure *figure, GError **error)
{
    Ini *ini = sheet->ini;
    if (!figure_file_read_limits(ini, figure, error) ||
        !figure_file_read_number(ini, figure, "typical", &figure->typical, error)) {
        return false;
    }
    const char *symbol = ini_text(ini, figure->id, "symbol");
    figure->symbol = g_intern_string(symbol ? symbol : "");
    const char *section = ini_text(ini, figure->id, "section");
    const char *controller_sheet = ini_text(ini, figure->id, "controller_sheet");
    const char *other_sheet = ini_text(ini, figure->id, "datasheet");
    if (section) {
        const char *title = controller_sheet ? controller_sheet
                            : other_sheet    ? other_sheet
                                             : sheet->title;
        g_autofree char *source = g_strdup_printf("%s, %s", title, section);
        figure->source = g_intern_string(source);
        figure->from_controller = controller_sheet || sheet->is_controllers;
    } else if (figure_has_limit(figure) || ini_text(ini, figure->id, "typical")) {
        return ini_refuse(ini, figure->id, NULL, error,
                          "a figure needs its source: add 'section = ...'");
    }
    return read_contradiction(ini, figure, error);
}

/* These are measured on every panel, and shown as info where no sheet gives a figure. */
static bool is_always_listed(const Profile *profile, const Descriptor *entry)
{
    static const char *const ids[] = {"refresh.full",
                                      "refresh.power_on",
                                      "refresh.power_off",
                                      "power.update_mean",
                                      "power.update_peak",
                                      "power.update_charge",
                                      "power.update_power",
                                      "power.standby",
                                      "power.deep_sleep",
                                      "protocol.reset_pulse",
                                      NULL};
    static const char *const of_any_bus[] = {
        "write.clock",      "write.clock_high", "write.clock_low",
        "write.cs_setup",   "write.cs_hold",    "write.cs_high",
        "write.data_setup", "write.data_hold",  NULL};
    const Controller *controller = controller_find(profile->controller);
    if (!controller) {
        return g_strv_contains(of_any_bus, entry->id);
    }
    if (g_str_equal(entry->id, "refresh.partial")) {
        return profile->colours == 2 && (controller->traits & TRAIT_PARTIAL_REFRESH);
    }
    return g_strv_contains(ids, entry->id);
}

static bool read_sheets(const Sheet *own, const Sheet *inherited, Profile *profile, GError **error)
{
    const Descriptor *entry = NULL;
    for (guint place = 0; (entry = catalogue_at(place)); place++) {
        const Sheet *sheet = ini_has_section(own->ini, entry->id) || !inherited ? own : inherited;
        if (!ini_has_section(sheet->ini, entry->id) && !is_always_listed(profile, entry)) {
            continue;
        }
        Figure figure = figure_of(entry->id);
        if (!read_figure(sheet, &figure, error)) {
            return false;
        }
        g_array_append_val(entry->use == USE_LIMIT ? profile->checks : profile->ratings, figure);
    }
    return true;
}

static bool limits_the_bus(const Profile *profile)
{
    for (guint i = 0; i < profile->checks->len; i++) {
        const Figure *figure = &g_array_index(profile->checks, Figure, i);
        if (figure->group == GROUP_WRITE && figure_has_limit(figure)) {
            return true;
        }
    }
    return false;
}

static Ini *open_controller_file(const char *controller, GError **error)
{
    g_autofree char *name = g_strconcat(controller, ".ini", NULL);
    for (const EmbeddedFile *file = controller_files; file->name; file++) {
        if (g_str_equal(file->name, name)) {
            return ini_parse(file->name, file->text, error);
        }
    }
    error_set(error, ERROR_INPUT, "this build lacks fixtures/controllers/%s", name);
    return NULL;
}

bool profile_figures_read(Ini *ini, Profile *profile, GError **error)
{
    const Sheet own = {ini, profile->datasheet, false};
    if (!controller_find(profile->controller)) {
        return read_sheets(&own, NULL, profile, error) &&
               (limits_the_bus(profile) ||
                ini_refuse(
                    ini, "panel", "controller", error,
                    "only bus timing is judged on an unknown controller, so give a limit such as "
                    "[write.clock] with max = 10 MHz"));
    }
    g_autoptr(Ini) file = open_controller_file(profile->controller, error);
    const char *title = file ? ini_required(file, "controller", "datasheet", error) : NULL;
    return title && read_sheets(&own, &(Sheet){file, title, true}, profile, error);
}
