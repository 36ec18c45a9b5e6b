#include "harness/profile/profile.h"

#include <string.h>

#include "harness/base/embedded.h"
#include "harness/controllers/controller.h"
#include "harness/profile/catalogue.h"
#include "harness/profile/figure_file.h"

extern const EmbeddedFile profile_files[];

char **profile_builtin_ids(void)
{
    g_autoptr(GStrvBuilder) ids = g_strv_builder_new();
    for (const EmbeddedFile *file = profile_files; file->name; file++) {
        g_autofree char *id = g_strndup(file->name, strlen(file->name) - strlen(".ini"));
        g_strv_builder_add(ids, id);
    }
    return g_strv_builder_end(ids);
}

void profile_free(Profile *profile)
{
    if (profile) {
        g_free(profile->id);
        g_free(profile->name);
        g_free(profile->datasheet);
        g_free(profile->controller);
        g_free(profile->driver);
        g_free(profile->note);
        g_array_unref(profile->checks);
        g_array_unref(profile->ratings);
        g_free(profile);
    }
}

static Ini *open_profile(const char *id_or_path, GError **error)
{
    g_autofree char *name = g_strconcat(id_or_path, ".ini", NULL);
    for (const EmbeddedFile *file = profile_files; file->name; file++) {
        if (g_ascii_strcasecmp(file->name, name) == 0) {
            return ini_parse(file->name, file->text, error);
        }
    }
    if (!strchr(id_or_path, '/') && !g_file_test(id_or_path, G_FILE_TEST_EXISTS)) {
        g_auto(GStrv) ids = profile_builtin_ids();
        g_autofree char *list = g_strjoinv(", ", ids);
        error_set(error, ERROR_INPUT, "no panel '%s': name one of %s, or a profile's path",
                  id_or_path, list);
        return NULL;
    }
    return ini_load(id_or_path, error);
}

static bool read_names(Ini *ini, Profile *profile, GError **error)
{
    const struct {
        const char *key;
        char **field;
    } required[] = {{"id", &profile->id},
                    {"name", &profile->name},
                    {"datasheet", &profile->datasheet},
                    {"controller", &profile->controller}};
    for (size_t i = 0; i < G_N_ELEMENTS(required); i++) {
        *required[i].field = g_strdup(ini_required(ini, "panel", required[i].key, error));
        if (!*required[i].field) {
            return false;
        }
    }
    for (char *letter = profile->controller; *letter; letter++) {
        *letter = g_ascii_tolower(*letter);
    }
    const char *driver = ini_text(ini, "panel", "driver");
    profile->driver = g_ascii_strdown(driver ? driver : profile->id, -1);
    profile->note = g_strdup(ini_text(ini, "panel", "note"));
    return true;
}

static bool read_geometry(Ini *ini, Profile *profile, GError **error)
{
    const Controller *controller = controller_find(profile->controller);
    if (!controller) {
        return ini_refuse(ini, "panel", "controller", error,
                          "there is no model of '%s'; `epdhil panels` names the controllers",
                          profile->controller);
    }
    profile->has_partial_waveform = true;
    return ini_flag(ini, "panel", "otp_partial_waveform", &profile->has_partial_waveform, error) &&
           ini_required(ini, "panel", "width", error) &&
           ini_required(ini, "panel", "height", error) &&
           ini_required(ini, "panel", "colours", error) &&
           ini_integer(ini, "panel", "first_source", 0, controller->sources - 8,
                       &profile->first_source, error) &&
           ini_integer(ini, "panel", "width", 8, controller->sources - profile->first_source,
                       &profile->width, error) &&
           ini_integer(ini, "panel", "height", 8, controller->gates, &profile->height, error) &&
           ini_integer(ini, "panel", "colours", 2, 4, &profile->colours, error);
}

static bool read_diameter(Ini *ini, Profile *profile, GError **error)
{
    static const char *const names[] = {"mean", "major_axis", NULL};
    int diameter = DIAMETER_MEAN;
    bool is_read = ini_choice(ini, "panel", "defect_diameter", names, &diameter, error);
    profile->defect_diameter = diameter;
    return is_read;
}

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

static bool read_figure(Ini *ini, Profile *profile, const Descriptor *entry, GError **error)
{
    Figure figure = figure_of(entry->id);
    if (!figure_file_read_limits(ini, &figure, error) ||
        !figure_file_read_number(ini, &figure, "typical", &figure.typical, error)) {
        return false;
    }
    const char *symbol = ini_text(ini, entry->id, "symbol");
    figure.symbol = g_intern_string(symbol ? symbol : "");
    const char *section = ini_text(ini, entry->id, "section");
    const char *controller_sheet = ini_text(ini, entry->id, "controller_sheet");
    if (section) {
        figure.from_controller = controller_sheet != NULL;
        g_autofree char *source = g_strdup_printf(
            "%s, %s", controller_sheet ? controller_sheet : profile->datasheet, section);
        figure.source = g_intern_string(source);
    } else if (figure_has_limit(&figure) || ini_text(ini, entry->id, "typical")) {
        return ini_refuse(ini, entry->id, NULL, error,
                          "a figure needs its source: add 'section = ...'");
    }
    if (!read_contradiction(ini, &figure, error)) {
        return false;
    }
    g_array_append_val(entry->use == USE_LIMIT ? profile->checks : profile->ratings, figure);
    return true;
}

Profile *profile_load(const char *id_or_path, GError **error)
{
    g_autoptr(Ini) ini = open_profile(id_or_path, error);
    g_autoptr(Profile) profile = g_new0(Profile, 1);
    profile->checks = g_array_new(FALSE, FALSE, sizeof(Figure));
    profile->ratings = g_array_new(FALSE, FALSE, sizeof(Figure));
    profile->busy_timeout_s = 60;
    if (!ini || !figure_file_check_format(ini, "panel", error) ||
        !read_names(ini, profile, error) || !read_geometry(ini, profile, error) ||
        !ini_quantity(ini, "panel", "busy_timeout", "s", 1, 600, &profile->busy_timeout_s, error) ||
        !read_diameter(ini, profile, error) || !figure_file_check_sections(ini, "panel", error)) {
        return NULL;
    }
    const Descriptor *entry = NULL;
    for (guint place = 0; (entry = catalogue_at(place)); place++) {
        if (ini_has_section(ini, entry->id) && !read_figure(ini, profile, entry, error)) {
            return NULL;
        }
    }
    return ini_check_all_used(ini, error) ? g_steal_pointer(&profile) : NULL;
}

const Figure *profile_figure(const Profile *profile, const char *id)
{
    const GArray *lists[] = {profile->checks, profile->ratings};
    for (size_t list = 0; list < G_N_ELEMENTS(lists); list++) {
        for (guint i = 0; i < lists[list]->len; i++) {
            const Figure *figure = &g_array_index(lists[list], Figure, i);
            if (g_str_equal(figure->id, id)) {
                return figure;
            }
        }
    }
    return NULL;
}

Geometry profile_geometry(const Profile *profile)
{
    return (Geometry){profile->width, profile->height, profile->colours, profile->first_source,
                      .lacks_partial_waveform = !profile->has_partial_waveform};
}
