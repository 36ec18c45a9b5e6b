/* The columns of serial and lot in people's tables, and the rows that are no panels. */
#pragma once

#include "harness/capture/csv.h"

/* NULL-terminated: the heads of the serial's column, and of the rows that people add below. */
extern const char *const serial_heads[], *const serial_summary_words[];

typedef struct {
    int serial_column, lot_column;
    int doubtful_column; /* its head speaks of a lot or a batch, but may mean another kind */
    const char *doubtful_head;
    bool names_ours, names_other; /* in that column, so far */
} SerialTable;

/* `header` is the CSV's last row, and has one of serial_heads. */
bool serial_table_read_header(SerialTable *table, const Csv *csv, const CsvRow *header,
                              GError **error);

/* Sets *is_ours, unless the table does not show whether the row is of this lot. */
bool serial_table_sort_row(SerialTable *table, const Csv *csv, const CsvRow *row, const char *lot,
                           bool *is_ours, GError **error);
