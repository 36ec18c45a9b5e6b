#include "harness/store/stored_file.h"

#include <errno.h>
#include <string.h>
#include <sys/stat.h>

#include "harness/store/json_skim.h"

enum { MAX_FILE_MB = 64, MAX_PARSED_MB = 80 };

GBytes *stored_file_read(const char *path, GError **error)
{
    struct stat status;
    char *content = NULL;
    gsize length = 0;
    if (stat(path, &status) != 0) {
        error_set(error, ERROR_INPUT, "cannot read %s: %s", path, g_strerror(errno));
    } else if (!S_ISREG(status.st_mode) || status.st_size > (off_t)MAX_FILE_MB << 20) {
        error_set(error, ERROR_INPUT, "%s is not an ordinary file of %d MB or less", path,
                  MAX_FILE_MB);
    } else if (g_file_get_contents(path, &content, &length, error)) {
        return g_bytes_new_take(content, length);
    }
    return NULL;
}

json_t *stored_file_json(const char *path, const char *const *left_out, GError **error)
{
    g_autoptr(GBytes) bytes = stored_file_read(path, error);
    if (!bytes) {
        return NULL;
    }
    gsize length = 0;
    g_autofree char *content = g_bytes_unref_to_data(g_steal_pointer(&bytes), &length);
    size_t mark = length > 0 && g_str_has_prefix(content, "\ufeff") ? strlen("\ufeff") : 0;
    char *text = content + mark;
    length -= mark;
    if (length + json_skim_cost(text, length) > (size_t)MAX_PARSED_MB << 20) {
        error_set(error, ERROR_INPUT,
                  "%s holds far more than any result of epdhil: reading it would take over %d MB",
                  path, MAX_PARSED_MB);
        return NULL;
    }
    length = left_out ? json_skim(text, length, left_out) : length;
    json_error_t cause;
    json_t *root = json_loadb(text, length, JSON_REJECT_DUPLICATES, &cause);
    if (!root && left_out) {
        /* For the place of the damage in the file as it is. */
        g_clear_pointer(&content, g_free);
        return stored_file_json(path, NULL, error);
    }
    if (!root) {
        error_set(error, ERROR_INPUT, "%s is damaged at line %d, column %d: %s", path, cause.line,
                  cause.column, cause.text);
    }
    return root;
}
