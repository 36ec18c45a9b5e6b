#include "harness/store/baseline.h"

#include <glib/gstdio.h>

#include "harness/result/own_checks.h"
#include "harness/store/schema.h"
#include "harness/store/store.h"
#include "harness/store/stored_file.h"

#define KIND "baseline"

static bool is_usable(const Result *result, const char *name, GError **error)
{
    if (result->error) {
        return error_set(error, ERROR_INPUT,
                         "%s is no baseline, because that run ended in an error: %s", name,
                         result->error);
    }
    return result->words > 0 || result->currents_only ||
           error_set(error, ERROR_INPUT, "%s is no baseline: its capture holds no SPI word", name);
}

Result *baseline_load(const char *path, GError **error)
{
    g_autoptr(Result) result = result_load(path, error);
    if (!result || !is_usable(result, path, error)) {
        return NULL;
    }
    own_checks_register(result);
    return g_steal_pointer(&result);
}

static void drop(json_t *object, const char *const *keys)
{
    for (; *keys; keys++) {
        json_object_del(object, *keys);
    }
}

static json_t *inline_pictures(const GArray *pictures)
{
    json_t *list = json_array();
    for (guint i = 0; i < pictures->len; i++) {
        const Shown *shown = &g_array_index(pictures, Shown, i);
        json_t *entry = fields_write(schema_picture, shown, json_object());
        json_object_del(entry, "at");
        if (shown->png) {
            g_autofree char *text =
                g_base64_encode(g_bytes_get_data(shown->png, NULL), g_bytes_get_size(shown->png));
            json_object_set_new(entry, "png", json_string(text));
        }
        json_array_append_new(list, entry);
    }
    return list;
}

char *baseline_text(const Result *result)
{
    static const char *const traces[] = {"reason", "capture_from", "capture_to",    "steps",
                                         "spans",  "readings",     SCHEMA_UNLISTED, NULL};
    static const char *const evidence[] = {"at",      "note",  "remedy",       "findings",
                                           "excerpt", "trace", "measurements", NULL};
    /* The other facts hold paths and addresses of one lab, which do not belong in a repository. */
    static const char *const provenance[] = {"firmware",         "revision",         "board", "bus",
                                             "waveform_version", FACT_SCRIPT_DIGEST, NULL};

    g_autoptr(json_t) pictures = inline_pictures(result->pictures);
    g_autoptr(json_t) whole = schema_document(result, pictures);
    drop(whole, traces);
    json_array_clear(json_object_get(whole, "notes"));
    json_t *checks = json_object_get(whole, "checks");
    for (size_t i = 0; i < json_array_size(checks); i++) {
        drop(json_array_get(checks, i), evidence);
    }
    json_t *facts = json_object();
    for (const char *const *key = provenance; *key; key++) {
        json_t *fact = json_object_get(json_object_get(whole, "facts"), *key);
        if (fact) {
            json_object_set(facts, *key, fact);
        }
    }
    json_object_set_new(whole, "facts", facts);
    g_autoptr(json_t) root = json_pack("{ss}", "kind", KIND);
    json_object_update(root, whole);
    return json_text(root);
}

static bool may_replace(const char *path)
{
    GStatBuf status;
    if (g_lstat(path, &status) != 0) {
        return true;
    }
    if (!S_ISREG(status.st_mode)) {
        return false;
    }
    g_autoptr(json_t) root = stored_file_json(path, NULL, NULL);
    return status.st_size == 0 ||
           g_strcmp0(json_string_value(json_object_get(root, "kind")), KIND) == 0;
}

bool baseline_save(const Result *result, const char *path, GError **error)
{
    if (!may_replace(path)) {
        return error_set(error, ERROR_OUTPUT,
                         "%s exists and is not a baseline file: remove it, or give another path",
                         path);
    }
    g_autofree char *text = baseline_text(result);
    g_autofree char *parent = g_path_get_dirname(path);
    g_autoptr(GError) cause = NULL;
    /* If this fails, so does the write, with a better message. */
    g_mkdir_with_parents(parent, 0777);
    return g_file_set_contents(path, text, -1, &cause) ||
           error_set(error, ERROR_OUTPUT, "cannot write %s: %s", path, cause->message);
}
