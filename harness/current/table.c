/* The rows of a table of readings. */
#include <inttypes.h>
#include <math.h>
#include <string.h>

#include "harness/base/interrupt.h"
#include "harness/current/heading.h"
#include "harness/current/layout.h"
#include "harness/current/trace_private.h"

static const double LATEST_S = 1e11; /* far beyond any Unix time */
enum { ROWS_BETWEEN_INTERRUPTS = 1 << 16 };

struct Table {
    Csv *csv;
    Layout layout;
    const CsvRow *first;
    uint64_t rows;
    int64_t first_us, last_us; /* by the calendar or the clock */
    double first_at;
    char *unit; /* as the last row named it */
    double amperes_per_unit;
    double last_at;
    char decimal_marks[2]; /* of the times and the currents; 0 until one is seen */
};

Table *table_open(Trace *trace, const TraceOptions *options, GError **error)
{
    Table table = {.csv = csv_open(trace->path, error), .last_at = -INFINITY};
    table.first =
        table.csv ? layout_find(table.csv, trace->path, options, &table.layout, error) : NULL;
    if (!table.first) {
        csv_free(table.csv);
        return NULL;
    }
    trace->info = (TraceInfo){.format = table.layout.format, .maker = table.layout.maker};
    table.amperes_per_unit = table.layout.amperes_per_unit;
    return g_memdup2(&table, sizeof table);
}

void table_free(Table *table)
{
    if (table) {
        csv_free(table->csv);
        g_free(table->unit);
        g_free(table);
    }
}

/* As a spreadsheet writes 35000 between commas, in quotes. */
static bool may_mark_thousands(const Table *table, const char *cell)
{
    cell += *cell == '-';
    size_t digits = strspn(cell, "0123456789");
    return csv_separator(table->csv) == ',' && *cell != '0' && digits >= 1 && digits <= 3 &&
           cell[digits] == ',' && strlen(cell) == digits + 4 && !strpbrk(cell, "eE");
}

/* Among decimal points, the comma of "1,500" marks thousands. */
static bool read_number(const Table *table, const char *cell, const char *what, char *decimal_mark,
                        double *value, GError **error)
{
    if (!csv_number(cell, value)) {
        return csv_refuse(table->csv, error, "the %s '%.40s' is not a number", what, cell);
    }
    const char *mark = strpbrk(cell, ".,");
    if (mark && *decimal_mark && *mark != *decimal_mark) {
        return csv_refuse(table->csv, error,
                          "'%.40s' has a '%c' where earlier rows have a '%c': save the numbers "
                          "with one decimal mark and no thousands separator",
                          cell, *mark, *decimal_mark);
    }
    if (mark && !*decimal_mark && may_mark_thousands(table, cell)) {
        return csv_refuse(table->csv, error,
                          "the comma of '%.40s' may mark thousands or decimals: save the numbers "
                          "with a decimal point and no thousands separator",
                          cell);
    }
    *decimal_mark = mark ? *mark : *decimal_mark;
    return true;
}

static bool read_moment(Table *table, const char *cell, double *at, GError **error)
{
    int64_t microseconds = 0;
    if (moment_parse(cell, &microseconds) != table->layout.moments) {
        return csv_refuse(table->csv, error, "'%.40s' is not a %s", cell,
                          table->layout.moments == MOMENT_DATE ? "date and time" : "time of day");
    }
    if (table->rows == 0) {
        table->first_us = microseconds;
    } else if (table->layout.moments == MOMENT_CLOCK &&
               table->last_us - microseconds > G_TIME_SPAN_DAY - G_TIME_SPAN_HOUR) {
        table->first_us -= G_TIME_SPAN_DAY; /* midnight has passed */
    }
    table->last_us = microseconds;
    *at = (double)(microseconds - table->first_us) / G_USEC_PER_SEC;
    return true;
}

static bool read_stated_time(Table *table, const CsvRow *row, double *at, GError **error)
{
    const Layout *layout = &table->layout;
    const char *cell = csv_cell(row, layout->time_column);
    char *mark = &table->decimal_marks[0];
    double fraction = 0;
    if (layout->fraction_column != CSV_NO_COLUMN &&
        !read_number(table, csv_cell(row, layout->fraction_column), "fraction of a second", mark,
                     &fraction, error)) {
        return false;
    }
    if (layout->moments ? !read_moment(table, cell, at, error)
                        : !read_number(table, cell, "time", mark, at, error)) {
        return false;
    }
    *at = *at * (layout->moments ? 1 : layout->seconds_per_unit) + fraction;
    table->first_at = table->rows == 0 && layout->counts_from_first ? *at : table->first_at;
    *at -= table->first_at;
    return true;
}

static bool read_time(Table *table, const CsvRow *row, double *at, GError **error)
{
    const Layout *layout = &table->layout;
    const char *cell = csv_cell(row, layout->time_column);
    if (layout->time_column == CSV_NO_COLUMN) {
        *at = (double)table->rows / layout->rate_hz;
    } else if (!read_stated_time(table, row, at, error)) {
        return false;
    }
    if (fabs(*at) > LATEST_S) {
        return csv_refuse(table->csv, error, "the time '%.40s' is too large: check its unit", cell);
    }
    return *at >= table->last_at ||
           csv_refuse(table->csv, error,
                      "the time '%.40s' is earlier than the row before: the rows are out of "
                      "order, or are of two recordings",
                      cell);
}

static bool is_one_of(const char *cell, const char *const *words)
{
    cell += *cell == '+' || *cell == '-';
    while (*words && g_ascii_strcasecmp(cell, *words) != 0) {
        words++;
    }
    return *words != NULL;
}

/* A meter that picks its own range may name another unit in each row. */
static bool read_unit(Table *table, const CsvRow *row, GError **error)
{
    const char *unit = csv_cell(row, table->layout.unit_column);
    if (table->layout.unit_column == CSV_NO_COLUMN || g_strcmp0(unit, table->unit) == 0) {
        return true;
    }
    g_free(table->unit);
    table->unit = g_strdup(unit);
    table->amperes_per_unit = heading_current_unit(unit);
    return table->amperes_per_unit > 0 ||
           csv_refuse(table->csv, error, "the unit '%.40s' is no direct current's", unit);
}

static bool read_current(Table *table, const CsvRow *row, double *amperes, GError **error)
{
    static const char *const blanks[] = {"", "nan", "n/a", "#n/a", "null", NULL};
    static const char *const overloads[] = {"inf", "infinity", "ol", "ovld", "overload", NULL};
    const char *cell = csv_cell(row, table->layout.current_column);
    if (!g_ascii_isdigit(*cell) && (is_one_of(cell, blanks) || is_one_of(cell, overloads))) {
        *amperes = is_one_of(cell, blanks) ? NAN : INFINITY;
        return true;
    }
    bool is_number = read_unit(table, row, error) &&
                     read_number(table, cell, "current", &table->decimal_marks[1], amperes, error);
    *amperes *= table->amperes_per_unit;
    return is_number;
}

static bool read_row(Table *table, const CsvRow *row, Trace *trace, GError **error)
{
    const Layout *layout = &table->layout;
    if (row->count > layout->columns) {
        return csv_refuse(table->csv, error,
                          "%d cells where there should be %d: the file is damaged, or has decimal "
                          "commas between commas",
                          row->count, layout->columns);
    }
    /* "1.2e-06" cut short is "1.2", and "1.2e" is no number at all. */
    bool is_unended = text_stream_cursor(csv_stream(table->csv))->lacks_last_newline;
    double at = 0;
    double amperes = 0;
    if (!read_time(table, row, &at, error) || !read_current(table, row, &amperes, error)) {
        if (is_unended) {
            g_prefix_error(error, "the file is cut short: ");
        }
        return false;
    }
    if (is_unended &&
        row->count <=
            MAX(MAX(layout->time_column, layout->fraction_column), layout->current_column) + 1) {
        trace->info.lost_last_line = true;
        return true;
    }
    table->last_at = at;
    if (fabs(amperes) < TRACE_OVERLOAD_A) {
        precision_add_text(&trace->precision, csv_cell(row, layout->current_column),
                           table->amperes_per_unit);
    }
    trace_put(trace, at, amperes);
    if (++table->rows > TRACE_MAX_READINGS) {
        return csv_refuse(table->csv, error, "more than the %" PRIu64 " readings allowed",
                          TRACE_MAX_READINGS);
    }
    return table->rows % ROWS_BETWEEN_INTERRUPTS != 0 || interrupt_check(error);
}

bool table_read(Table *table, Trace *trace, GError **error)
{
    const CsvRow *row = table->first;
    TextStatus status = TEXT_READY;
    for (; status == TEXT_READY; status = csv_next(table->csv, &row, error)) {
        const char *start = row->cells[0];
        bool is_comment = start[0] == '#' && g_ascii_strcasecmp(start, "#n/a") != 0;
        if (!is_comment && !read_row(table, row, trace, error)) {
            return false;
        }
    }
    return status == TEXT_END;
}
