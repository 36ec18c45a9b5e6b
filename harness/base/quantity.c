#include "harness/base/quantity.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

typedef struct {
    const char *symbol;
    int exponent;
} Prefix;

/* The first eight are those printed, in order of size. */
static const Prefix prefixes[] = {
    {"p", -12}, {"n", -9}, {"µ", -6}, {"m", -3}, {"", 0},    {"k", 3}, {"M", 6}, {"G", 9},
    {"u", -6},  {"μ", -6}, {"U", -6}, {"N", -9}, {"P", -12}, {"K", 3}, {"g", 9},
};
enum { PRINTED_PREFIXES = 8 };

typedef struct {
    const char *unit;
    const char *spelling;
    bool takes_prefix;
    double factor;
} Spelling;

static const Spelling spellings[] = {
    {"s", "s", true, 1},      {"s", "sec", true, 1},      {"s", "min", false, 60},
    {"s", "h", false, 3600},  {"Hz", "Hz", true, 1},      {"Hz", "S/s", true, 1},
    {"Hz", "Sa/s", true, 1},  {"Hz", "sps", true, 1},     {"Hz", "", true, 1},
    {"A", "A", true, 1},      {"V", "V", true, 1},        {"W", "W", true, 1},
    {"C", "C", true, 1},      {"C", "As", true, 1},       {"C", "Ah", true, 3600},
    {"%", "%", false, 1},     {"%", "ppm", false, 1e-4},  {"degC", "degC", false, 1},
    {"degC", "°C", false, 1}, {"degC", "C", false, 1},    {"ohm", "ohm", true, 1},
    {"ohm", "ohms", true, 1}, {"ohm", "\u03A9", true, 1}, {"ohm", "\u2126", true, 1},
    {"ohm", "", true, 1},     {"J", "J", true, 1},        {"m", "m", true, 1},
};

static bool prefix_exponent(const char *symbol, size_t length, const char *unit, int *exponent)
{
    /* Nothing here is measured in millihertz, milliohms or megaseconds, so the unit settles the
     * case. */
    if (length == 1 && g_ascii_tolower(symbol[0]) == 'm') {
        *exponent = g_str_equal(unit, "Hz") || g_str_equal(unit, "ohm") ? 6 : -3;
        return true;
    }
    for (size_t i = 0; i < G_N_ELEMENTS(prefixes); i++) {
        if (strlen(prefixes[i].symbol) == length && !strncmp(prefixes[i].symbol, symbol, length)) {
            *exponent = prefixes[i].exponent;
            return true;
        }
    }
    return false;
}

static bool apply_suffix(const char *suffix, const char *unit, double *value)
{
    if (*suffix == '\0') {
        return true;
    }
    for (size_t i = 0; i < G_N_ELEMENTS(spellings); i++) {
        const Spelling *spelling = &spellings[i];
        if (!g_str_equal(spelling->unit, unit) || strlen(suffix) < strlen(spelling->spelling)) {
            continue;
        }
        size_t prefix_length = strlen(suffix) - strlen(spelling->spelling);
        int exponent = 0;
        if (g_ascii_strcasecmp(suffix + prefix_length, spelling->spelling) == 0 &&
            (prefix_length == 0 || spelling->takes_prefix) &&
            prefix_exponent(suffix, prefix_length, unit, &exponent)) {
            /* Dividing by an exact power of ten makes "60ns" the same double as 60e-9. */
            *value = exponent < 0 ? *value / pow(10, -exponent) : *value * pow(10, exponent);
            *value *= spelling->factor;
            return true;
        }
    }
    return false;
}

/* "1,500" is 1.5 in one country and 1500 in the next; "0,125" and "1,5" are not in doubt. */
static bool comma_is_ambiguous(const char *number)
{
    const char *digits = number + strspn(number, "+-");
    size_t whole = strspn(digits, "0123456789");
    return whole >= 1 && whole <= 3 && digits[0] != '0' && digits[whole] == ',' &&
           strspn(digits + whole + 1, "0123456789") == 3;
}

bool quantity_parse(const char *text, const char *unit, double *value, GError **error)
{
    g_autoptr(GString) plain = g_string_new(text);
    g_string_replace(plain, "\u00a0", " ", 0);
    g_string_replace(plain, "\u202f", " ", 0);
    g_string_replace(plain, "\u2212", "-", 0);
    char *number = g_strstrip(plain->str);
    if (comma_is_ambiguous(number)) {
        return error_set(error, ERROR_INPUT,
                         "the comma in '%s' could mark decimals or thousands: write a decimal "
                         "point, or no separator",
                         text);
    }
    g_strdelimit(number, ",", '.');
    char *suffix = NULL;
    double parsed = g_ascii_strtod(number, &suffix);
    if (suffix == number || strspn(number, "0123456789+-.eE") < (size_t)(suffix - number)) {
        return error_set(error, ERROR_INPUT, "'%s' is not a number", text);
    }
    if (!apply_suffix(g_strchug(suffix), unit, &parsed)) {
        return *unit ? error_set(error, ERROR_INPUT, "'%s' is not a quantity in %s", text, unit)
                     : error_set(error, ERROR_INPUT, "'%s' is not a plain number", text);
    }
    if (!isfinite(parsed)) {
        return error_set(error, ERROR_INPUT, "'%s' is too large", text);
    }
    *value = parsed;
    return true;
}

const char *quantity_unit_of(const char *text)
{
    /* "25 C" is a temperature, and "25 mC" a charge. */
    static const char *const units[] = {"", "s", "A", "V", "W", "J", "degC", "C", "%", "Hz", "ohm"};
    for (size_t i = 0; i < G_N_ELEMENTS(units); i++) {
        double value = 0;
        if (quantity_parse(text, units[i], &value, NULL)) {
            return units[i];
        }
    }
    return NULL;
}

double quantity_scale(double value, const char *unit, QuantityText *scaled_unit)
{
    const Prefix *chosen = &prefixes[4];
    bool takes_prefix = *unit && !g_str_equal(unit, "%") && !g_str_equal(unit, "degC");
    if (takes_prefix && isfinite(value) && value != 0) {
        chosen = &prefixes[0];
        for (size_t i = 1; i < PRINTED_PREFIXES; i++) {
            bool kiloseconds = prefixes[i].exponent > 0 && g_str_equal(unit, "s");
            /* 999.96 would print as 1000. */
            if (!kiloseconds && fabs(value) >= 0.99995 * pow(10, prefixes[i].exponent)) {
                chosen = &prefixes[i];
            }
        }
    }
    /* Lengths on a panel are always in millimetres. */
    chosen = g_str_equal(unit, "m") ? &prefixes[3] : chosen;
    const char *shown = g_str_equal(unit, "C") ? "As" : g_str_equal(unit, "degC") ? "°C" : unit;
    snprintf(scaled_unit->text, sizeof scaled_unit->text, "%s%.16s", chosen->symbol, shown);
    return pow(10, chosen->exponent);
}

QuantityText quantity_format(double value, const char *unit)
{
    QuantityText result = {"-"};
    if (!isnan(value)) {
        QuantityText scaled_unit;
        double scaled = value / quantity_scale(value, unit, &scaled_unit);
        int digits = fabs(scaled) >= 9999.5 ? 9 : 4;
        snprintf(result.text, sizeof result.text, "%.*g%s%.18s", digits, scaled, *unit ? " " : "",
                 scaled_unit.text);
    }
    return result;
}
