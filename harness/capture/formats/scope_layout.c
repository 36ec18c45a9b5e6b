/* Tells an oscilloscope's export by its headings. docs/scopes.md lists the layouts. */
#include <math.h>
#include <string.h>

#include "harness/capture/formats/scope_table.h"

enum { MOST_HEADING_ROWS = 60, TDS_SETTING_ROWS = 18, TDS_TIME_COLUMN = 3, TDS_CHANNELS = 4 };

#define CELL_IS(cell, ...) csv_cell_is(cell, (const char *const[]){__VA_ARGS__, NULL})

static void clear_file(void *file)
{
    g_free(((ScopeFile *)file)->path);
}

void scope_table_free(ScopeTable *table)
{
    if (table) {
        g_array_unref(table->files);
        g_ptr_array_unref(table->names);
        g_free(table);
    }
}

/* Of "(mV)", "Volt" or "CH1(V)", with `unit` "V"; NAN if the cell ends in no such unit. *length is
 * that of the name before it. */
static double scale_of(const char *cell, const char *unit, const char *word, size_t *length)
{
    static const struct {
        const char *prefix;
        double scale;
    } prefixes[] = {{"", 1},     {"m", 1e-3}, {"u", 1e-6}, {"µ", 1e-6},
                    {"μ", 1e-6}, {"n", 1e-9}, {"p", 1e-12}};
    *length = strcspn(cell, "([");
    const char *named = cell + *length;
    if (!*named && g_regex_match_simple("^CH[0-9]V$", cell, G_REGEX_CASELESS, 0)) {
        named = cell + --*length;
    } else if (!*named) {
        named = cell;
        *length = 0;
    }
    g_autofree char *words = g_strconcat(word, "s", NULL);
    for (size_t i = 0; i < G_N_ELEMENTS(prefixes); i++) {
        g_autofree char *symbol = g_strconcat(prefixes[i].prefix, unit, NULL);
        if (CELL_IS(named, symbol, word, words)) {
            return prefixes[i].scale;
        }
    }
    return NAN;
}

/* Siglent writes "CH1:0.000002". */
static double setting_of(const CsvRow *row)
{
    const char *text = csv_cell(row, 1);
    const char *colon = strrchr(text, ':');
    double value = NAN;
    return csv_number(colon ? colon + 1 : text, &value) && value > 0 ? value : NAN;
}

static void read_setting(ScopeTable *table, const CsvRow *row)
{
    if (CELL_IS(row->cells[0], "Sample Interval")) {
        table->step_s = setting_of(row);
    } else if (CELL_IS(row->cells[0], "Record Length")) {
        table->stated_rows = setting_of(row);
    }
}

static bool is_tds_start(const CsvRow *row)
{
    double number = 0;
    return CELL_IS(row->cells[0], "Record Length") &&
           csv_number(csv_cell(row, TDS_TIME_COLUMN), &number) &&
           csv_number(csv_cell(row, TDS_TIME_COLUMN + 1), &number);
}

/* Its settings stand beside the first samples. */
static void add_tds_file(ScopeTable *table, const char *path)
{
    g_autoptr(Csv) csv = csv_open(path, NULL);
    const CsvRow *row = NULL;
    if (!csv || csv_next(csv, &row, NULL) != TEXT_READY || !is_tds_start(row)) {
        return;
    }
    ScopeFile file = {g_strdup(path), row->line, TDS_TIME_COLUMN, TDS_TIME_COLUMN + 1, 1};
    g_array_append_val(table->files, file);
    g_autofree char *name = g_strdup("");
    int rows = 0;
    do {
        read_setting(table, row);
        if (CELL_IS(row->cells[0], "Source")) {
            g_free(name);
            name = g_strdup(csv_cell(row, 1));
        }
    } while (++rows < TDS_SETTING_ROWS && csv_next(csv, &row, NULL) == TEXT_READY);
    table->volts_per_unit[table->names->len] = 1;
    g_ptr_array_add(table->names, g_steal_pointer(&name));
}

/* F0000CH1.CSV has its fellows beside it. */
static void add_tds_files(ScopeTable *table, const char *path)
{
    table->maker = "Tektronix";
    if (!g_regex_match_simple("CH[1-4][.]csv$", path, G_REGEX_CASELESS, 0)) {
        add_tds_file(table, path);
        return;
    }
    g_autofree char *fellow = g_strdup(path);
    for (int channel = 1; channel <= TDS_CHANNELS; channel++) {
        fellow[strlen(fellow) - strlen("1.csv")] = (char)('0' + channel);
        add_tds_file(table, fellow);
    }
}

static bool add_channel(ScopeTable *table, const char *cell, const char *above, bool is_volts)
{
    size_t length = 0;
    double scale = scale_of(cell, "V", "Volt", &length);
    if ((isnan(scale) && !is_volts) || table->names->len == DIGITISER_MAX_CHANNELS) {
        return false;
    }
    bool is_only_unit = isnan(scale) ? CELL_IS(cell, "Value") : length == 0;
    table->volts_per_unit[table->names->len] = isnan(scale) ? 1 : scale;
    g_ptr_array_add(table->names, is_only_unit   ? g_strdup(above)
                                  : isnan(scale) ? g_strdup(cell)
                                                 : g_strndup(cell, length));
    return true;
}

static const char *cell_of(char **row, guint column)
{
    return row && column < g_strv_length(row) ? row[column] : "";
}

static const char *maker_of(const ScopeTable *table, char **last, char **above)
{
    if (CELL_IS(cell_of(above, 0), "X")) {
        return "Rigol";
    }
    if (CELL_IS(cell_of(above, 0), "x-axis")) {
        return "Keysight";
    }
    if (!isnan(table->step_s)) {
        return CELL_IS(last[0], "TIME") ? "Tektronix" : "Siglent";
    }
    return last[0][0] == '(' ? "PicoScope" : NULL;
}

/* `last` is the row before the samples, and `above` the one before that, or NULL. */
static bool read_headings(ScopeTable *table, char **last, char **above)
{
    guint count = g_strv_length(last);
    size_t length = 0;
    table->maker = maker_of(table, last, above);
    table->seconds_per_unit = scale_of(last[0], "s", "second", &length);
    if (CELL_IS(last[0], "Sequence")) {
        if (count < 4 || !csv_number(last[count - 2], &table->start_s) ||
            !csv_number(last[count - 1], &table->step_s) || !(table->step_s > 0)) {
            return false;
        }
        table->seconds_per_unit = table->step_s;
        count -= 2;
    }
    bool has_settings = !isnan(table->step_s) && !isnan(table->stated_rows);
    if (isnan(table->seconds_per_unit) && CELL_IS(last[0], has_settings ? "TIME" : "X")) {
        table->seconds_per_unit = 1;
    }
    for (guint column = 1; column < count; column++) {
        if (!add_channel(table, last[column], cell_of(above, column), has_settings)) {
            return false;
        }
    }
    return count > 1 && !isnan(table->seconds_per_unit);
}

static char **copy_cells(const CsvRow *row)
{
    char **cells = g_new0(char *, row->count + 1);
    for (int i = 0; i < row->count; i++) {
        cells[i] = g_strdup(row->cells[i]);
    }
    return cells;
}

static bool find_layout(ScopeTable *table, Csv *csv, const char *path)
{
    g_auto(GStrv) last = NULL;
    g_auto(GStrv) above = NULL;
    const CsvRow *row = NULL;
    double number = 0;
    for (int i = 0; i < MOST_HEADING_ROWS && csv_next(csv, &row, NULL) == TEXT_READY; i++) {
        if (i == 0 && is_tds_start(row)) {
            add_tds_files(table, path);
            return table->files->len > 0;
        }
        if (last && csv_number(row->cells[0], &number)) {
            bool is_known = read_headings(table, last, above);
            ScopeFile file = {g_strdup(path), row->line, 0, 1, (int)table->names->len};
            g_array_append_val(table->files, file);
            return is_known;
        }
        read_setting(table, row);
        g_strfreev(above);
        above = last;
        last = copy_cells(row);
    }
    return false;
}

typedef struct {
    guint channels;
    bool is_found;
} VoltageSearch;

static bool look_for_voltage(void *context, const ScopeRow *row, GError **error G_GNUC_UNUSED)
{
    VoltageSearch *search = context;
    for (guint i = 0; i < search->channels; i++) {
        search->is_found |= row->volts[i] != 0 && row->volts[i] != 1;
    }
    return !search->is_found;
}

/* A logic analyser's table may give V as the unit of its 0s and 1s. */
static bool holds_voltages(const ScopeTable *table)
{
    VoltageSearch search = {table->names->len, false};
    scope_table_read(table, look_for_voltage, &search, NULL);
    return search.is_found;
}

ScopeTable *scope_table_find(const char *path)
{
    g_autoptr(Csv) csv = csv_open(path, NULL);
    g_autoptr(ScopeTable) table = g_new(ScopeTable, 1);
    *table = (ScopeTable){.files = g_array_new(FALSE, FALSE, sizeof(ScopeFile)),
                          .names = g_ptr_array_new_with_free_func(g_free),
                          .seconds_per_unit = 1,
                          .step_s = NAN,
                          .stated_rows = NAN};
    g_array_set_clear_func(table->files, clear_file);
    bool is_found = csv && find_layout(table, csv, path) && holds_voltages(table);
    return is_found ? g_steal_pointer(&table) : NULL;
}
