#include "harness/lot/readings.h"

#include <math.h>
#include <string.h>

#include "harness/base/quantity.h"
#include "harness/capture/csv.h"
#include "harness/lot/defects.h"
#include "harness/lot/listing.h"
#include "harness/result/judge.h"

#define OPTICAL "optical."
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
    const GArray *ratings;
    GArray *columns;       /* of Column */
    GHashTable *inspected; /* "column serial" of each list of defects so far */
    int serial, lot_column;
    guint taken, foreign; /* rows */
} Reader;

bool readings_judge(const Figure *figure)
{
    return g_str_has_prefix(figure->id, OPTICAL) ||
           (g_str_has_prefix(figure->id, "inspection.") && !defects_is_bound(figure));
}

static bool is_named(const char *cell, const char *const *names)
{
    const CsvRow row = {.cells = (char *[]){(char *)cell}, .count = 1};
    return csv_column(&row, names) == 0;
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

static Column identify(const GArray *ratings, const char *written)
{
    Column column = {.head = g_intern_string(written)};
    g_autofree char *head = usual_name(written);
    for (guint i = 0; i < ratings->len; i++) {
        const Figure *figure = &g_array_index(ratings, Figure, i);
        if (g_str_has_prefix(figure->id, OPTICAL) &&
            (is_named(head, (const char *[]){figure->id, figure->id + strlen(OPTICAL), NULL}) ||
             is_named(written, (const char *[]){figure->title, NULL}))) {
            return (Column){COLUMN_OPTICAL, column.head, .figure = figure};
        }
    }
    for (DefectKind kind = 0; kind < DEFECT_KIND_COUNT; kind++) {
        const char *name = defect_name(kind);
        g_autofree char *count = g_strdup_printf("inspection.%s_count", name);
        g_autofree char *forms = g_strdup_printf("%s,%ss,%s mm,%ss mm", name, name, name, name);
        g_auto(GStrv) names = g_strsplit(forms, ",", 0);
        if (ratings_find(ratings, count) && is_named(head, (const char *const *)names)) {
            return (Column){COLUMN_DEFECTS, column.head, .defect = kind};
        }
    }
    column.figure = ratings_find(ratings, OTHER_ID);
    if (column.figure && is_named(head, (const char *[]){"other", "other defects", NULL})) {
        column.kind = COLUMN_OTHER;
    }
    return column;
}

static char *list_columns(const GArray *ratings)
{
    GString *out = g_string_new("serial");
    for (guint i = 0; i < ratings->len; i++) {
        const char *id = g_array_index(ratings, Figure, i).id;
        const char *name = strchr(id, '.') + 1;
        if (g_str_has_prefix(id, OPTICAL) || g_str_equal(id, OTHER_ID)) {
            g_string_append_printf(out, ", %s", name);
        } else if (g_str_has_suffix(id, "_count") && !strstr(id, "_large_")) {
            g_string_append_printf(out, ", %.*ss", (int)strcspn(name, "_"), name);
        }
    }
    return g_string_free(out, FALSE);
}

static bool read_header(Reader *reader, const CsvRow *row, GError **error)
{
    reader->serial = csv_column(row, serial_heads);
    reader->lot_column = csv_column(row, serial_lot_heads);
    g_autoptr(GPtrArray) unused = g_ptr_array_new();
    guint used = 0;
    for (int i = 0; i < row->count; i++) {
        Column column = identify(reader->ratings, row->cells[i]);
        g_array_append_val(reader->columns, column);
        used += column.kind != COLUMN_UNUSED;
        if (column.kind == COLUMN_UNUSED && *column.head && i != reader->serial &&
            i != reader->lot_column) {
            g_ptr_array_add(unused, (char *)column.head);
        }
    }
    g_autofree char *known = list_columns(reader->ratings);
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

static bool says_none(const char *cell)
{
    double number = NAN;
    return (csv_number(cell, &number) && number == 0) ||
           is_named(cell, (const char *[]){"none", "no", "nil", "ok", "pass", "good", "no defect",
                                           "no defects", NULL});
}

static bool judge_optical(const Figure *figure, const char *cell, Result *result, GError **error)
{
    g_autofree char *text = g_utf8_normalize(cell, -1, G_NORMALIZE_NFKC);
    if (g_str_has_suffix(text, ":1") && g_str_equal(figure->id, OPTICAL "contrast")) {
        text[strlen(text) - 2] = '\0';
    }
    double value = NAN;
    if (!quantity_parse(text, figure->unit, &value, error)) {
        return false;
    }
    /* A slipped decimal point must not pass a minimum, nor fail a panel. */
    bool per_cent = g_str_equal(figure->unit, "%");
    if ((per_cent || g_str_has_suffix(figure->id, "_l")) &&
        (value < 0 || value > 100 || (per_cent && value <= 1 && !strchr(cell, '%')))) {
        return error_set(error, ERROR_INPUT, "'%s' is not on the scale of 0 to 100%s", cell,
                         per_cent ? " %" : "");
    }
    /* White drifts down and black up, and the sheets limit how far. */
    if (g_str_has_suffix(figure->id, "_drift") || g_str_has_suffix(figure->id, "_ghosting")) {
        value = fabs(value);
    }
    judge_add(result, result_add_check(result, figure), measurement_of_value(value, 0, NAN, NAN));
    return true;
}

static bool judge_cell(Reader *reader, const Column *column, const char *cell, Result *result,
                       GError **error)
{
    if (column->kind == COLUMN_OPTICAL) {
        return judge_optical(column->figure, cell, result, error);
    }
    if (column->kind == COLUMN_OTHER) {
        Check *check = result_add_check(result, column->figure);
        if (judge_add(result, check, measurement_of_value(!says_none(cell), 0, NAN, NAN)) ==
            VERDICT_FAIL) {
            check_set_note(check, "%s", cell);
        }
        check->worst = NAN;
        return true;
    }
    if (column->defect != DEFECT_LINE && cell[strspn(cell, "0123456789")] == '\0' &&
        !says_none(cell)) {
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
    return defects_judge(column->defect, says_none(cell) ? "" : cell, reader->ratings, result,
                         error);
}

static bool is_blank(const char *cell)
{
    return !*cell || g_str_equal(cell, "-") || is_named(cell, (const char *[]){"n/a", NULL});
}

static bool read_row(Reader *reader, const CsvRow *row, GError **error)
{
    if (row->count > (int)reader->columns->len) {
        return csv_refuse(reader->csv, error,
                          "more cells than the header has: quote a cell that holds a comma");
    }
    g_autofree char *ours = lot_name_key(reader->lot->id);
    g_autofree char *theirs = lot_name_key(csv_cell(row, reader->lot_column));
    const char *serial = csv_cell(row, reader->serial);
    if (!lot_unit(reader->lot, serial) &&
        (is_named(serial, serial_heads) || is_named(serial, serial_summary_words))) {
        return true;
    }
    bool gives_units = !*serial && reader->taken == 0 && !strpbrk(row->text, "0123456789");
    if (gives_units) {
        return true;
    }
    if (*theirs && !g_str_equal(ours, theirs)) {
        reader->foreign++;
        return true;
    }
    g_autoptr(Result) result = result_new("readings", NULL, NULL);
    result->serial = g_strdup(serial);
    for (int i = 0; i < row->count; i++) {
        const Column *column = &g_array_index(reader->columns, Column, i);
        g_autoptr(GError) cause = NULL;
        if (column->kind == COLUMN_UNUSED || is_blank(row->cells[i])) {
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

bool lot_read_readings(Lot *lot, const char *path, const GArray *ratings, GError **error)
{
    g_autoptr(Csv) csv = csv_open(path, error);
    g_autoptr(GArray) columns = g_array_new(FALSE, FALSE, sizeof(Column));
    g_autoptr(GHashTable) inspected = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);
    Reader reader = {lot, csv, path, ratings, columns, .inspected = inspected};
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
