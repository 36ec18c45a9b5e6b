#include "harness/rig/waveform_file.h"

#include <string.h>

#include "harness/base/text.h"

enum { LARGEST_FILE = 64 * 1024 };

/* Line ends stay, so that an error can name its line. */
static void blank(char *from, const char *to)
{
    for (; from < to; from++) {
        *from = *from == '\n' ? '\n' : ' ';
    }
}

static void blank_between(char *text, const char *opening, const char *closing)
{
    for (char *start = text; (start = strstr(start, opening));) {
        const char *end = strstr(start, closing);
        blank(start, end ? end + strlen(closing) : start + strlen(start));
    }
}

static void keep_only_bytes(char *text)
{
    blank_between(text, "/*", "*/");
    blank_between(text, "//", "\n");
    blank_between(text, "#", "\n");
    char *opening = strchr(text, '{');
    char *closing = strrchr(text, '}');
    if (opening && closing > opening) {
        blank(text, opening + 1);
        *closing = '\0';
    }
}

GByteArray *waveform_file_load(const char *path, GError **error)
{
    g_autofree char *text = text_load(path, LARGEST_FILE, error);
    if (!text) {
        return NULL;
    }
    keep_only_bytes(text);
    g_autoptr(GByteArray) table = g_byte_array_new();
    g_auto(GStrv) lines = g_strsplit(text, "\n", -1);
    for (int i = 0; lines[i]; i++) {
        if (!text_append_hex(lines[i], table, error)) {
            g_prefix_error(error, "%s:%d: ", path, i + 1);
            return NULL;
        }
    }
    if (table->len == 0) {
        error_set(error, ERROR_INPUT, "%s holds no bytes", path);
        return NULL;
    }
    return g_steal_pointer(&table);
}
