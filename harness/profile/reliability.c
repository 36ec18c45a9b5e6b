#include "harness/profile/reliability.h"

#include <math.h>
#include <string.h>

#define COMMON "reliability"
#define ROW_PREFIX COMMON "."

enum {
    HOUR_S = 3600,
    LONGEST_S = 10000 * HOUR_S,
    MOST_CYCLES = 10000,
    COLDEST_C = -70,
    HOTTEST_C = 150,
};

const char *const row_kind_names[] = {"operating", "storage", "cycling", "operator", NULL};

bool reliability_owns_section(const char *section)
{
    return g_str_equal(section, COMMON) || g_str_has_prefix(section, ROW_PREFIX);
}

static const char *text_or(Ini *ini, const char *section, const char *key, const char *otherwise)
{
    const char *text = ini_text(ini, section, key);
    return g_intern_string(text ? text : otherwise);
}

static bool require(Ini *ini, const char *section, const char *key, const char *unit, double least,
                    double most, double *value, GError **error)
{
    return ini_required(ini, section, key, error) &&
           ini_quantity(ini, section, key, unit, least, most, value, error);
}

/* The keys that [reliability] can give to every row. */
static bool read_common(Ini *ini, const char *section, ReliabilityRow *row, GError **error)
{
    return ini_quantity(ini, section, "recovery", "s", 0, 1000 * HOUR_S, &row->recovery_s, error) &&
           ini_quantity(ini, section, "interval", "s", 1, 24 * HOUR_S, &row->interval_s, error);
}

static bool read_cycling(Ini *ini, const char *section, ReliabilityRow *row, GError **error)
{
    bool is_read =
        require(ini, section, "low", "degC", COLDEST_C, HOTTEST_C, &row->low_c, error) &&
        require(ini, section, "high", "degC", COLDEST_C, HOTTEST_C, &row->celsius, error) &&
        require(ini, section, "hold", "s", 1, 24 * HOUR_S, &row->hold_s, error) &&
        ini_quantity(ini, section, "ramp", "s", 0, 24 * HOUR_S, &row->ramp_s, error) &&
        ini_required(ini, section, "cycles", error) &&
        ini_integer(ini, section, "cycles", 1, MOST_CYCLES, &row->cycles, error);
    if (!is_read) {
        return false;
    }
    row->duration_s = 2 * row->hold_s * row->cycles;
    return row->low_c < row->celsius ||
           ini_refuse(ini, section, "low", error, "must be below high");
}

static bool read_conditions(Ini *ini, const char *section, ReliabilityRow *row, GError **error)
{
    if (row->kind == ROW_OPERATOR) {
        row->instructions = text_or(ini, section, "instructions", "");
        return ini_required(ini, section, "instructions", error) &&
               ini_quantity(ini, section, "temperature", "degC", COLDEST_C, HOTTEST_C,
                            &row->celsius, error) &&
               ini_quantity(ini, section, "duration", "s", 1, LONGEST_S, &row->duration_s, error);
    }
    if (!ini_quantity(ini, section, "humidity", "%", 1, 100, &row->humidity, error)) {
        return false;
    }
    if (row->kind == ROW_CYCLING) {
        return read_cycling(ini, section, row, error);
    }
    return require(ini, section, "temperature", "degC", COLDEST_C, HOTTEST_C, &row->celsius,
                   error) &&
           require(ini, section, "duration", "s", 1, LONGEST_S, &row->duration_s, error);
}

static bool read_row(Ini *ini, const char *section, const char *datasheet, ReliabilityRow *row,
                     GError **error)
{
    row->id = g_intern_string(section + strlen(ROW_PREFIX));
    if (!g_regex_match_simple("^[a-z0-9][a-z0-9_-]{0,39}$", row->id, 0, 0)) {
        return ini_refuse(ini, section, NULL, error,
                          "name the row with up to 40 letters, digits and hyphens");
    }
    int kind = 0;
    if (!ini_required(ini, section, "kind", error) ||
        !ini_choice(ini, section, "kind", row_kind_names, &kind, error)) {
        return false;
    }
    const char *place = ini_text(ini, section, "section");
    if (!place) {
        return ini_refuse(ini, section, NULL, error, "a row needs its source: add 'section = ...'");
    }
    g_autofree char *source =
        g_strdup_printf("%s, %s", text_or(ini, section, "datasheet", datasheet), place);
    row->source = g_intern_string(source);
    row->kind = kind;
    row->title = text_or(ini, section, "title", row->id);
    row->note = text_or(ini, section, "note", kind == ROW_OPERATOR ? "" : row->note);
    return read_common(ini, section, row, error) && read_conditions(ini, section, row, error);
}

bool reliability_read(Ini *ini, const char *datasheet, GArray *rows, GError **error)
{
    ReliabilityRow common = {.note = text_or(ini, COMMON, "note", ""),
                             .instructions = "",
                             .celsius = NAN,
                             .humidity = NAN,
                             .duration_s = NAN,
                             .interval_s = NAN,
                             .recovery_s = NAN,
                             .low_c = NAN,
                             .hold_s = NAN,
                             .ramp_s = NAN};
    if (!read_common(ini, COMMON, &common, error)) {
        return false;
    }
    for (const char *const *section = ini_sections(ini); *section; section++) {
        if (!g_str_has_prefix(*section, ROW_PREFIX)) {
            continue;
        }
        ReliabilityRow row = common;
        if (!read_row(ini, *section, datasheet, &row, error)) {
            return false;
        }
        g_array_append_val(rows, row);
    }
    return true;
}

const ReliabilityRow *reliability_find(const GArray *rows, const char *id)
{
    for (guint i = 0; i < rows->len; i++) {
        const ReliabilityRow *row = &g_array_index(rows, ReliabilityRow, i);
        if (g_ascii_strcasecmp(row->id, id) == 0) {
            return row;
        }
    }
    return NULL;
}

char *reliability_conditions(const ReliabilityRow *row)
{
    if (*row->instructions) {
        return g_strdup(row->instructions);
    }
    GString *text = g_string_new(NULL);
    if (row->cycles > 0) {
        g_string_append_printf(text, "%d cycles from %g °C to ", row->cycles, row->low_c);
    }
    g_string_append_printf(text, "%g °C", row->celsius);
    if (!isnan(row->humidity)) {
        g_string_append_printf(text, " at %g %%RH", row->humidity);
    }
    if (row->cycles > 0) {
        g_string_append_printf(text, ", %g min at each end", row->hold_s / 60);
    } else {
        g_string_append_printf(text, " for %g h", row->duration_s / HOUR_S);
    }
    if (row->ramp_s > 0) {
        g_string_append_printf(text, ", %g min ramps", row->ramp_s / 60);
    }
    g_string_append(text, row->kind == ROW_OPERATING ? ", refreshing" : ", white and unpowered");
    return g_string_free(text, FALSE);
}
