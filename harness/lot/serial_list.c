#include "harness/lot/serial_list.h"

#include <string.h>

#include "harness/capture/csv.h"
#include "harness/lot/attempt.h"
#include "harness/lot/serial.h"

enum { LONGEST_SERIAL = 100, MOST_SERIALS = 100000 };

typedef struct {
    Csv *csv;
    bool has_header;
    int serial_column, lot_column;
    char *lot_key;
    GHashTable *seen; /* of keys */
    GStrvBuilder *serials;
} Reader;

bool serial_check(const char *serial, GError **error)
{
    if (strlen(serial) > LONGEST_SERIAL || !g_utf8_validate(serial, -1, NULL)) {
        return error_set(error, ERROR_INPUT, "a serial is text of at most %d bytes",
                         LONGEST_SERIAL);
    }
    for (const char *letter = serial; *letter; letter = g_utf8_next_char(letter)) {
        if (!g_unichar_isprint(g_utf8_get_char(letter))) {
            return error_set(error, ERROR_INPUT, "the serial holds the unprintable U+%04X",
                             g_utf8_get_char(letter));
        }
    }
    return !g_regex_match_simple("^\\d([.,]\\d+)?E\\+\\d+$", serial, G_REGEX_CASELESS, 0) ||
           error_set(error, ERROR_INPUT,
                     "'%s' is a serial that a spreadsheet has rounded; save the column as text",
                     serial);
}

static bool is_named(const char *cell, const char *const *names)
{
    return csv_column(&(CsvRow){.cells = (char *[]){(char *)cell}, .count = 1}, names) == 0;
}

static bool read_row(Reader *reader, const CsvRow *row, GError **error)
{
    const char *serial = csv_cell(row, reader->serial_column);
    g_autofree char *lot_key = lot_name_key(csv_cell(row, reader->lot_column));
    if (*row->text == '#' || g_str_has_prefix(row->text, "```") || is_named(serial, serial_heads) ||
        is_named(serial, serial_summary_words) || is_named(row->cells[0], serial_summary_words) ||
        (*lot_key && !g_str_equal(lot_key, reader->lot_key))) {
        return true;
    }
    /* Without a header, a title cannot be told from a serial that has a space. */
    if (!reader->has_header && (row->count > 1 || strchr(serial, ' '))) {
        return csv_refuse(reader->csv, error,
                          "this is more than one word. Put a line that says `serial` above the "
                          "serials");
    }
    g_autoptr(GError) cause = NULL;
    if (!*serial || !serial_check(serial, &cause)) {
        return csv_refuse(reader->csv, error, "%s", cause ? cause->message : "it has no serial");
    }
    if (!g_hash_table_add(reader->seen, lot_name_key(serial))) {
        return csv_refuse(reader->csv, error, "%s is listed twice", serial);
    }
    g_strv_builder_add(reader->serials, serial);
    return g_hash_table_size(reader->seen) <= MOST_SERIALS ||
           csv_refuse(reader->csv, error, "a list holds at most %d serials", MOST_SERIALS);
}

char **serial_list_load(const char *path, const char *lot, GError **error)
{
    g_autoptr(Csv) csv = csv_open(path, error);
    if (!csv) {
        return NULL;
    }
    g_autofree char *lot_key = lot_name_key(lot);
    g_autoptr(GHashTable) seen = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);
    g_autoptr(GStrvBuilder) serials = g_strv_builder_new();
    const CsvRow *row = csv_find_header(csv, serial_heads, "a table", NULL);
    Reader reader = {.has_header = row != NULL,
                     .serial_column = row ? csv_column(row, serial_heads) : 0,
                     .lot_column = row ? csv_column(row, serial_lot_heads) : CSV_NO_COLUMN,
                     .lot_key = lot_key,
                     .seen = seen,
                     .serials = serials};
    if (!reader.has_header) {
        csv_free(csv);
        csv = csv_open(path, error);
    }
    reader.csv = csv;
    TextStatus status = TEXT_FAILED;
    while (csv && (status = csv_next(csv, &row, error)) == TEXT_READY &&
           read_row(&reader, row, error)) {
    }
    bool read = status == TEXT_END &&
                (g_hash_table_size(seen) > 0 ||
                 error_set(error, ERROR_INPUT, "%s lists no serial of lot %s", path, lot));
    return read ? g_strv_builder_end(serials) : NULL;
}
