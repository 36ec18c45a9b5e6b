/* Streams the rows of a table as instruments and spreadsheets save it: anything that text_stream.h
 * takes, with commas, semicolons or tabs between the cells, quotes round them, decimal commas, and
 * blank rows. Every error names the file.
 *
 *     g_autoptr(Csv) csv = csv_open(path, error);
 *     const CsvRow *row = csv ? csv_find_header(csv, names, "a table of ...", error) : NULL;
 *     int serial = csv_column(row, serial_names);
 *     while ((status = csv_next(csv, &row, error)) == TEXT_READY) ...
 */
#pragma once

#include "harness/capture/text_stream.h"

enum { CSV_MAX_CELLS = 4096, CSV_MAX_TITLE_ROWS = 100, CSV_NO_COLUMN = -1 };

typedef struct Csv Csv;

/* Valid until the next row is read. */
typedef struct {
    char **cells;     /* UTF-8, without their quotes and the spaces round them */
    int count;        /* at least 1: empty cells at the end are left out */
    const char *text; /* its first line, as it was written */
    int64_t line;
} CsvRow;

Csv *csv_open(const char *path, GError **error);
void csv_free(Csv *csv);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Csv, csv_free)

/* The next row that is not blank. Titles and comments are rows like any other. */
TextStatus csv_next(Csv *csv, const CsvRow **row, GError **error);

/* Skips titles, up to the first row with a cell that is one of the NULL-terminated `names`. If
 * there is none, the error says that the file is not `what`. */
const CsvRow *csv_find_header(Csv *csv, const char *const *names, const char *what, GError **error);

/* The first cell that is one of `names`, whatever its case, spaces and punctuation. */
int csv_column(const CsvRow *row, const char *const *names);
/* Whether one cell is, in the same way. */
bool csv_cell_is(const char *cell, const char *const *names);

/* "" for a column that the row lacks, and for CSV_NO_COLUMN. */
const char *csv_cell(const CsvRow *row, int column);

/* A whole cell as a number, with a decimal point or comma. "NaN" and "inf" are not numbers. */
bool csv_number(const char *cell, double *value);

/* Sets an error that names the file and the line of the last row, and returns false. */
bool csv_refuse(const Csv *csv, GError **error, const char *format, ...) G_GNUC_PRINTF(3, 4);

/* For a parser that takes the plain rows straight from the stream's cursor. */
char csv_separator(const Csv *csv);
TextStream *csv_stream(Csv *csv);
