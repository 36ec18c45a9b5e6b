#include "harness/lot/serial_table.h"

#include "harness/lot/attempt.h"

#define SERIAL_HEADS                                                                               \
    "serial", "serials", "serial number", "serial numbers", "serial no", "serial nr",              \
        "serial num", "sn", "panel serial", "unit serial"

const char *const serial_heads[] = {SERIAL_HEADS, "barcode", "barcodes", NULL};
const char *const serial_summary_words[] = {"total",   "sum",   "average", "avg", "mean",
                                            "median",  "min",   "max",     "sd",  "stdev",
                                            "std dev", "limit", NULL};

bool serial_table_read_header(SerialTable *table, const Csv *csv, const CsvRow *header,
                              GError **error)
{
    static const char *const plain_heads[] = {SERIAL_HEADS, NULL};
    static const char *const lot_heads[] = {
        "lot", "lot id", "lot no", "lot nr", "lot num", "lot number", "lot code", "lot name", NULL};
    int plain = csv_column(header, plain_heads);
    *table = (SerialTable){plain >= 0 ? plain : csv_column(header, serial_heads),
                           csv_column(header, lot_heads), .doubtful_column = CSV_NO_COLUMN};
    for (int i = 0; i < header->count; i++) {
        const char *head = header->cells[i];
        bool is_second = (i > plain && csv_cell_is(head, plain_heads)) ||
                         (i > table->lot_column && csv_cell_is(head, lot_heads));
        if (is_second) {
            return csv_refuse(csv, error, "'%s' is a second column of its kind: keep one", head);
        }
        if (table->lot_column < 0 && table->doubtful_column < 0 &&
            g_regex_match_simple("(?<![a-z])(lot|batch)", head, G_REGEX_CASELESS, 0)) {
            table->doubtful_column = i;
            table->doubtful_head = g_intern_string(head);
        }
    }
    return true;
}

bool serial_table_sort_row(SerialTable *table, const Csv *csv, const CsvRow *row, const char *lot,
                           bool *is_ours, GError **error)
{
    g_autofree char *ours = lot_name_key(lot);
    g_autofree char *named = lot_name_key(csv_cell(row, table->lot_column));
    *is_ours = !*named || g_str_equal(named, ours);
    g_autofree char *hinted = lot_name_key(csv_cell(row, table->doubtful_column));
    table->names_ours |= g_str_equal(hinted, ours);
    table->names_other |= *hinted && !g_str_equal(hinted, ours);
    return !(table->names_ours && table->names_other) ||
           csv_refuse(csv, error,
                      "the column '%s' names lot %s in some rows and not in others. If it is the "
                      "lot, head it `lot`",
                      table->doubtful_head, lot);
}
