#include "harness/lot/reading_cell.h"

#include <math.h>
#include <string.h>

#include "harness/base/quantity.h"
#include "harness/capture/csv.h"
#include "harness/profile/catalogue.h"

static bool is_only_dashes(const char *cell)
{
    enum { MINUS_SIGN = 0x2212 };
    for (; *cell; cell = g_utf8_next_char(cell)) {
        gunichar letter = g_utf8_get_char(cell);
        bool is_dash = g_unichar_type(letter) == G_UNICODE_DASH_PUNCTUATION || letter == MINUS_SIGN;
        if (!is_dash && letter != '/' && !g_unichar_isspace(letter)) {
            return false;
        }
    }
    return true;
}

bool reading_cell_is_blank(const char *cell)
{
    static const char *const words[] = {"n/a",        "not checked", "not inspected",
                                        "not tested", "tbd",         NULL};
    return is_only_dashes(cell) || csv_cell_is(cell, words);
}

bool reading_cell_says_none(const char *cell)
{
    static const char *const words[] = {
        "none",     "n",         "no",         "nil",       "nothing",       "false",
        "ok",       "okay",      "pass",       "passed",    "good",          "fine",
        "clean",    "clear",     "accept",     "accepted",  "no defect",     "no defects",
        "no issue", "no issues", "none found", "none seen", "nothing found", "✓",
        "✔",        "无",        "無",         NULL};
    double number = NAN;
    return (csv_number(cell, &number) && number == 0) ||
           (csv_cell_is(cell, words) && !strchr(cell, '?'));
}

bool reading_cell_is_unit(const char *cell)
{
    return g_regex_match_simple(
        "^[(\\[]?(mm( ?[x×] ?mm)?|l ?[x×] ?w( mm)?|%|[Δ∆d]?[Lab]\\*?|ratio|text|:1)[)\\]]?$", cell,
        G_REGEX_CASELESS, 0);
}

bool reading_cell_optical(const char *cell, const Figure *figure, double *value, GError **error)
{
    /* Print on paper has a contrast near 20, and nothing that only reflects comes near 100. */
    static const struct {
        double least, most;
    } scales[] = {[SCALE_ANY] = {-INFINITY, INFINITY},
                  [SCALE_PER_CENT] = {0, 100},
                  [SCALE_LIGHTNESS] = {0, 100},
                  [SCALE_COLOUR] = {-128, 127},
                  [SCALE_CHANGE] = {-100, 100},
                  [SCALE_RATIO] = {1, 100},
                  [SCALE_CLASS] = {0, 0}};
    Scale scale = catalogue_find(figure->id)->scale;
    g_autofree char *text = g_utf8_normalize(cell, -1, G_NORMALIZE_NFKC);
    if (scale == SCALE_RATIO && g_str_has_suffix(text, ":1")) {
        text[strlen(text) - 2] = '\0';
    }
    if (!quantity_parse(text, figure->unit, value, error)) {
        return false;
    }
    bool may_be_share = scale == SCALE_PER_CENT && *value <= 1 && !strchr(cell, '%');
    if (*value < scales[scale].least || *value > scales[scale].most || may_be_share) {
        return error_set(error, ERROR_INPUT, "'%s' is not on the scale of %g to %g%s", cell,
                         scales[scale].least, scales[scale].most,
                         scale == SCALE_PER_CENT ? " %" : "");
    }
    /* White drifts down and black up, and the sheets limit how far. */
    *value = scale == SCALE_CHANGE ? fabs(*value) : *value;
    return true;
}
