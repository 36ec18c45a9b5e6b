#include "reports/characterize/cycle_table.h"

#include <math.h>

#include "harness/base/quantity.h"
#include "harness/capture/csv.h"
#include "harness/profile/catalogue.h"
#include "reports/csv.h"

enum {
    STARTED,
    ELAPSED,
    CHAMBER,
    SENSOR,
    PICTURE,
    FIRST_VALUE,
    VERDICT = FIRST_VALUE + CYCLE_MEASURES,
    SIMULATED,
    REASON,
    COLUMNS
};

static const char *const heads[COLUMNS] = {
    "started",       "elapsed_s",        "chamber_c",    "sensor_c", "picture",   "refresh_s",
    "update_mean_a", "update_charge_as", "deep_sleep_a", "verdict",  "simulated", "reason"};

/* A script's own checks come last, each headed as "mine.window_time [s]". */
static void add_heads(GString *out, const GArray *own)
{
    for (int column = 0; column < COLUMNS; column++) {
        csv_add_text(out, heads[column]);
    }
    for (guint i = 0; i < own->len; i++) {
        const Figure *figure = &g_array_index(own, Figure, i);
        g_autofree char *head = g_strdup_printf("%s [%s]", figure->id, figure->unit);
        csv_add_text(out, head);
    }
    csv_end_row(out);
}

static void add_row(GString *out, const Cycle *cycle, const GArray *own, bool simulated)
{
    csv_add_text(out, cycle->started);
    csv_add_number(out, cycle->elapsed_s);
    csv_add_number(out, cycle->chamber_c);
    csv_add_number(out, cycle->sensor_c);
    csv_add_text(out, cycle->colour == COLOUR_UNKNOWN ? "pattern" : colour_name(cycle->colour));
    for (int i = 0; i < CYCLE_MEASURES; i++) {
        csv_add_number(out, cycle->values[i]);
    }
    csv_add_text(out, verdict_name(cycle->verdict));
    csv_add_text(out, simulated ? "yes" : "no");
    csv_add_text(out, cycle->reason);
    for (guint i = 0; i < own->len; i++) {
        csv_add_number(out, cycle_value(cycle, &g_array_index(own, Figure, i)));
    }
    csv_end_row(out);
}

char *cycle_table_format(const GArray *cycles, bool simulated)
{
    GString *out = g_string_new(NULL);
    g_autoptr(GArray) own = cycles_figures(cycles, NULL);
    add_heads(out, own);
    for (guint i = 0; i < cycles->len; i++) {
        add_row(out, &g_array_index(cycles, Cycle, i), own, simulated);
    }
    return g_string_free(out, FALSE);
}

static bool read_row(const Csv *csv, const CsvRow *row, const int *columns, Cycle *cycle,
                     GError **error)
{
    double *numbers[COLUMNS] = {
        [ELAPSED] = &cycle->elapsed_s, [CHAMBER] = &cycle->chamber_c, [SENSOR] = &cycle->sensor_c};
    for (int i = 0; i < CYCLE_MEASURES; i++) {
        numbers[FIRST_VALUE + i] = &cycle->values[i];
    }
    for (int column = 0; column < COLUMNS; column++) {
        const char *cell = csv_cell(row, columns[column]);
        bool needed = column == ELAPSED && !*csv_cell(row, columns[CHAMBER]);
        if (numbers[column] && !*cell && !needed) {
            *numbers[column] = NAN;
        } else if (numbers[column] && !csv_number(cell, numbers[column])) {
            return csv_refuse(csv, error, "%s is '%s', not a number", heads[column], cell);
        }
    }
    const char *verdict = csv_cell(row, columns[VERDICT]);
    for (cycle->verdict = VERDICT_PASS;
         g_ascii_strcasecmp(verdict, verdict_name(cycle->verdict)) != 0; cycle->verdict++) {
        if (cycle->verdict == VERDICT_ERROR) {
            return csv_refuse(csv, error, "'%s' is no verdict", verdict);
        }
    }
    for (cycle->colour = 0;
         cycle->colour < COLOUR_UNKNOWN &&
         g_ascii_strcasecmp(csv_cell(row, columns[PICTURE]), colour_name(cycle->colour)) != 0;) {
        cycle->colour++;
    }
    g_strlcpy(cycle->started, csv_cell(row, columns[STARTED]), sizeof cycle->started);
    const char *reason = csv_cell(row, columns[REASON]);
    cycle->reason = *reason ? g_strdup(reason) : NULL;
    return true;
}

typedef struct {
    Figure figure;
    int column;
} OwnColumn;

static GArray *find_own_columns(const CsvRow *header)
{
    GArray *found = g_array_new(FALSE, FALSE, sizeof(OwnColumn));
    for (int column = 0; column < header->count; column++) {
        g_auto(GStrv) parts =
            g_regex_split_simple("^(\\S+) \\[(\\w*|%)]$", header->cells[column], 0, 0);
        if (g_strv_length(parts) > 2 && catalogue_check_own_id(parts[1], NULL)) {
            OwnColumn own = {figure_blank(parts[1], parts[1], parts[2]), column};
            g_array_append_val(found, own);
        }
    }
    return found;
}

static bool read_own_values(const Csv *csv, const CsvRow *row, const GArray *columns, Cycle *cycle,
                            GError **error)
{
    for (guint i = 0; i < columns->len; i++) {
        const OwnColumn *own = &g_array_index(columns, OwnColumn, i);
        const char *cell = csv_cell(row, own->column);
        double value = NAN;
        if (*cell && !csv_number(cell, &value)) {
            return csv_refuse(csv, error, "%s is '%s', not a number", own->figure.id, cell);
        }
        cycle_add_own(cycle, &own->figure, value);
    }
    return true;
}

GArray *cycle_table_load(const char *path, GError **error)
{
    g_autoptr(Csv) csv = csv_open(path, error);
    const CsvRow *row = csv ? csv_find_header(csv, (const char *[]){heads[ELAPSED], NULL},
                                              "the log of a soak", error)
                            : NULL;
    if (!row) {
        return NULL;
    }
    int columns[COLUMNS];
    for (int column = 0; column < COLUMNS; column++) {
        columns[column] = csv_column(row, (const char *[]){heads[column], NULL});
        if (columns[column] == CSV_NO_COLUMN) {
            csv_refuse(csv, error, "no column is headed '%s'", heads[column]);
            return NULL;
        }
    }
    g_autoptr(GArray) own_columns = find_own_columns(row);
    g_autoptr(GArray) cycles = cycles_new();
    TextStatus status;
    while ((status = csv_next(csv, &row, error)) == TEXT_READY) {
        g_array_append_val(cycles, (Cycle){0});
        Cycle *cycle = &g_array_index(cycles, Cycle, cycles->len - 1);
        if (!read_row(csv, row, columns, cycle, error) ||
            !read_own_values(csv, row, own_columns, cycle, error)) {
            return NULL;
        }
    }
    return status == TEXT_END ? g_steal_pointer(&cycles) : NULL;
}

char *cycle_describe(const Cycle *cycle, const Result *record)
{
    static const char *const words[CYCLE_MEASURES] = {"refresh", "mean", "charge", "deep sleep"};
    GString *line = g_string_new(verdict_name(cycle->verdict));
    for (int i = 0; i < CYCLE_MEASURES; i++) {
        const Check *check = result_check(record, cycle_check_ids[i]);
        if (check && !isnan(cycle->values[i])) {
            g_string_append_printf(line, ", %s %s", words[i],
                                   quantity_format(cycle->values[i], check->figure.unit).text);
        }
    }
    for (guint i = 0; cycle->own && i < cycle->own->len; i++) {
        const OwnValue *own = &g_array_index(cycle->own, OwnValue, i);
        g_string_append_printf(line, ", %s %s", own->figure.id,
                               quantity_format(own->value, own->figure.unit).text);
    }
    if (!isnan(cycle->sensor_c)) {
        g_string_append_printf(line, ", sensor %g °C", cycle->sensor_c);
    }
    if (cycle->reason) {
        g_string_append_printf(line, ". %s", cycle->reason);
    }
    return g_string_free(line, FALSE);
}
