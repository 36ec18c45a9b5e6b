#include <glib/gstdio.h>
#include <string.h>

#include "harness/store/schema.h"
#include "harness/store/store.h"

#define READINGS_FILE "readings.csv"

char *result_picture_name(guint index, bool difference)
{
    return g_strdup_printf("picture-%u%s.png", index + 1, difference ? "-difference" : "");
}

static json_t *write_facts(const GArray *facts)
{
    json_t *object = json_object();
    for (guint i = 0; i < facts->len; i++) {
        const Fact *fact = &g_array_index(facts, Fact, i);
        g_autofree char *stem = g_utf8_make_valid(fact->key, -1);
        g_autoptr(GString) key = g_string_new(stem);
        for (int repeat = 2; json_object_get(object, key->str); repeat++) {
            g_string_printf(key, "%s_%d", stem, repeat);
        }
        json_object_set_new(object, key->str, fields_write(schema_fact, fact, json_object()));
    }
    return object;
}

static json_t *write_notes(const GPtrArray *notes)
{
    json_t *list = json_array();
    for (guint i = 0; i < notes->len; i++) {
        json_array_append_new(list, json_text_string(notes->pdata[i]));
    }
    return list;
}

static json_t *write_checks(const GPtrArray *checks, bool only_measured)
{
    json_t *list = json_array();
    for (guint i = 0; i < checks->len; i++) {
        const Check *check = checks->pdata[i];
        if (only_measured && check->measurements->len == 0) {
            continue;
        }
        json_t *object = fields_write(schema_figure, &check->figure, json_object());
        json_array_append_new(list, fields_write(schema_check, check, object));
    }
    return list;
}

/* Writes the PNG, if there is one, and names it in `entry`. */
static bool save_png(const Shown *shown, guint index, bool difference, json_t *entry,
                     RunFolder *folder, GError **error)
{
    GBytes *png = difference ? shown->difference_png : shown->png;
    if (!png) {
        return true;
    }
    g_autofree char *name = result_picture_name(index, difference);
    json_object_set_new(entry, difference ? "difference_file" : "file", json_string(name));
    return run_folder_write(folder, name, g_bytes_get_data(png, NULL),
                            (gssize)g_bytes_get_size(png), error);
}

static bool save_pictures(const GArray *pictures, json_t *list, RunFolder *folder, GError **error)
{
    for (guint i = 0; i < pictures->len; i++) {
        const Shown *shown = &g_array_index(pictures, Shown, i);
        g_autoptr(json_t) entry = json_object();
        if (!save_png(shown, i, false, entry, folder, error) ||
            !save_png(shown, i, true, entry, folder, error)) {
            return false;
        }
        json_array_append(list, fields_write(schema_picture, shown, entry));
    }
    return true;
}

/* Writes the file, if there is one, and names it in `entry`. */
static bool save_sight_file(GBytes *bytes, guint index, const char *key, json_t *entry,
                            RunFolder *folder, GError **error)
{
    if (!bytes) {
        return true;
    }
    gsize size = 0;
    const uint8_t *content = g_bytes_get_data(bytes, &size);
    g_autofree char *name =
        g_strdup_printf("glass-%u-%s.%s", index + 1, key, *content == 0xFF ? "jpg" : "png");
    json_object_set_new(entry, key, json_string(name));
    return run_folder_write(folder, name, content, (gssize)size, error);
}

static bool save_sights(const GArray *sights, json_t *root, RunFolder *folder, GError **error)
{
    g_autoptr(json_t) list = json_array();
    bool is_saved = true;
    for (guint i = 0; i < sights->len && is_saved; i++) {
        const Sighting *sight = &g_array_index(sights, Sighting, i);
        json_t *entry = fields_write(schema_sight, sight, json_object());
        is_saved = save_sight_file(sight->photograph, i, "photograph", entry, folder, error);
        for (SightPart part = 0; part < SIGHT_PARTS && is_saved; part++) {
            is_saved = save_sight_file(sight->png[part], i, schema_sight_parts[part], entry, folder,
                                       error);
        }
        json_array_append_new(list, entry);
        json_object_set(root, "glass", list);
    }
    return is_saved;
}

static char *readings_text(const GArray *readings)
{
    GString *csv = g_string_new("time [s],current [A]\n");
    for (guint i = 0; i < readings->len; i++) {
        const Reading *reading = &g_array_index(readings, Reading, i);
        json_text_append_number(csv, reading->at);
        json_text_append_number(g_string_append_c(csv, ','), reading->amperes);
        g_string_append_c(csv, '\n');
    }
    return g_string_free(csv, FALSE);
}

/* The extremes of a thinned trace would give a wrong mean to whoever took them for readings. */
static bool save_readings(const Result *result, RunFolder *folder, GError **error)
{
    const GArray *readings = result->readings;
    g_autofree char *path = run_folder_file(folder, READINGS_FILE);
    if (readings->len == 0 || result->mean_readings->len > 0 ||
        g_file_test(path, G_FILE_TEST_EXISTS)) {
        return true;
    }
    g_autofree char *csv = readings_text(readings);
    return run_folder_write(folder, READINGS_FILE, csv, -1, error);
}

bool result_vouches_for_readings(const char *path)
{
    g_autofree char *name = g_path_get_basename(path);
    g_autofree char *folder = g_path_get_dirname(path);
    g_autoptr(Result) result = g_str_equal(name, READINGS_FILE) ? result_load(folder, NULL) : NULL;
    if (!result || result->error || g_strcmp0(result->command, "run") != 0) {
        return false;
    }
    g_autofree char *saved = readings_text(result->readings);
    g_autofree char *found = NULL;
    GStatBuf status;
    return g_stat(path, &status) == 0 && (size_t)status.st_size == strlen(saved) &&
           g_file_get_contents(path, &found, NULL, NULL) && g_str_equal(found, saved);
}

json_t *schema_document(const Result *result, json_t *pictures)
{
    g_autofree char *reason = NULL;
    Verdict verdict = result_verdict(result, &reason);
    json_t *root = json_pack("{si ss ss so}", "format", RESULT_FORMAT, "version", EPDHIL_VERSION,
                             "verdict", verdict_name(verdict), "reason", json_text_string(reason));
    fields_write(schema_head, result, root);
    json_object_set_new(root, "facts", write_facts(result->facts));
    json_object_set_new(root, "notes", write_notes(result->notes));
    json_object_set_new(root, "checks", write_checks(result->checks, false));
    json_object_set_new(root, SCHEMA_UNLISTED, write_checks(result->unlisted, true));
    json_object_set(root, "pictures", pictures);
    return fields_write(schema_traces, result, root);
}

bool result_save(const Result *result, RunFolder *folder, GError **error)
{
    g_autoptr(json_t) pictures = json_array();
    if (!save_pictures(result->pictures, pictures, folder, error) ||
        !save_readings(result, folder, error)) {
        return false;
    }
    g_autoptr(json_t) root = schema_document(result, pictures);
    if (!save_sights(result->sights, root, folder, error)) {
        return false;
    }
    g_autofree char *text = json_text(root);
    return run_folder_write(folder, RUN_FOLDER_RESULT, text, -1, error);
}
