#include "harness/base/text.h"

#include <errno.h>
#include <stdint.h>
#include <stdio.h>
#include <string.h>

static GString *read_bytes(const char *path, size_t limit_bytes, GError **error)
{
    FILE *file = fopen(path, "rbe");
    if (!file) {
        error_set(error, ERROR_INPUT, "%s: %s", path, g_strerror(errno));
        return NULL;
    }
    g_autoptr(GString) bytes = g_string_new(NULL);
    char block[8192];
    size_t length = 0;
    while (bytes->len <= limit_bytes && (length = fread(block, 1, sizeof block, file)) > 0) {
        g_string_append_len(bytes, block, (gssize)length);
    }
    int failure = ferror(file) ? errno : 0;
    fclose(file);
    if (failure) {
        error_set(error, ERROR_INPUT, "%s: %s", path, g_strerror(failure));
        return NULL;
    }
    if (bytes->len > limit_bytes) {
        error_set(error, ERROR_INPUT, "%s: larger than the %zu KiB allowed for a file of this kind",
                  path, limit_bytes / 1024);
        return NULL;
    }
    return g_steal_pointer(&bytes);
}

const char *text_wide_encoding(const char *bytes, size_t size)
{
    const guint8 *start = (const guint8 *)bytes;
    if (size < 2) {
        return NULL;
    }
    if ((start[0] == 0xFF && start[1] == 0xFE) || (start[0] != 0 && start[1] == 0)) {
        return "UTF-16LE";
    }
    return (start[0] == 0xFE && start[1] == 0xFF) || start[0] == 0 ? "UTF-16BE" : NULL;
}

typedef struct {
    const char *name;
    const char *usual_bytes; /* a pattern for its common letters, or NULL if that tells nothing */
} CodePage;

/* A tie goes to the earlier. In Western text, bytes above 127 come alone or in pairs. */
static const CodePage code_pages[] = {
    {TEXT_WESTERN, "(?<![\\x80-\\xff])[\\x80-\\xff]{1,2}(?![\\x80-\\xff])"},
    {"GB18030", "[\\xa1-\\xa3\\xa6\\xb0-\\xd7][\\xa1-\\xfe]"},
    {"WINDOWS-1251", "(?<![A-Za-z])[\\xa8\\xb2\\xb3\\xb8\\xb9\\xba\\xbf-\\xff]++(?![A-Za-z])"},
    {"CP932", "[\\x81-\\x83\\x88-\\x98][\\x40-\\x7e\\x80-\\xfc]"},
    {"CP950", "[\\xa1-\\xc6][\\x40-\\x7e\\xa1-\\xfe]"},
    {"CP949", NULL},
    {"CP866", NULL},
    {"KOI8-R", NULL},
};

/* A heading is too short for statistics, but is likely to have a word such as "time" or "channel".
 */
static const char USUAL_WORDS[] = "时间|時間|時刻|시간|время|通道|チャンネル|チャネル|채널|канал|"
                                  "微秒|毫秒|电流|電流|전류|序列号|серийный|(?-i:μ[sA])";

static size_t count_high_bytes(const char *bytes, size_t size)
{
    size_t count = 0;
    for (size_t i = 0; i < size; i++) {
        count += (guchar)bytes[i] > 0x7F;
    }
    return count;
}

static size_t count_usual_bytes(const CodePage *page, const char *bytes, size_t size)
{
    g_autoptr(GRegex) regex = g_regex_new(page->usual_bytes, G_REGEX_RAW, 0, NULL);
    g_autoptr(GMatchInfo) match = NULL;
    size_t count = 0;
    g_regex_match_full(regex, bytes, (gssize)size, 0, 0, &match, NULL);
    for (; g_match_info_matches(match); g_match_info_next(match, NULL)) {
        int start = 0;
        int end = 0;
        g_match_info_fetch_pos(match, 0, &start, &end);
        count += count_high_bytes(bytes + start, end - start);
    }
    return count;
}

const char *text_code_page(const char *bytes, size_t size)
{
    const char *best = NULL;
    size_t best_count = 0;
    for (const CodePage *page = code_pages; page < code_pages + G_N_ELEMENTS(code_pages); page++) {
        g_autofree char *text =
            g_convert(bytes, (gssize)size, "UTF-8", page->name, NULL, NULL, NULL);
        if (text && g_regex_match_simple(USUAL_WORDS, text, G_REGEX_CASELESS, 0)) {
            return page->name;
        }
        size_t count = text && page->usual_bytes ? count_usual_bytes(page, bytes, size) : 0;
        if (count > best_count) {
            best = page->name;
            best_count = count;
        }
    }
    return best;
}

static bool holds_utf8(const char *line, size_t size)
{
    for (const char *at = line; at < line + size; at++) {
        if ((guchar)*at > 0x7F && g_utf8_get_char_validated(at, line + size - at) <= 0x10FFFF) {
            return true;
        }
    }
    return false;
}

/* Settings go into records, so no guess among the other code pages will do. Some UTF-8 in a file
 * that is not valid as such means a stray byte. */
static bool require_western(const GString *bytes, const char *path, GError **error)
{
    int number = 1;
    for (const char *line = bytes->str; *line; number++) {
        size_t size = strcspn(line, "\n");
        size_t high = count_high_bytes(line, size);
        if (high > 0 &&
            (holds_utf8(line, size) || count_usual_bytes(code_pages, line, size) < high)) {
            return error_set(error, ERROR_INPUT,
                             "%s, line %d: the file is neither UTF-8 nor Windows-1252 throughout; "
                             "save it as UTF-8",
                             path, number);
        }
        line += size + (line[size] == '\n');
    }
    return true;
}

char *text_load(const char *path, size_t limit_bytes, GError **error)
{
    g_autoptr(GString) bytes = read_bytes(path, limit_bytes, error);
    if (!bytes) {
        return NULL;
    }
    const char *encoding = text_wide_encoding(bytes->str, bytes->len);
    if (!encoding) {
        encoding = g_utf8_validate_len(bytes->str, bytes->len, NULL) ? "UTF-8" : TEXT_WESTERN;
    }
    if (g_str_equal(encoding, TEXT_WESTERN) && !require_western(bytes, path, error)) {
        return NULL;
    }
    gsize length = 0;
    g_autofree char *decoded =
        g_convert(bytes->str, (gssize)bytes->len, "UTF-8", encoding, NULL, &length, NULL);
    if (!decoded || strlen(decoded) != length) {
        error_set(error, ERROR_INPUT, "%s: not a text file; save it as UTF-8", path);
        return NULL;
    }
    GString *text = g_string_sized_new(length);
    const char *next = g_str_has_prefix(decoded, "\ufeff") ? decoded + 3 : decoded;
    for (; *next; next++) {
        if (*next != '\r' || next[1] != '\n') {
            g_string_append_c(text, *next == '\r' ? '\n' : *next);
        }
    }
    return g_string_free(text, FALSE);
}

enum { LONGEST_COMPARED = 63 };

static size_t edit_distance(const char *a, const char *b)
{
    size_t length = strlen(b);
    if (strlen(a) > LONGEST_COMPARED || length > LONGEST_COMPARED) {
        return SIZE_MAX;
    }
    size_t row[LONGEST_COMPARED + 1];
    for (size_t j = 0; j <= LONGEST_COMPARED; j++) {
        row[j] = j;
    }
    for (; *a; a++) {
        size_t diagonal = row[0]++;
        for (size_t j = 1; j <= length; j++) {
            size_t replaced = diagonal + (*a != b[j - 1]);
            diagonal = row[j];
            size_t added_or_dropped = MIN(row[j], row[j - 1]) + 1;
            row[j] = MIN(replaced, added_or_dropped);
        }
    }
    return row[length];
}

const char *text_closest(const char *word, const char *const *candidates)
{
    const char *closest = NULL;
    size_t nearest = 2 + strlen(word) / 4;
    for (; *candidates; candidates++) {
        size_t distance = edit_distance(word, *candidates);
        if (distance < nearest) {
            nearest = distance;
            closest = *candidates;
        }
    }
    return closest;
}

bool text_append_hex(const char *line, GByteArray *bytes, GError **error)
{
    g_auto(GStrv) words = g_strsplit_set(line, " \t,;", -1);
    for (char **word = words; *word; word++) {
        if (!**word) {
            continue;
        }
        const char *digits = *word + (g_ascii_strncasecmp(*word, "0x", 2) == 0 ? 2 : 0);
        size_t count = strspn(digits, "0123456789abcdefABCDEF");
        if (count < 1 || count > 2 ||
            (digits[count] && g_ascii_strcasecmp(digits + count, "h") != 0)) {
            g_autofree char *shown = g_utf8_substring(*word, 0, MIN(g_utf8_strlen(*word, -1), 20));
            return error_set(error, ERROR_INPUT, "'%s' is not a byte in hex, such as 2A or 0x2A",
                             shown);
        }
        g_byte_array_append(bytes, &(guint8){(guint8)g_ascii_strtoull(digits, NULL, 16)}, 1);
    }
    return true;
}
