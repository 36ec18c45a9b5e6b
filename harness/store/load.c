#include <string.h>

#include "harness/store/legacy.h"
#include "harness/store/schema.h"
#include "harness/store/store.h"
#include "harness/store/stored_file.h"

#define PNG_SIGNATURE "\x89PNG\r\n\x1a\n"

static bool check_format(const json_t *root, const char *path, GError **error)
{
    json_int_t format = json_integer_value(json_object_get(root, "format"));
    if (format < 1) {
        return error_set(error, ERROR_INPUT, "%s is not a result of epdhil: it has no format",
                         path);
    }
    if (format > RESULT_FORMAT) {
        return error_set(error, ERROR_INPUT,
                         "%s has format %lld, and this epdhil reads up to %d: use a newer release",
                         path, (long long)format, RESULT_FORMAT);
    }
    return true;
}

/* Folders come from other labs and reports go to suppliers, so no other file may get into one. */
static bool read_png(const json_t *entry, const char *key, const char *folder, GBytes **png,
                     GError **error)
{
    const json_t *value = json_object_get(entry, key);
    if (!value) {
        return true;
    }
    const char *name = json_string_value(value);
    g_autofree char *path = g_build_filename(folder, name, NULL);
    if (!name || strchr(name, '/') || g_file_test(path, G_FILE_TEST_IS_SYMLINK)) {
        return error_set(error, ERROR_INPUT, ".%s must name a file in the run folder", key);
    }
    *png = stored_file_read(path, error);
    if (!*png) {
        g_prefix_error(error, ".%s: ", key);
        return false;
    }
    return g_str_has_prefix(g_bytes_get_data(*png, NULL), PNG_SIGNATURE) ||
           error_set(error, ERROR_INPUT, ".%s: %s is not a PNG file", key, path);
}

/* A baseline holds its pictures in itself. */
static bool read_inline_png(const json_t *entry, GBytes **png, GError **error)
{
    const json_t *value = json_object_get(entry, "png");
    if (!value || *png) {
        return true;
    }
    gsize length = 0;
    g_autofree guchar *bytes =
        g_base64_decode(json_is_string(value) ? json_string_value(value) : "", &length);
    if (length < strlen(PNG_SIGNATURE) ||
        memcmp(bytes, PNG_SIGNATURE, strlen(PNG_SIGNATURE)) != 0) {
        return error_set(error, ERROR_INPUT, ".png must be a PNG file in base 64");
    }
    *png = g_bytes_new_take(g_steal_pointer(&bytes), length);
    return true;
}

typedef struct {
    Result *result;
    const char *folder;
} Loader;

static bool read_picture(const Loader *loader, const json_t *entry, GError **error)
{
    GArray *pictures = loader->result->pictures;
    if (pictures->len == RESULT_MAX_PICTURES) {
        return error_set(error, ERROR_INPUT, " is one picture too many");
    }
    g_array_set_size(pictures, pictures->len + 1);
    Shown *shown = &g_array_index(pictures, Shown, pictures->len - 1);
    return fields_read(schema_picture, shown, entry, error) &&
           read_png(entry, "file", loader->folder, &shown->png, error) &&
           read_inline_png(entry, &shown->png, error) &&
           read_png(entry, "difference_file", loader->folder, &shown->difference_png, error);
}

static bool read_sight(const Loader *loader, const json_t *entry, GError **error)
{
    GArray *sights = loader->result->sights;
    if (sights->len == RESULT_MAX_SIGHTS) {
        return error_set(error, ERROR_INPUT, " is one photograph too many");
    }
    g_array_set_size(sights, sights->len + 1);
    Sighting *sight = &g_array_index(sights, Sighting, sights->len - 1);
    bool is_read = fields_read(schema_sight, sight, entry, error);
    for (SightPart part = 0; part < SIGHT_PARTS && is_read; part++) {
        is_read =
            read_png(entry, schema_sight_parts[part], loader->folder, &sight->png[part], error);
    }
    return is_read;
}

static bool read_check(const Loader *loader, const json_t *entry, GError **error)
{
    const char *id = json_string_value(json_object_get(entry, "id"));
    Figure figure = figure_blank(id ? id : "", "", "");
    if (!fields_read(schema_figure, &figure, entry, error)) {
        return false;
    }
    if (result_check(loader->result, figure.id)) {
        return error_set(error, ERROR_INPUT, " repeats the id %s", figure.id);
    }
    return fields_read(schema_check, result_add_check(loader->result, &figure), entry, error);
}

static bool read_unlisted(const Loader *loader, const json_t *entry, GError **error)
{
    GPtrArray *checks = loader->result->checks;
    if (!read_check(loader, entry, error)) {
        return false;
    }
    g_ptr_array_add(loader->result->unlisted, g_ptr_array_steal_index(checks, checks->len - 1));
    return true;
}

static bool read_note(const Loader *loader, const json_t *entry, GError **error)
{
    if (!json_is_string(entry)) {
        return error_set(error, ERROR_INPUT, " must be text");
    }
    result_add_note(loader->result, "%s", json_string_value(entry));
    return true;
}

static bool read_each(const Loader *loader, const json_t *root, const char *key,
                      bool (*read)(const Loader *, const json_t *, GError **), GError **error)
{
    const json_t *list = json_object_get(root, key);
    if (!json_is_array(list)) {
        return error_set(error, ERROR_INPUT, ".%s must be a list", key);
    }
    for (size_t i = 0; i < json_array_size(list); i++) {
        if (!read(loader, json_array_get(list, i), error)) {
            g_prefix_error(error, ".%s[%zu]", key, i);
            return false;
        }
    }
    return true;
}

static bool read_facts(GArray *facts, json_t *object, GError **error)
{
    if (!json_is_object(object)) {
        return error_set(error, ERROR_INPUT, ".facts must be an object");
    }
    const char *key = NULL;
    json_t *entry = NULL;
    json_object_foreach(object, key, entry)
    {
        Fact fact = {.key = g_strdup(key)};
        bool read = fields_read(schema_fact, &fact, entry, error);
        g_array_append_val(facts, fact);
        if (!read) {
            g_prefix_error(error, ".facts.%s", key);
            return false;
        }
    }
    return true;
}

/* A report redrawn from an edited file must not contradict that file's own verdict. */
static bool check_verdict(const Result *result, const json_t *root, GError **error)
{
    const char *implied = verdict_name(result_verdict(result, NULL));
    return g_strcmp0(json_string_value(json_object_get(root, "verdict")), implied) == 0 ||
           error_set(error, ERROR_INPUT, ".verdict disagrees with the checks, which give '%s'",
                     implied);
}

static bool read_measured(const Loader *loader, const json_t *root, bool summary, GError **error)
{
    if (json_object_get(root, SCHEMA_UNLISTED)) {
        return read_each(loader, root, SCHEMA_UNLISTED, read_unlisted, error);
    }
    legacy_read_record(loader->result);
    if (!summary) {
        legacy_recover_measurements(loader->result);
    }
    return true;
}

static Result *load(const char *path, bool summary, GError **error)
{
    static const char *const bulk[] = {
        "histogram",     "points", "findings",     "pictures",      "spans", "readings",
        "mean_readings", "steps",  "measurements", SCHEMA_UNLISTED, NULL};
    bool is_folder = g_file_test(path, G_FILE_TEST_IS_DIR);
    g_autofree char *file = g_build_filename(path, is_folder ? RUN_FOLDER_RESULT : NULL, NULL);
    if (is_folder && !g_file_test(file, G_FILE_TEST_EXISTS)) {
        error_set(error, ERROR_INPUT, "%s is not a run folder: it has no " RUN_FOLDER_RESULT, path);
        return NULL;
    }
    g_autoptr(json_t) root = stored_file_json(file, summary ? bulk : NULL, error);
    if (!root || !check_format(root, file, error)) {
        return NULL;
    }
    g_autofree char *folder = g_path_get_dirname(file);
    g_autoptr(Result) result = result_new(NULL, NULL, NULL);
    const Loader loader = {result, folder};
    if (!fields_read(schema_head, result, root, error) ||
        !read_facts(result->facts, json_object_get(root, "facts"), error) ||
        !read_each(&loader, root, "notes", read_note, error) ||
        !read_each(&loader, root, "checks", read_check, error) ||
        !read_each(&loader, root, "pictures", read_picture, error) ||
        (!summary && json_object_get(root, "glass") &&
         !read_each(&loader, root, "glass", read_sight, error)) ||
        !fields_read(schema_traces, result, root, error) ||
        !read_measured(&loader, root, summary, error) || !check_verdict(result, root, error)) {
        g_prefix_error(error, "%s is damaged: ", file);
        return NULL;
    }
    return g_steal_pointer(&result);
}

Result *result_load(const char *path, GError **error)
{
    return load(path, false, error);
}

Result *result_load_summary(const char *path, GError **error)
{
    return load(path, true, error);
}
