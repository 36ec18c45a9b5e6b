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

static bool take_line(GByteArray *table, const char *line, const char *path, int number,
                      GError **error)
{
    g_auto(GStrv) words = g_strsplit_set(line, " \t,;", -1);
    for (char **word = words; *word; word++) {
        const char *digits = *word + (g_ascii_strncasecmp(*word, "0x", 2) == 0 ? 2 : 0);
        guint64 value = 0;
        if (!**word) {
            continue;
        }
        if (strlen(digits) > 2 || !g_ascii_string_to_unsigned(digits, 16, 0, 0xFF, &value, NULL)) {
            return error_set(error, ERROR_INPUT,
                             "%s:%d: '%.20s' is not a byte in hex, such as 2A or 0x2A", path,
                             number, *word);
        }
        g_byte_array_append(table, &(guint8){(guint8)value}, 1);
    }
    return true;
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
        if (!take_line(table, lines[i], path, i + 1, error)) {
            return NULL;
        }
    }
    if (table->len == 0) {
        error_set(error, ERROR_INPUT, "%s holds no bytes", path);
        return NULL;
    }
    return g_steal_pointer(&table);
}
