#include "harness/lot/readings.h"

#include <math.h>
#include <string.h>

#include "harness/lot/defects.h"
#include "harness/lot/listing.h"
#include "harness/lot/reading_cell.h"
#include "harness/lot/serial_table.h"
#include "harness/profile/catalogue.h"
#include "harness/result/judge.h"

#define OTHER_ID "inspection.other"

enum { MAX_ROWS = 200000 };

typedef enum { COLUMN_UNUSED, COLUMN_OPTICAL, COLUMN_DEFECTS, COLUMN_OTHER } ColumnKind;

typedef struct {
    ColumnKind kind;
    const char *head; /* interned */
    const Figure *figure;
    DefectKind defect;
} Column;

typedef struct {
    Lot *lot;
    Csv *csv;
    const char *path;
    const Profile *profile;
    GArray *columns;       /* of Column */
    GHashTable *inspected; /* "column serial" of each list of defects so far */
    SerialTable table;
    guint taken, foreign; /* rows */
} Reader;

bool readings_judge(const Figure *figure)
{
    return (figure->group == GROUP_OPTICAL || figure->group == GROUP_INSPECTION) &&
           catalogue_find(figure->id)->scale != SCALE_CLASS;
}

/* "white_l" */
static const char *column_name(const Figure *figure)
{
    return strchr(figure->id, '.') + 1;
}

/* The datasheets' own words become ours: "White State L* value" is "white l", "CR" "contrast". */
static char *usual_name(const char *head)
{
    static const char *const changes[][2] = {
        {"\\b(state|value|defects|sizes?)\\b", ""},
        {"(?<=ghosting|drift)\\W*(Δ|∆|d|delta )L\\W*$", ""},
        {"^\\s*(white\\W*)?reflectivity", "reflectance"},
        {"^\\s*cr\\s*$", "contrast"},
        {"^\\s*scratch(es)?\\b", "lines"},
    };
    char *name = g_strdelimit(g_strdup(head), "_", ' ');
    for (size_t i = 0; i < G_N_ELEMENTS(changes); i++) {
        g_autoptr(GRegex) regex = g_regex_new(changes[i][0], G_REGEX_CASELESS, 0, NULL);
        g_autofree char *before = name;
        name = g_regex_replace_literal(regex, before, -1, 0, changes[i][1], 0, NULL);
    }
    return name;
}

static Column identify(const Profile *profile, const char *written)
{
    const GArray *ratings = profile->ratings;
    Column column = {.head = g_intern_string(written)};
    g_autofree char *head = usual_name(written);
    for (guint i = 0; i < ratings->len; i++) {
        const Figure *figure = &g_array_index(ratings, Figure, i);
        if (figure->group == GROUP_OPTICAL &&
            (csv_cell_is(head, (const char *[]){figure->id, column_name(figure), NULL}) ||
             csv_cell_is(written, (const char *[]){figure->title, NULL}))) {
            return (Column){COLUMN_OPTICAL, column.head, .figure = figure};
        }
    }
    for (DefectKind kind = 0; kind < DEFECT_KIND_COUNT; kind++) {
        const char *name = defect_name(kind);
        g_autofree char *forms = g_strdup_printf("%s,%ss,%s mm,%ss mm", name, name, name, name);
        g_auto(GStrv) names = g_strsplit(forms, ",", 0);
        if (defects_figure(profile, kind, "count") &&
            csv_cell_is(head, (const char *const *)names)) {
            return (Column){COLUMN_DEFECTS, column.head, .defect = kind};
        }
    }
    if (csv_cell_is(head, (const char *[]){"other", "other defects", NULL})) {
        column.kind = COLUMN_OTHER;
    }
    return column;
}

static char *list_columns(const Profile *profile)
{
    GString *out = g_string_new("serial");
    for (guint i = 0; i < profile->ratings->len; i++) {
        const Figure *figure = &g_array_index(profile->ratings, Figure, i);
        if (figure->group == GROUP_OPTICAL) {
            g_string_append_printf(out, ", %s", column_name(figure));
        }
    }
    for (DefectKind kind = 0; kind < DEFECT_KIND_COUNT; kind++) {
        if (defects_figure(profile, kind, "count")) {
            g_string_append_printf(out, ", %ss", defect_name(kind));
        }
    }
    return g_string_free(g_string_append(out, ", other"), FALSE);
}

static bool read_header(Reader *reader, const CsvRow *row, GError **error)
{
    if (!serial_table_read_header(&reader->table, reader->csv, row, error)) {
        return false;
    }
    g_autoptr(GPtrArray) unused = g_ptr_array_new();
    guint used = 0;
    for (int i = 0; i < row->count; i++) {
        Column column = identify(reader->profile, row->cells[i]);
        g_array_append_val(reader->columns, column);
        used += column.kind != COLUMN_UNUSED;
        if (column.kind == COLUMN_UNUSED && *column.head && i != reader->table.serial_column &&
            i != reader->table.lot_column) {
            g_ptr_array_add(unused, (char *)column.head);
        }
    }
    g_autofree char *known = list_columns(reader->profile);
    if (used == 0) {
        return csv_refuse(reader->csv, error, "no column can be judged; this panel has %s", known);
    }
    if (unused->len > 0) {
        g_autofree char *list = listing_of(unused);
        lot_flag(reader->lot, "Not judged in %s, as this panel has no figure of that name: %s.",
                 reader->path, list);
    }
    return true;
}

static bool judge_optical(const Figure *figure, const char *cell, Result *result, GError **error)
{
    double value = NAN;
    if (!reading_cell_optical(cell, figure, &value, error)) {
        return false;
    }
    judge_add(result, result_add_check(result, figure), measurement_of_value(value, 0, NAN, NAN));
    return true;
}

/* A crack fails a panel whether or not its profile thought of it. */
static bool judge_other(const Profile *profile, const char *cell, Result *result, GError **error)
{
    bool is_defect = !reading_cell_says_none(cell);
    if (is_defect && (strchr(cell, '?') || !g_regex_match_simple("[\\p{L}\\p{N}]", cell, 0, 0))) {
        return error_set(error, ERROR_INPUT,
                         "'%s' does not say whether there is a defect: name it, or write none",
                         cell);
    }
    const Figure *stated = profile_figure(profile, OTHER_ID);
    Figure figure = stated ? *stated : figure_of(OTHER_ID);
    figure.max = isnan(figure.max) ? 0 : figure.max;
    Check *check = result_add_check(result, &figure);
    if (judge_add(result, check, measurement_of_value(is_defect, 0, NAN, NAN)) == VERDICT_FAIL) {
        check_set_note(check, "%s", cell);
    }
    check->worst = NAN;
    return true;
}

static bool judge_cell(Reader *reader, const Column *column, const char *cell, Result *result,
                       GError **error)
{
    if (column->kind == COLUMN_OPTICAL) {
        return judge_optical(column->figure, cell, result, error);
    }
    if (column->kind == COLUMN_OTHER) {
        return judge_other(reader->profile, cell, result, error);
    }
    if (column->defect != DEFECT_LINE && cell[strspn(cell, "0123456789")] == '\0' &&
        !reading_cell_says_none(cell)) {
        return error_set(error, ERROR_INPUT,
                         "'%s' may be a count: give the diameter of each, as in 0.3 0.25, or write "
                         "'%s mm'",
                         cell, cell);
    }
    /* Two lists could be two looks at the same defects, or different defects to be added up. */
    g_autofree char *serial = lot_name_key(result->serial);
    if (!g_hash_table_add(reader->inspected, g_strdup_printf("%d %s", column->defect, serial))) {
        return error_set(error, ERROR_INPUT, "%s has a list already: put all its sizes in one cell",
                         result->serial);
    }
    return defects_judge(column->defect, reading_cell_says_none(cell) ? "" : cell, reader->profile,
                         result, error);
}

static bool gives_units(const Reader *reader, const CsvRow *row)
{
    bool is_units = !*csv_cell(row, reader->table.serial_column) && reader->taken == 0;
    for (int i = 0; i < row->count && is_units; i++) {
        is_units = g_array_index(reader->columns, Column, i).kind == COLUMN_UNUSED ||
                   reading_cell_is_blank(row->cells[i]) || reading_cell_is_unit(row->cells[i]);
    }
    return is_units;
}

static bool read_row(Reader *reader, const CsvRow *row, GError **error)
{
    if (row->count > (int)reader->columns->len) {
        return csv_refuse(reader->csv, error,
                          "more cells than the header has: quote a cell that holds a comma");
    }
    const char *serial = csv_cell(row, reader->table.serial_column);
    if (!lot_unit(reader->lot, serial) &&
        (csv_cell_is(serial, serial_heads) || csv_cell_is(serial, serial_summary_words))) {
        return true;
    }
    if (gives_units(reader, row)) {
        return true;
    }
    bool is_ours = false;
    if (!serial_table_sort_row(&reader->table, reader->csv, row, reader->lot->id, &is_ours,
                               error)) {
        return false;
    }
    if (!is_ours) {
        reader->foreign++;
        return true;
    }
    g_autoptr(Result) result = result_new("readings", NULL, NULL);
    result->serial = g_strdup(serial);
    for (int i = 0; i < row->count; i++) {
        const Column *column = &g_array_index(reader->columns, Column, i);
        g_autoptr(GError) cause = NULL;
        if (column->kind == COLUMN_UNUSED || reading_cell_is_blank(row->cells[i])) {
            continue;
        }
        if (!*result->serial) {
            return csv_refuse(reader->csv, error, "a reading has no serial");
        }
        if (!judge_cell(reader, column, row->cells[i], result, &cause)) {
            return csv_refuse(reader->csv, error, "%s: %s", column->head, cause->message);
        }
    }
    if (result->checks->len > 0) {
        g_autofree char *place = g_strdup_printf("%s:%" G_GINT64_FORMAT, reader->path, row->line);
        lot_add(reader->lot, attempt_of_readings(result, place));
        reader->taken++;
    }
    return true;
}

bool lot_read_readings(Lot *lot, const char *path, const Profile *profile, GError **error)
{
    g_autoptr(Csv) csv = csv_open(path, error);
    g_autoptr(GArray) columns = g_array_new(FALSE, FALSE, sizeof(Column));
    g_autoptr(GHashTable) inspected = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);
    Reader reader = {lot, csv, path, profile, columns, .inspected = inspected};
    const CsvRow *row =
        csv ? csv_find_header(csv, serial_heads, "a table of readings by serial", error) : NULL;
    if (!row || !read_header(&reader, row, error)) {
        return false;
    }
    TextStatus status = TEXT_READY;
    for (int rows = 0; (status = csv_next(csv, &row, error)) == TEXT_READY; rows++) {
        if (rows == MAX_ROWS) {
            return csv_refuse(csv, error, "more than %d rows: split the file by lot", MAX_ROWS);
        }
        if (!read_row(&reader, row, error)) {
            return false;
        }
    }
    if (reader.foreign > 0) {
        lot_flag(lot, "%s has %s of other lots, which are left out.", path,
                 listing_count(reader.foreign, "row").text);
    }
    return status == TEXT_END &&
           (reader.taken > 0 ||
            error_set(error, ERROR_INPUT, "%s holds no reading of lot %s", path, lot->id));
}

bool lot_read_inspections(Lot *lot, const Profile *profile, GError **error)
{
    g_autoptr(GPtrArray) paths = g_ptr_array_new_with_free_func(g_free);
    for (guint i = 0; i < lot->units->len; i++) {
        const GPtrArray *attempts = ((const Unit *)lot->units->pdata[i])->attempts;
        for (guint k = 0; k < attempts->len; k++) {
            const Attempt *attempt = attempts->pdata[k];
            g_ptr_array_add(paths, g_build_filename(attempt->path, READINGS_INSPECTION_FILE, NULL));
        }
    }
    for (guint i = 0; i < paths->len; i++) {
        const char *path = paths->pdata[i];
        if (!g_file_test(path, G_FILE_TEST_IS_REGULAR)) {
            continue;
        }
        if (!profile) {
            return error_set(error, ERROR_INPUT,
                             "%s is not built in: give its profile with --panel, to judge %s",
                             lot->panel, path);
        }
        if (!lot_read_readings(lot, path, profile, error)) {
            return false;
        }
    }
    return true;
}

bool readings_check_cell(const Profile *profile, const char *head, const char *cell, GError **error)
{
    g_autoptr(GHashTable) inspected = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);
    g_autoptr(Result) result = result_new("readings", NULL, NULL);
    Reader reader = {.profile = profile, .inspected = inspected};
    Column column = identify(profile, head);
    result->serial = g_strdup("");
    return reading_cell_is_blank(cell) || judge_cell(&reader, &column, cell, result, error);
}
