#include "harness/lot/serial_list.h"

#include <string.h>

#include "harness/capture/csv.h"
#include "harness/lot/attempt.h"
#include "harness/lot/serial_table.h"

enum { LONGEST_SERIAL = 100, MOST_SERIALS = 100000 };

typedef struct {
    Csv *csv;
    bool has_header;
    SerialTable table;
    const char *lot;
    const char *path;
    const char *first_word; /* of a list with no header, if it has no digit; interned */
    int64_t first_line;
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

typedef enum { ROW_PANEL, ROW_OTHER, ROW_DOUBTFUL } RowKind;

static RowKind kind_of(const Reader *reader, const CsvRow *row)
{
    static const char *const names_too[] = {"min", "max", "sd", "limit", NULL};
    const char *serial = csv_cell(row, reader->table.serial_column);
    if (g_str_has_prefix(row->text, "```") || csv_cell_is(serial, serial_heads)) {
        return ROW_OTHER;
    }
    if (*row->text == '#' && (reader->table.serial_column == 0 || !*serial)) {
        /* "#0042" may be a serial, or one that was struck out. */
        return g_regex_match_simple("^#+(\\s|$|\\D*$)", row->text, 0, 0) ? ROW_OTHER : ROW_DOUBTFUL;
    }
    if (csv_cell_is(serial, serial_summary_words)) {
        return csv_cell_is(serial, names_too) ? ROW_DOUBTFUL : ROW_OTHER;
    }
    double number = 0;
    if (!csv_cell_is(row->cells[0], serial_summary_words)) {
        return ROW_PANEL;
    }
    if (*serial && !csv_number(serial, &number)) {
        return ROW_PANEL;
    }
    /* Max may be who tested it. */
    return *serial && csv_cell_is(row->cells[0], names_too) ? ROW_DOUBTFUL : ROW_OTHER;
}

/* A first word with no digit, above serials that have one, is more likely a header. */
static bool check_first_word(Reader *reader, const CsvRow *row, GError **error)
{
    const char *serial = row->cells[0];
    bool has_digit = strpbrk(serial, "0123456789") != NULL;
    guint earlier = g_hash_table_size(reader->seen);
    if (earlier == 0 && !has_digit && !reader->has_header) {
        reader->first_word = g_intern_string(serial);
        reader->first_line = row->line;
    }
    return earlier != 1 || !has_digit || !reader->first_word ||
           error_set(error, ERROR_INPUT,
                     "%s, line %" G_GINT64_FORMAT ": '%s' may be a header or a serial. Put a line "
                     "that says `serial` above the serials",
                     reader->path, reader->first_line, reader->first_word);
}

static bool read_row(Reader *reader, const CsvRow *row, GError **error)
{
    const char *serial = csv_cell(row, reader->table.serial_column);
    RowKind kind = kind_of(reader, row);
    bool is_ours = false;
    if (kind != ROW_OTHER &&
        !serial_table_sort_row(&reader->table, reader->csv, row, reader->lot, &is_ours, error)) {
        return false;
    }
    if (!is_ours) {
        return true;
    }
    if (kind == ROW_DOUBTFUL) {
        return csv_refuse(reader->csv, error,
                          "'%.60s' may be a panel or a remark. Remove a remark; for a panel, put "
                          "the serial first, and in quotes if it starts with #",
                          row->text);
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
    if (!check_first_word(reader, row, error)) {
        return false;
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
    g_autoptr(GHashTable) seen = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);
    g_autoptr(GStrvBuilder) serials = g_strv_builder_new();
    const CsvRow *row = csv_find_header(csv, serial_heads, "a table", NULL);
    Reader reader = {.has_header = row != NULL,
                     .table = {.lot_column = CSV_NO_COLUMN, .doubtful_column = CSV_NO_COLUMN},
                     .lot = lot,
                     .path = path,
                     .seen = seen,
                     .serials = serials};
    if (row && !serial_table_read_header(&reader.table, csv, row, error)) {
        return NULL;
    }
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
