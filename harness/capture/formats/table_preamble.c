#include "harness/capture/formats/table_preamble.h"

#include <string.h>

#include "harness/capture/formats/formats.h"
#include "harness/capture/formats/table_cells.h"

enum { NO_ROW = -1, COLUMNS_FOR_TIME = 64 };

/* A row above the data. */
typedef struct {
    GStrv cells;
    int count;
    int64_t line;
    bool is_comment, has_levels;
} Above;

static void above_clear(void *above)
{
    g_strfreev(((Above *)above)->cells);
}

void preamble_clear(Preamble *preamble)
{
    g_strfreev(preamble->listed_names);
    g_strfreev(preamble->headings);
}

const char *preamble_heading(const Preamble *preamble, int column)
{
    return preamble->headings ? preamble->headings[column] : "";
}

static char *after(char *text, const char *label)
{
    char *found = strcasestr(text, label);
    return found ? found + strlen(label) : NULL;
}

static bool read_comment(Preamble *preamble, const CsvRow *row, GError **error)
{
    g_autofree char *text = g_strdup(row->text);
    /* A spreadsheet pads a comment with separators, and may quote it. */
    for (size_t end = strlen(text); end > 0 && strchr(",;\t\" ", text[end - 1]); end--) {
        text[end - 1] = '\0';
    }
    preamble->is_dsview |= after(text, "libsigrok4DSL") || after(text, "by DSView");
    preamble->is_sigrok |= after(text, "by libsigrok ") != NULL;
    char *names = after(text, "Channels (") ? after(text, "): ") : NULL;
    if (names) {
        g_strfreev(preamble->listed_names);
        preamble->listed_names = g_strsplit_set(names, ",;\t", CSV_MAX_CELLS);
        for (char **name = preamble->listed_names; *name; name++) {
            g_strstrip(g_strdelimit(*name, "\"", ' '));
        }
    }
    char *rate =
        after(text, "Samplerate:") ? after(text, "Samplerate:") : after(text, "Sample rate:");
    return !rate || recording_set_rate(preamble->recording, rate, error);
}

static bool is_decoded_table(const CsvRow *row)
{
    static const char *const columns[] = {"Packet ID", "start_time", "Analyzer Name",
                                          "Decoded Protocol Result", NULL};
    static const char *const id[] = {"Id", NULL};
    return csv_column(row, columns) != CSV_NO_COLUMN ||
           (csv_column(row, id) == 0 && strcasestr(csv_cell(row, 1), "time"));
}

static bool repeats_listed_names(const Preamble *preamble, const CsvRow *row)
{
    if (!preamble->listed_names || (int)g_strv_length(preamble->listed_names) != row->count) {
        return false;
    }
    for (int i = 0; i < row->count; i++) {
        if (!g_str_equal(row->cells[i], preamble->listed_names[i])) {
            return false;
        }
    }
    return true;
}

/* A title may start with a date or a number too, but has words after it. */
static bool is_data(const CsvRow *row)
{
    int first = 0;
    while (*row->cells[first] == '\0') {
        first++;
    }
    bool has_value = false;
    for (int column = first + 1; column < row->count && !has_value; column++) {
        double number = 0;
        has_value = table_cell_level(row->cells[column]) != CELL_OTHER ||
                    csv_number(row->cells[column], &number);
    }
    /* Empty columns may stand to the left, but an empty cell before levels is a time that is lost.
     */
    bool lacks_time = first > 0 && strlen(row->cells[first]) == 1;
    return has_value && !lacks_time && table_cell_is_time(row->cells[first]);
}

static void keep(GArray *rows, const CsvRow *row, bool is_comment)
{
    Above above = {g_new0(char *, row->count + 1), row->count, row->line, is_comment,
                   table_row_has_levels(row)};
    for (int cell = 0; cell < row->count; cell++) {
        above.cells[cell] = g_strdup(row->cells[cell]);
    }
    g_array_append_val(rows, above);
}

static bool refuse_row(const Preamble *preamble, const Above *above, GError **error)
{
    const char *cell =
        preamble->time_column < above->count ? above->cells[preamble->time_column] : "";
    const char *cause = table_cell_is_time(cell) ? "has no levels beside it"
                        : above->has_levels      ? "is not a time"
                                                 : "is neither a time nor a known unit of time";
    return text_stream_refuse(csv_stream(preamble->csv), above->line, error, "'%.40s' %s", cell,
                              cause);
}

static int time_column_of(const Above *above)
{
    for (int column = 0; column < MIN(above->count, COLUMNS_FOR_TIME); column++) {
        const char *cell = above->cells[column];
        if (!time_heading_names_time(cell)) {
            continue;
        }
        /* A channel may be called "T" or "Timer". */
        bool is_channel =
            column > 0 && (cell[1] == '\0' || time_heading_parse(cell).unit == TIME_UNIT_UNKNOWN);
        return is_channel ? CSV_NO_COLUMN : column;
    }
    return CSV_NO_COLUMN;
}

static void refuse_without_data(const Preamble *preamble, const GArray *rows, GError **error)
{
    for (guint i = 0; i < rows->len; i++) {
        const Above *above = &g_array_index(rows, Above, i);
        if (above->has_levels && above->count > 2 && !above->is_comment &&
            time_column_of(above) != 0) {
            refuse_row(preamble, above, error);
            return;
        }
    }
    recording_refuse(preamble->recording, error,
                     "no rows of times and levels were found. A capture is " FORMATS_READ);
}

static const CsvRow *read_rows(Preamble *preamble, GArray *rows, GError **error)
{
    bool has_heading = false;
    while (rows->len < CSV_MAX_TITLE_ROWS) {
        const CsvRow *row = NULL;
        TextStatus status = csv_next(preamble->csv, &row, error);
        if (status == TEXT_FAILED) {
            return NULL;
        }
        if (status == TEXT_END) {
            break;
        }
        bool is_comment = table_row_is_comment(row);
        if (is_comment && !read_comment(preamble, row, error)) {
            return NULL;
        }
        if (!is_comment && is_decoded_table(row)) {
            recording_refuse(preamble->recording, error,
                             "this is a table of decoded SPI, which has no edges to time; export "
                             "the raw channels: " SALEAE_HOW_TO_EXPORT
                             "; elsewhere, as CSV or VCD");
            return NULL;
        }
        bool are_names = !has_heading && repeats_listed_names(preamble, row);
        if (!is_comment && !are_names && is_data(row)) {
            return row;
        }
        has_heading |= !is_comment;
        keep(rows, row, is_comment);
        g_array_index(rows, Above, rows->len - 1).has_levels &= !are_names;
    }
    refuse_without_data(preamble, rows, error);
    return NULL;
}

/* The last row that has a heading for each column, and one for the time. NumPy makes it a comment.
 */
static int find_timed_header(const GArray *rows, int columns, bool in_comments)
{
    for (int i = (int)rows->len - 1; i >= 0; i--) {
        const Above *above = &g_array_index(rows, Above, i);
        bool is_eligible = in_comments ? above->cells[0][0] == '#' : !above->is_comment;
        if (is_eligible && above->count >= columns && time_column_of(above) != CSV_NO_COLUMN) {
            return i;
        }
    }
    return NO_ROW;
}

/* "s,V,V", where names would differ. */
static bool is_row_of_units(const Above *above)
{
    return above->count > 2 ? g_str_equal(above->cells[1], above->cells[2])
                            : time_heading_parse(above->cells[0]).is_bare_unit;
}

/* The last row of several cells that is neither data nor, under another such row, units. */
static int find_other_header(const GArray *rows, int columns)
{
    int found = NO_ROW;
    for (guint i = 0; i < rows->len; i++) {
        const Above *above = &g_array_index(rows, Above, i);
        bool is_under_names = found != NO_ROW && g_array_index(rows, Above, found).count >= columns;
        bool is_names =
            !above->has_levels || time_heading_parse(above->cells[0]).unit == TIME_UNIT_SAMPLES;
        if (!above->is_comment && above->count > 1 && is_names &&
            !(is_under_names && is_row_of_units(above))) {
            found = (int)i;
        }
    }
    return found;
}

static int find_header(const GArray *rows, int columns)
{
    int timed = find_timed_header(rows, columns, false);
    int other = find_other_header(rows, columns);
    /* A wide title may speak of the time too. */
    bool is_title = timed != NO_ROW && other > timed &&
                    g_array_index(rows, Above, timed).count > columns &&
                    g_array_index(rows, Above, other).count == columns &&
                    !is_row_of_units(&g_array_index(rows, Above, other));
    int found = timed == NO_ROW || is_title ? other : timed;
    if (found != NO_ROW && g_array_index(rows, Above, found).count >= columns) {
        return found;
    }
    int commented = find_timed_header(rows, columns, true);
    return commented == NO_ROW ? found : commented;
}

/* Between the names and the data may stand units, or a rule. All else there is damaged data. */
static bool take_units(Preamble *preamble, const Above *above, GError **error)
{
    const char *cell =
        preamble->time_column < above->count ? above->cells[preamble->time_column] : "";
    TimeHeading *time = &preamble->time;
    TimeHeading units = time_heading_parse(cell);
    if (units.unit != TIME_UNIT_SECONDS && units.unit != TIME_UNIT_SAMPLES) {
        bool is_blank =
            cell[strspn(cell, "-=_[]() ")] == '\0' || !g_ascii_strcasecmp(cell, "logic");
        return (is_blank && !above->has_levels) || refuse_row(preamble, above, error);
    }
    if (time->unit == TIME_UNIT_SECONDS &&
        (units.unit != time->unit || units.exponent != time->exponent)) {
        return text_stream_refuse(csv_stream(preamble->csv), above->line, error,
                                  "the unit '%.40s' is not that of the heading '%.40s'", cell,
                                  preamble_heading(preamble, preamble->time_column));
    }
    time->names_time = true;
    time->unit = units.unit;
    time->exponent = units.exponent;
    return true;
}

/* "Time unit: us" in a title must not leave the times to be read as seconds. */
static bool take_title(Preamble *preamble, const Above *above, GError **error)
{
    g_autofree char *text = g_strjoinv(" ", above->cells);
    g_auto(GStrv) parts = g_regex_split_simple(
        "\\b(?:(?:time|x)[ _]?units?|time ?(?:base|scale)|times? in)\\b[\\s:=]*", text,
        G_REGEX_CASELESS, 0);
    if (preamble->time.unit != TIME_UNIT_NONE || !parts[0] || !parts[1]) {
        return true;
    }
    TimeHeading named = time_heading_parse(parts[1]);
    if (named.unit == TIME_UNIT_SECONDS && named.exponent == 0) {
        return true;
    }
    return text_stream_refuse(csv_stream(preamble->csv), above->line, error,
                              "this may give the unit of the times; put it into the heading of "
                              "their column, as in 'Time [us]'");
}

static bool take_header(Preamble *preamble, const Above *header, const CsvRow *data, GError **error)
{
    /* A last column, such as one for remarks, may be empty. */
    if (header->count < data->count) {
        return csv_refuse(preamble->csv, error, "%d cells stand under %d column names", data->count,
                          header->count);
    }
    preamble->headings = g_strdupv(header->cells);
    preamble->heading_line = header->line;
    preamble->time_column = MAX(time_column_of(header), 0);
    preamble->time = time_heading_parse(header->cells[preamble->time_column]);
    return true;
}

const CsvRow *preamble_read(Preamble *preamble, GError **error)
{
    g_autoptr(GArray) rows = g_array_new(FALSE, FALSE, sizeof(Above));
    g_array_set_clear_func(rows, above_clear);
    const CsvRow *data = read_rows(preamble, rows, error);
    if (!data) {
        return NULL;
    }
    int header = find_header(rows, data->count);
    if (header != NO_ROW &&
        !take_header(preamble, &g_array_index(rows, Above, header), data, error)) {
        return NULL;
    }
    for (int i = header + 1; i < (int)rows->len; i++) {
        const Above *above = &g_array_index(rows, Above, i);
        bool is_title = header == NO_ROW && !above->has_levels && above->cells[0][0] != '#';
        if (!above->is_comment && !is_title && !take_units(preamble, above, error)) {
            return NULL;
        }
    }
    for (int i = 0; i < (int)rows->len; i++) {
        if (i != header && !take_title(preamble, &g_array_index(rows, Above, i), error)) {
            return NULL;
        }
    }
    return data;
}
