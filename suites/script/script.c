#include "suites/script/script.h"

#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

#include "harness/base/picture_png.h"
#include "harness/base/text.h"

enum {
    MOST_TEXT_BYTES = 1 << 20,
    MOST_PICTURE_BYTES = 4 << 20,
    MOST_PICTURES = 100,
    MOST_MEMORY_BYTES = 64 << 20,
    MOST_SECONDS = 5
};

static void clear_file(void *element)
{
    ScriptFile *file = element;
    g_free(file->name);
    g_bytes_unref(file->content);
}

void script_free(Script *script)
{
    if (script) {
        g_array_unref(script->files);
        g_free(script->folder);
        g_free(script->digest);
        g_free(script);
    }
}

static const ScriptFile *file_at(const Script *script, guint index)
{
    return &g_array_index(script->files, ScriptFile, index);
}

const char *script_name(const Script *script)
{
    return file_at(script, 0)->name;
}

static bool is_png_name(const char *name)
{
    return g_regex_match_simple("\\.png$", name, G_REGEX_CASELESS | G_REGEX_RAW, 0);
}

static bool is_quoted_in(const char *text, const char *name)
{
    for (const char *at = text; (at = strstr(at, name)); at++) {
        if (at > text && (at[-1] == '"' || at[-1] == '\'') && at[strlen(name)] == at[-1]) {
            return true;
        }
    }
    return false;
}

static int by_name(const void *a, const void *b)
{
    return strcmp(*(char *const *)a, *(char *const *)b);
}

/* Sorted, since the digest must not depend on the file system. */
static GPtrArray *named_pictures(const Script *script)
{
    GPtrArray *names = g_ptr_array_new_with_free_func(g_free);
    g_autoptr(GDir) folder = g_dir_open(script->folder, 0, NULL);
    for (const char *name = NULL; folder && (name = g_dir_read_name(folder));) {
        if (is_png_name(name) && is_quoted_in(script->source.text, name)) {
            g_ptr_array_add(names, g_strdup(name));
        }
    }
    g_ptr_array_sort(names, by_name);
    return names;
}

/* Why the file cannot serve, or NULL. */
static const char *objection_to_picture(const Script *script, const char *name, const char *path)
{
    g_autofree char *folder = realpath(script->folder, NULL);
    g_autofree char *target = realpath(path, NULL);
    g_autofree char *target_folder = target ? g_path_get_dirname(target) : NULL;
    struct stat status;
    if (!target || g_strcmp0(folder, target_folder) != 0) {
        return "it is a link that leads out of the script's folder";
    }
    if (stat(path, &status) != 0 || !S_ISREG(status.st_mode) ||
        status.st_size > MOST_PICTURE_BYTES) {
        return "a picture must be an ordinary file of up to 4 MB";
    }
    if (g_regex_match_simple("^picture-[0-9]+(-difference)?\\.png$", name, G_REGEX_CASELESS, 0)) {
        return "a run folder has a file of that name already: rename it";
    }
    return NULL;
}

static bool load_picture(Script *script, const char *name, GError **error)
{
    g_autofree char *path = g_build_filename(script->folder, name, NULL);
    const char *objection = objection_to_picture(script, name, path);
    if (objection) {
        return error_set(error, ERROR_INPUT, "%s: %s", path, objection);
    }
    char *content = NULL;
    gsize length = 0;
    g_autoptr(GError) cause = NULL;
    if (!g_file_get_contents(path, &content, &length, &cause)) {
        return error_set(error, ERROR_INPUT, "%s", cause->message);
    }
    ScriptFile file = {g_strdup(name), g_bytes_new_take(content, length)};
    g_array_append_val(script->files, file);
    g_autoptr(Picture) picture = picture_from_png(file.content);
    return picture || error_set(error, ERROR_INPUT,
                                "%s: not a whole PNG file of up to 4096 x 4096 pixels", path);
}

static bool load_pictures(Script *script, GError **error)
{
    g_autoptr(GPtrArray) names = named_pictures(script);
    if (names->len > MOST_PICTURES) {
        return error_set(error, ERROR_INPUT, "%s: a script may name %d pictures, and this names %u",
                         script->source.path, MOST_PICTURES, names->len);
    }
    for (guint i = 0; i < names->len; i++) {
        if (!load_picture(script, names->pdata[i], error)) {
            return false;
        }
    }
    return true;
}

static char *digest_of(const Script *script)
{
    g_autoptr(GChecksum) sum = g_checksum_new(G_CHECKSUM_SHA256);
    for (guint i = 0; i < script->files->len; i++) {
        gsize size = 0;
        const guchar *bytes = g_bytes_get_data(file_at(script, i)->content, &size);
        g_checksum_update(sum, bytes, (gssize)size);
    }
    return g_strdup(g_checksum_get_string(sum));
}

Script *script_load(const char *path, GError **error)
{
    char *text = text_load(path, MOST_TEXT_BYTES, error);
    if (!text) {
        return NULL;
    }
    g_autoptr(Script) script = g_new(Script, 1);
    *script = (Script){
        .source = {g_intern_string(path), text, MOST_SECONDS, MOST_MEMORY_BYTES},
        .folder = g_path_get_dirname(path),
        .files = g_array_new(FALSE, FALSE, sizeof(ScriptFile)),
    };
    g_array_set_clear_func(script->files, clear_file);
    ScriptFile own = {g_filename_display_basename(path), g_bytes_new_take(text, strlen(text))};
    g_array_append_val(script->files, own);
    if (!interpreter_check(&script->source, error) || !load_pictures(script, error)) {
        return NULL;
    }
    script->digest = digest_of(script);
    return g_steal_pointer(&script);
}

bool script_save(const Script *script, const char *folder, GError **error)
{
    for (guint i = 0; i < script->files->len; i++) {
        const ScriptFile *file = file_at(script, i);
        g_autofree char *path = g_build_filename(folder, file->name, NULL);
        gsize size = 0;
        const char *bytes = g_bytes_get_data(file->content, &size);
        g_autoptr(GError) cause = NULL;
        if (!g_file_set_contents(path, bytes, (gssize)size, &cause)) {
            return error_set(error, ERROR_OUTPUT, "cannot keep a copy of %s: %s", file->name,
                             cause->message);
        }
    }
    return true;
}

Picture *script_picture(const Script *script, const char *name, GError **error)
{
    for (guint i = 1; i < script->files->len; i++) {
        if (g_str_equal(file_at(script, i)->name, name)) {
            return picture_from_png(file_at(script, i)->content);
        }
    }
    if (strpbrk(name, "/\\")) {
        error_set(error, ERROR_INPUT,
                  "'%s' must lie beside the script, and be named without a folder", name);
    } else if (is_quoted_in(script->source.text, name)) {
        error_set(error, ERROR_INPUT, "there is no %s beside the script", name);
    } else {
        error_set(
            error, ERROR_INPUT,
            "write \"%s\" in full somewhere in the script: its pictures are read before it runs",
            name);
    }
    return NULL;
}
