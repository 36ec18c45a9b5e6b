#include "harness/profile/profile.h"

#include <math.h>
#include <string.h>

#include "harness/base/embedded.h"
#include "harness/controllers/controller.h"
#include "harness/profile/figure_file.h"
#include "harness/profile/profile_figures.h"
#include "harness/profile/set_up.h"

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
        g_byte_array_unref(profile->set_up);
        g_array_unref(profile->checks);
        g_array_unref(profile->ratings);
        g_array_unref(profile->reliability);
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
    profile->driver = driver ? g_ascii_strdown(driver, -1) : NULL;
    profile->note = g_strdup(ini_text(ini, "panel", "note"));
    return true;
}

static bool refuse_controller(Ini *ini, const char *id, GError **error)
{
    g_autoptr(GString) known = g_string_new(NULL);
    for (int index = 0; index < controller_count(); index++) {
        g_string_append_printf(known, "%s, ", controller_get(index)->id);
    }
    return ini_refuse(ini, "panel", "controller", error,
                      "there is no model of '%s': name one of %sor " PROFILE_UNKNOWN_CONTROLLER
                      " to judge bus timing alone",
                      id, known->str);
}

static bool read_size(Ini *ini, int sources, int gates, Profile *profile, GError **error)
{
    return ini_integer(ini, "panel", "first_source", 0, sources - 8, &profile->first_source,
                       error) &&
           ini_integer(ini, "panel", "width", 8, sources - profile->first_source, &profile->width,
                       error) &&
           ini_integer(ini, "panel", "height", 8, gates, &profile->height, error);
}

static bool read_geometry(Ini *ini, Profile *profile, GError **error)
{
    enum { ANY_SIZE = 10000, ANY_COLOURS = 256 };
    profile->has_partial_waveform = true;
    if (!ini_flag(ini, "panel", "otp_partial_waveform", &profile->has_partial_waveform, error) ||
        !ini_flag(ini, "panel", "gates_interleaved", &profile->gates_interleaved, error) ||
        !ini_flag(ini, "panel", "gates_reversed", &profile->gates_reversed, error)) {
        return false;
    }
    if (g_str_equal(profile->controller, PROFILE_UNKNOWN_CONTROLLER)) {
        return read_size(ini, ANY_SIZE, ANY_SIZE, profile, error) &&
               ini_integer(ini, "panel", "colours", 2, ANY_COLOURS, &profile->colours, error);
    }
    const Controller *controller = controller_find(profile->controller);
    if (!controller) {
        return refuse_controller(ini, profile->controller, error);
    }
    if (profile->gates_interleaved && !(controller->traits & TRAIT_SCAN_ORDER)) {
        return ini_refuse(ini, "panel", "gates_interleaved", error,
                          "the %s scans its gates only in order", controller->name);
    }
    return ini_required(ini, "panel", "width", error) &&
           ini_required(ini, "panel", "height", error) &&
           ini_required(ini, "panel", "colours", error) &&
           read_size(ini, controller->sources, controller->gates, profile, error) &&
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

Profile *profile_new(void)
{
    Profile *profile = g_new0(Profile, 1);
    profile->checks = g_array_new(FALSE, FALSE, sizeof(Figure));
    profile->ratings = g_array_new(FALSE, FALSE, sizeof(Figure));
    profile->reliability = g_array_new(FALSE, FALSE, sizeof(ReliabilityRow));
    profile->set_up = g_byte_array_new();
    profile->busy_timeout_s = 60;
    return profile;
}

Profile *profile_load(const char *id_or_path, GError **error)
{
    g_autoptr(Ini) ini = open_profile(id_or_path, error);
    g_autoptr(Profile) profile = profile_new();
    if (!ini || !figure_file_check_format(ini, "panel", error) ||
        !read_names(ini, profile, error) || !read_geometry(ini, profile, error) ||
        !ini_quantity(ini, "panel", "busy_timeout", "s", 1, 600, &profile->busy_timeout_s, error) ||
        !read_diameter(ini, profile, error) || !figure_file_check_sections(ini, "panel", error) ||
        !set_up_read(ini, profile, error) || !profile_figures_read(ini, profile, error)) {
        return NULL;
    }
    if (!reliability_read(ini, profile->datasheet, profile->reliability, error)) {
        return NULL;
    }
    if (!touch_screen_read(ini, profile_figure(profile, "rating.pixel_pitch"), &profile->touch,
                           error)) {
        return NULL;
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

void profile_widen_operating_range(Profile *profile)
{
    const Figure *widest = profile_figure(profile, "temperature.operating_widest");
    for (guint i = 0; widest && i < profile->ratings->len; i++) {
        Figure *range = &g_array_index(profile->ratings, Figure, i);
        if (g_str_equal(range->id, "temperature.operating") && !*range->house) {
            range->min = fmin(range->min, widest->min);
            range->max = fmax(range->max, widest->max);
        }
    }
}

Geometry profile_geometry(const Profile *profile)
{
    return (Geometry){profile->width,
                      profile->height,
                      profile->colours,
                      profile->first_source,
                      .lacks_partial_waveform = !profile->has_partial_waveform,
                      .gates_interleaved = profile->gates_interleaved,
                      .gates_reversed = profile->gates_reversed};
}

const char *profile_controller_name(const Profile *profile)
{
    const Controller *controller = controller_find(profile->controller);
    return controller ? controller->name : PROFILE_UNKNOWN_CONTROLLER;
}
