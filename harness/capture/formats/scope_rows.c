#include <math.h>
#include <string.h>

#include "harness/capture/formats/scope_table.h"

/* SCPI's overload is 9.9e37. */
static const double OVER_RANGE_FROM_V = 1e9;

typedef enum { ROW_FAILED, ROW_END, ROW_INCOMPLETE, ROW_WHOLE } RowStatus;

static bool read_volts(const char *cell, double scale, float *volts)
{
    double value = 0;
    if (csv_number(cell, &value)) {
        *volts = fabs(value) < OVER_RANGE_FROM_V ? (float)(scale * value)
                                                 : copysignf(INFINITY, (float)(value > 0) - 0.5F);
        return true;
    }
    const char *size = cell + (*cell == '-' || *cell == '+');
    *volts = *cell == '-' ? -INFINITY : INFINITY;
    return g_str_equal(size, "∞") || g_ascii_strcasecmp(size, "inf") == 0 ||
           g_ascii_strcasecmp(size, "infinity") == 0;
}

/* `channel` is the file's first. */
static RowStatus read_part(const ScopeTable *table, const ScopeFile *file, Csv *csv, int channel,
                           ScopeRow *into, GError **error)
{
    const CsvRow *row = NULL;
    TextStatus status = TEXT_READY;
    do {
        status = csv_next(csv, &row, error);
    } while (status == TEXT_READY && row->line < file->first_line);
    const TextCursor *cursor = text_stream_cursor(csv_stream(csv));
    /* A last line with no end may have been cut within a number. */
    if (status != TEXT_READY || (cursor->lacks_last_newline && cursor->next == cursor->end)) {
        return status == TEXT_FAILED ? ROW_FAILED : ROW_END;
    }
    double time = 0;
    const char *time_text = csv_cell(row, file->time_column);
    if (!csv_number(time_text, &time)) {
        csv_refuse(csv, error, "'%.40s' is not a time", time_text);
        return ROW_FAILED;
    }
    double time_s = table->start_s + time * table->seconds_per_unit;
    if (channel > 0 && time_s != into->time_s) {
        csv_refuse(csv, error, "its times are not those of the other channels' files");
        return ROW_FAILED;
    }
    into->time_s = time_s;
    into->time_text = time_text;
    into->csv = csv;
    for (int i = 0; i < file->columns; i++) {
        const char *cell = csv_cell(row, file->first_column + i);
        if (!*cell) {
            return ROW_INCOMPLETE;
        }
        if (!read_volts(cell, table->volts_per_unit[channel + i], &into->volts[channel + i])) {
            csv_refuse(csv, error, "'%.40s' is not a voltage", cell);
            return ROW_FAILED;
        }
    }
    return ROW_WHOLE;
}

static RowStatus read_row(const ScopeTable *table, const GPtrArray *csvs, ScopeRow *row,
                          GError **error)
{
    RowStatus status = ROW_WHOLE;
    int channel = 0;
    for (guint i = 0; i < csvs->len && status > ROW_END; i++) {
        const ScopeFile *file = &g_array_index(table->files, ScopeFile, i);
        RowStatus part = read_part(table, file, csvs->pdata[i], channel, row, error);
        status = MIN(status, part);
        channel += file->columns;
    }
    return status;
}

bool scope_table_read(const ScopeTable *table, ScopeRowTaker *take, void *context, GError **error)
{
    g_autoptr(GPtrArray) csvs = g_ptr_array_new_with_free_func((GDestroyNotify)csv_free);
    for (guint i = 0; i < table->files->len; i++) {
        Csv *csv = csv_open(g_array_index(table->files, ScopeFile, i).path, error);
        if (!csv) {
            return false;
        }
        g_ptr_array_add(csvs, csv);
    }
    GError *failure = NULL;
    ScopeRow row = {0};
    for (RowStatus status; (status = read_row(table, csvs, &row, &failure)) > ROW_END;) {
        if (status == ROW_WHOLE && !take(context, &row, &failure)) {
            break;
        }
    }
    if (failure) {
        g_propagate_error(error, failure);
    }
    return !failure;
}
