#include "harness/cli/inspection.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

#include "harness/base/interrupt.h"
#include "harness/base/process.h"
#include "harness/cli/operator.h"
#include "harness/cli/show.h"
#include "harness/lot/reading_cell.h"
#include "harness/lot/readings.h"
#include "suites/patterns.h"

enum { INSTRUMENT_TIMEOUT_S = 120 };

typedef struct {
    const Inspection *inspection;
    GString *heads, *cells;
    double black_reflectance; /* in per cent; NAN unless the instrument has read it */
    bool has_any;
} Sheet;

static bool has_figure(const Sheet *sheet, const char *column)
{
    g_autofree char *id = g_strconcat("optical.", column, NULL);
    return profile_figure(sheet->inspection->profile, id) != NULL;
}

static bool enter(Sheet *sheet, const char *column, const char *cell, GError **error)
{
    if (!readings_check_cell(sheet->inspection->profile, column, cell, error)) {
        return false;
    }
    sheet->has_any |= !reading_cell_is_blank(cell);
    g_autoptr(GString) quoted = g_string_new(cell);
    g_string_replace(quoted, "\"", "\"\"", 0);
    g_string_append_printf(sheet->heads, ",%s", column);
    g_string_append_printf(sheet->cells, ",\"%s\"", quoted->str);
    return true;
}

static char *ask(const char *question, GError **error)
{
    char *answer = operator_ask_while(question, NULL, NULL);
    if (!answer && interrupt_check(error)) {
        error_set(error, ERROR_INPUT, "the input ended in the middle of the inspection");
    }
    return answer;
}

/* Asks until the answer can be judged. An empty one says that nobody looked. */
static bool ask_cell(Sheet *sheet, const char *column, const char *prompt, GError **error)
{
    g_autofree char *question = g_strdup_printf("  %s: ", prompt);
    for (;;) {
        g_autofree char *answer = ask(question, error);
        g_autofree char *cell = answer ? g_utf8_make_valid(answer, -1) : NULL;
        g_autoptr(GError) refusal = NULL;
        if (!cell || enter(sheet, column, cell, &refusal)) {
            return cell != NULL;
        }
        fprintf(stderr, "  Not taken: %s.\n", refusal->message);
    }
}

static bool ask_figure(Sheet *sheet, const char *column, GError **error)
{
    g_autofree char *id = g_strconcat("optical.", column, NULL);
    const Figure *figure = profile_figure(sheet->inspection->profile, id);
    return !figure || ask_cell(sheet, column, figure->title, error);
}

static bool enter_number(Sheet *sheet, const char *column, double value, GError **error)
{
    char text[G_ASCII_DTOSTR_BUF_SIZE];
    return !has_figure(sheet, column) ||
           enter(sheet, column, g_ascii_formatd(text, sizeof text, "%.3f", value), error);
}

/* Takes spotread's "Result is XYZ: X Y Z, D50 Lab: L a b", or a line of L, a and b alone. */
static bool read_instrument(const Sheet *sheet, const char *pattern, double lab[2], GError **error)
{
    g_autofree char *command =
        g_strdup_printf("export EPDHIL_PATTERN=%s; %s", pattern, sheet->inspection->instrument);
    g_autofree char *output =
        process_read_shell(command, "reads the colour", INSTRUMENT_TIMEOUT_S, error);
    g_autoptr(GRegex) regex =
        g_regex_new("(?:Result is .*Lab:|^)[ \\t]*(-?\\d+(?:\\.\\d+)?)[ "
                    "\\t,]+(-?\\d+(?:\\.\\d+)?)[ \\t,]+-?\\d+(?:\\.\\d+)?\\s*$",
                    G_REGEX_MULTILINE, 0, NULL);
    g_autoptr(GMatchInfo) match = NULL;
    if (!output) {
        return false;
    }
    if (!g_regex_match(regex, output, 0, &match)) {
        return error_set(error, ERROR_RIG,
                         "the command that reads the colour printed no L*, a* and b*: %s",
                         sheet->inspection->instrument);
    }
    for (int i = 0; i < 2; i++) {
        g_autofree char *number = g_match_info_fetch(match, i + 1);
        lab[i] = g_ascii_strtod(number, NULL);
    }
    return true;
}

/* In per cent, by CIE 1976. */
static double reflectance_of(double lightness)
{
    return 100 * (lightness > 8 ? pow((lightness + 16) / 116, 3) : lightness / 903.3);
}

static bool read_colour(Sheet *sheet, Colour colour, GError **error)
{
    const char *name = colour_name(colour);
    g_autofree char *l = g_strconcat(name, "_l", NULL);
    g_autofree char *a = g_strconcat(name, "_a", NULL);
    bool is_white = colour == COLOUR_WHITE;
    if (!sheet->inspection->instrument) {
        return ask_figure(sheet, l, error) && ask_figure(sheet, a, error) &&
               (!is_white ||
                (ask_figure(sheet, "reflectance", error) && ask_figure(sheet, "contrast", error)));
    }
    if (!has_figure(sheet, l) && !has_figure(sheet, a) && !has_figure(sheet, "contrast") &&
        !has_figure(sheet, "reflectance")) {
        return true;
    }
    double lab[2] = {0};
    g_autofree char *placed =
        ask("  Put the instrument on the middle of the glass, then press Enter: ", error);
    if (!placed || !read_instrument(sheet, name, lab, error) ||
        !enter_number(sheet, l, lab[0], error) || !enter_number(sheet, a, lab[1], error)) {
        return false;
    }
    double reflectance = reflectance_of(lab[0]);
    sheet->black_reflectance = colour == COLOUR_BLACK ? reflectance : sheet->black_reflectance;
    return !is_white ||
           (enter_number(sheet, "reflectance", reflectance, error) &&
            enter_number(sheet, "contrast", reflectance / sheet->black_reflectance, error));
}

static bool show(const Sheet *sheet, const char *name, GError **error)
{
    const Inspection *inspection = sheet->inspection;
    g_autoptr(Picture) picture = pattern_named(inspection->profile, name);
    if (!show_picture(inspection->lab, inspection->profile, name, picture, error)) {
        return false;
    }
    fprintf(stderr, "The glass shows %s.\n", name);
    return true;
}

/* The spread of L* between the quarters that end in one colour after different pasts. */
static bool read_ghosting(Sheet *sheet, GError **error)
{
    if (!has_figure(sheet, "white_ghosting") && !has_figure(sheet, "black_ghosting")) {
        return true;
    }
    return show(sheet, "horizontal", error) && show(sheet, "vertical", error) &&
           fputs("  Ghosting is the L* of a colour's upper half less that of its lower half.\n",
                 stderr) >= 0 &&
           ask_figure(sheet, "white_ghosting", error) && ask_figure(sheet, "black_ghosting", error);
}

static bool read_defects(Sheet *sheet, GError **error)
{
    static const char *const kinds[][3] = {
        {"inspection.spot_count", "spots",
         "Spots on black or white: the diameter of each in mm, or none"},
        {"inspection.line_count", "lines",
         "Lines and scratches: length x width of each in mm, or none"},
        {"inspection.bubble_count", "bubbles", "Bubbles: the diameter of each in mm, or none"},
    };
    for (size_t i = 0; i < G_N_ELEMENTS(kinds); i++) {
        if (profile_figure(sheet->inspection->profile, kinds[i][0]) &&
            !ask_cell(sheet, kinds[i][1], kinds[i][2], error)) {
            return false;
        }
    }
    return ask_cell(sheet, "other", "Any other defect, or none", error);
}

static bool read_black(Sheet *sheet, GError **error)
{
    if (!show(sheet, "black", error) || !read_colour(sheet, COLOUR_BLACK, error)) {
        return false;
    }
    g_autofree char *looked =
        ask("  Note any defect that shows on black, then press Enter: ", error);
    return looked != NULL;
}

bool inspection_lead(const Inspection *inspection, RunFolder *folder, GError **error)
{
    g_autoptr(GString) heads = g_string_new("serial");
    g_autoptr(GString) cells = g_string_new(inspection->serial);
    g_string_replace(cells, "\"", "\"\"", 0);
    g_string_append_c(g_string_prepend_c(cells, '"'), '"');
    Sheet sheet = {inspection, heads, cells, NAN, false};
    bool has_red = has_figure(&sheet, "red_l") || has_figure(&sheet, "red_a");
    bool is_read =
        (!has_red || (show(&sheet, "red", error) && read_colour(&sheet, COLOUR_RED, error))) &&
        read_ghosting(&sheet, error) && read_black(&sheet, error) && show(&sheet, "white", error) &&
        read_colour(&sheet, COLOUR_WHITE, error) && read_defects(&sheet, error);
    g_autofree char *table = g_strdup_printf("%s\n%s\n", heads->str, cells->str);
    return is_read &&
           (!sheet.has_any || run_folder_write(folder, READINGS_INSPECTION_FILE, table, -1, error));
}
