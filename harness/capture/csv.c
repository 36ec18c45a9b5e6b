#include "harness/capture/csv.h"

#include <math.h>
#include <string.h>

enum { LINES_TO_SNIFF = 400, LONGEST_NUMBER = 63 };

struct Csv {
    char *path;
    TextStream *stream;
    char separator;
    GString *text, *cell_text;
    size_t starts[CSV_MAX_CELLS];
    char *cells[CSV_MAX_CELLS];
    CsvRow row;
};

static bool stands_between_cells(const char *line, const char *end, char separator)
{
    bool is_quoted = false;
    for (const char *at = line; at < end; at++) {
        is_quoted ^= *at == '"';
        if (*at == separator && !is_quoted) {
            return true;
        }
    }
    return false;
}

/* Decimal commas stand in as many rows as the true separator does, so the comma comes last. */
static char sniff_separator(const TextCursor *cursor)
{
    static const char candidates[] = ";\t,";
    int votes[3] = {0};
    const char *line = cursor->next;
    for (int i = 0; i < LINES_TO_SNIFF && line < cursor->end; i++) {
        const char *end = memchr(line, '\n', cursor->end - line);
        bool is_comment = line[0] == ';' && line[1] == ' ';
        for (int candidate = 0; candidate < 3 && !is_comment; candidate++) {
            votes[candidate] += stands_between_cells(line, end, candidates[candidate]);
        }
        line = end + 1;
    }
    int most = MAX(votes[2], MAX(votes[0], votes[1]));
    for (int candidate = 0; candidate < 2; candidate++) {
        if (most > 0 && 3 * votes[candidate] >= 2 * most) {
            return candidates[candidate];
        }
    }
    return ',';
}

Csv *csv_open(const char *path, GError **error)
{
    g_autoptr(TextStream) stream = text_stream_open(path, error);
    if (!stream || text_stream_fill(stream, error) == TEXT_FAILED) {
        return NULL;
    }
    Csv *csv = g_new(Csv, 1);
    csv->path = g_strdup(path);
    csv->separator = sniff_separator(text_stream_cursor(stream));
    csv->stream = g_steal_pointer(&stream);
    csv->text = g_string_new(NULL);
    csv->cell_text = g_string_new(NULL);
    csv->row = (CsvRow){.cells = csv->cells};
    return csv;
}

void csv_free(Csv *csv)
{
    if (csv) {
        text_stream_free(csv->stream);
        g_string_free(csv->text, TRUE);
        g_string_free(csv->cell_text, TRUE);
        g_free(csv->path);
        g_free(csv);
    }
}

bool csv_refuse(const Csv *csv, GError **error, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    g_autofree char *cause = g_strdup_vprintf(format, arguments);
    va_end(arguments);
    return text_stream_refuse(csv->stream, csv->row.line, error, "%s", cause);
}

/* Moves *next from an opening quote to past the closing one, which may be lines later. */
static bool take_quoted(Csv *csv, char **next, GError **error)
{
    char *at = *next + 1;
    while (at[0] != '"' || at[1] == '"') {
        if (*at) {
            g_string_append_c(csv->cell_text, *at);
            at += *at == '"' ? 2 : 1;
            continue;
        }
        g_string_append_c(csv->cell_text, '\n');
        TextStatus status = text_stream_line(csv->stream, &at, error);
        if (status == TEXT_FAILED) {
            return false;
        }
        if (status == TEXT_END || csv->cell_text->len > TEXT_MAX_LINE_BYTES) {
            return csv_refuse(csv, error, "a quote is never closed");
        }
    }
    *next = at + 1;
    return true;
}

/* Spreadsheets keep the no-break spaces of what is pasted into them. */
static char *trim(char *cell)
{
    char *kept = cell;
    for (const char *at = cell; *at; at++) {
        bool is_space = at[0] == '\xc2' && at[1] == '\xa0';
        at += is_space;
        *kept++ = is_space ? ' ' : *at;
    }
    *kept = '\0';
    return g_strstrip(cell);
}

static bool split(Csv *csv, char *next, GError **error)
{
    GString *text = g_string_truncate(csv->cell_text, 0);
    int count = 0;
    for (bool is_last = false; !is_last; is_last = *next == '\0', next++) {
        if (count == CSV_MAX_CELLS) {
            return csv_refuse(csv, error, "more than the %d columns allowed", CSV_MAX_CELLS);
        }
        csv->starts[count++] = text->len;
        while (*next == ' ') {
            next++;
        }
        if (*next == '"' && !take_quoted(csv, &next, error)) {
            return false;
        }
        for (; *next && *next != csv->separator; next++) {
            g_string_append_c(text, *next);
        }
        g_string_append_c(text, '\0');
    }
    csv->row.count = 0;
    for (int i = 0; i < count; i++) {
        csv->cells[i] = trim(text->str + csv->starts[i]);
        csv->row.count = *csv->cells[i] ? i + 1 : csv->row.count;
    }
    return true;
}

TextStatus csv_next(Csv *csv, const CsvRow **row, GError **error)
{
    *row = &csv->row;
    do {
        char *line = NULL;
        TextStatus status = text_stream_line(csv->stream, &line, error);
        if (status != TEXT_READY) {
            return status;
        }
        csv->row.line = text_stream_cursor(csv->stream)->lines_read;
        csv->row.text = g_string_assign(csv->text, line)->str;
        csv->row.count = 0;
        if (csv->row.line == 1 && g_str_has_prefix(line, "sep=") && strlen(line) == 5) {
            csv->separator = line[4]; /* Excel's way to declare it */
        } else if (!split(csv, line, error)) {
            return TEXT_FAILED;
        }
    } while (csv->row.count == 0);
    return TEXT_READY;
}

const CsvRow *csv_find_header(Csv *csv, const char *const *names, const char *what, GError **error)
{
    const CsvRow *row = NULL;
    TextStatus status = TEXT_READY;
    for (int i = 0; i <= CSV_MAX_TITLE_ROWS && status == TEXT_READY; i++) {
        status = csv_next(csv, &row, error);
        if (status == TEXT_READY && csv_column(row, names) != CSV_NO_COLUMN) {
            return row;
        }
    }
    if (status != TEXT_FAILED) {
        error_set(error, ERROR_INPUT, "%s is not %s: no column is headed '%s'", csv->path, what,
                  names[0]);
    }
    return NULL;
}

static const char *skip_punctuation(const char *text)
{
    while (g_ascii_ispunct(*text) || g_ascii_isspace(*text)) {
        text++;
    }
    return text;
}

static bool same_words(const char *a, const char *b)
{
    for (;; a++, b++) {
        a = skip_punctuation(a);
        b = skip_punctuation(b);
        if (*a == '\0' || g_ascii_tolower(*a) != g_ascii_tolower(*b)) {
            return *a == *b;
        }
    }
}

bool csv_cell_is(const char *cell, const char *const *names)
{
    while (*names && !same_words(cell, *names)) {
        names++;
    }
    return *names != NULL;
}

int csv_column(const CsvRow *row, const char *const *names)
{
    for (int column = 0; column < row->count; column++) {
        if (csv_cell_is(row->cells[column], names)) {
            return column;
        }
    }
    return CSV_NO_COLUMN;
}

const char *csv_cell(const CsvRow *row, int column)
{
    return column >= 0 && column < row->count ? row->cells[column] : "";
}

bool csv_number(const char *cell, double *value)
{
    size_t length = strspn(cell, "0123456789+-.,eE");
    if (length == 0 || length > LONGEST_NUMBER || cell[length] != '\0') {
        return false;
    }
    char number[LONGEST_NUMBER + 1];
    for (size_t i = 0; i <= length; i++) {
        number[i] = cell[i] == ',' ? '.' : cell[i];
    }
    char *end = NULL;
    *value = g_ascii_strtod(number, &end);
    return *end == '\0' && isfinite(*value);
}

char csv_separator(const Csv *csv)
{
    return csv->separator;
}

TextStream *csv_stream(Csv *csv)
{
    return csv->stream;
}
