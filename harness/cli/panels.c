#include <math.h>
#include <stdio.h>
#include <string.h>

#include "harness/base/quantity.h"
#include "harness/cli/cli.h"
#include "harness/controllers/controller.h"
#include "harness/profile/coverage.h"
#include "harness/profile/profile.h"

/* printf pads by bytes, and µ has two. */
static void print_cell(const char *text, int width)
{
    printf("%s%*s", text, (int)MAX(width - g_utf8_strlen(text, -1), 1), "");
}

static void print_headline(const Profile *profile, const char *id, int width)
{
    const Figure *figure = profile_figure(profile, id);
    bool is_limit = figure && !isnan(figure->max);
    bool is_typical = figure && !is_limit && !isnan(figure->typical);
    g_autofree char *text =
        is_limit || is_typical
            ? g_strconcat(
                  is_limit ? "≤ " : "typ. ",
                  quantity_format(is_limit ? figure->max : figure->typical, figure->unit).text,
                  NULL)
            : g_strdup("no figure");
    print_cell(text, width);
}

static bool print_overview(GError **error)
{
    puts("Panel        Controller  Pixels    Colours  Write clock  Read clock   Refresh     Deep "
         "sleep");
    g_auto(GStrv) ids = profile_builtin_ids();
    for (char **id = ids; *id; id++) {
        g_autoptr(Profile) profile = profile_load(*id, error);
        if (!profile) {
            return false;
        }
        printf("%-13s%-12s%4d×%-5d%-9d", profile->id, profile_controller_name(profile),
               profile->width, profile->height, profile->colours);
        print_headline(profile, "write.clock", 13);
        print_headline(profile, "read.clock", 13);
        print_headline(profile, "refresh.full", 12);
        print_headline(profile, "power.deep_sleep", 0);
        putchar('\n');
    }
    puts("\n`epdhil panels ID` lists every figure of a panel, with its source and what checks it.");
    fputs("For any other panel, give --panel a profile that names one of these controllers:\n ",
          stdout);
    for (int index = 0; index < controller_count(); index++) {
        printf(" %s", controller_get(index)->id);
    }
    puts(" " PROFILE_UNKNOWN_CONTROLLER);
    return true;
}

static char *source_of(const Figure *figure)
{
    GString *text = g_string_new(NULL);
    if (*figure->house) {
        g_string_printf(text, "house limit (%s)%s", figure->house, *figure->source ? " over " : "");
    } else if (!*figure->source) {
        g_string_assign(text, "the datasheet gives none");
    }
    g_string_append_printf(text, "%s%s", figure->source,
                           figure->from_controller ? " (the controller's sheet)" : "");
    return g_string_free(text, FALSE);
}

static int source_width(const GArray *figures)
{
    glong widest = (glong)strlen("Source");
    for (guint i = 0; i < figures->len; i++) {
        g_autofree char *source = source_of(&g_array_index(figures, Figure, i));
        widest = MAX(widest, g_utf8_strlen(source, -1));
    }
    return (int)widest + 2;
}

static void print_figures(const Profile *profile, const char *heading, const GArray *figures)
{
    int width = source_width(figures);
    printf("\n%-30s%-11s%-11s%-11s%-11s%-*sChecked by\n", heading, "Symbol", "Min", "Typical",
           "Max", width, "Source");
    for (guint i = 0; i < figures->len; i++) {
        const Figure *figure = &g_array_index(figures, Figure, i);
        g_autofree char *source = source_of(figure);
        g_autofree char *coverage = coverage_text(coverage_of(profile, figure));
        print_cell(figure->id, 30);
        print_cell(figure->symbol, 11);
        print_cell(quantity_format(figure->min, figure->unit).text, 11);
        print_cell(quantity_format(figure->typical, figure->unit).text, 11);
        print_cell(quantity_format(figure->max, figure->unit).text, 11);
        print_cell(source, width);
        puts(coverage);
    }
}

static void print_reliability(const GArray *rows)
{
    if (rows->len > 0) {
        printf("\n%-30s%-18sConditions and source\n", "Reliability", "Checked by");
    }
    for (guint i = 0; i < rows->len; i++) {
        const ReliabilityRow *row = &g_array_index(rows, ReliabilityRow, i);
        g_autofree char *conditions = reliability_conditions(row);
        print_cell(row->id, 30);
        print_cell(row->kind == ROW_OPERATOR ? "stress, operator" : "stress, chamber", 18);
        printf("%s (%s)\n", conditions, row->source);
    }
}

static bool print_panel(const char *id, const char *limits, GError **error)
{
    g_autoptr(Profile) profile = profile_load(id, error);
    if (!profile || (limits && !profile_apply_house_limits(profile, limits, error))) {
        return false;
    }
    printf("%s: %s, ", profile->id, profile->name);
    if (controller_find(profile->controller)) {
        printf("%d×%d pixels, %d colours, %s\n", profile->width, profile->height, profile->colours,
               profile_controller_name(profile));
    } else {
        puts("unknown controller: only bus timing is judged");
    }
    if (profile->note) {
        puts(profile->note);
    }
    print_figures(profile, "Checks", profile->checks);
    print_figures(profile, "Ratings", profile->ratings);
    print_reliability(profile->reliability);
    return true;
}

ExitStatus command_panels(int argc, char **argv, GError **error)
{
    g_autofree char *panel = NULL;
    g_autofree char *limits = NULL;
    const GOptionEntry entries[] = {
        {"panel", 0, 0, CLI_TEXT, &panel, "The same as giving ID", "ID"},
        {"limits", 0, 0, CLI_TEXT, &limits, "Show these house limits laid over the panel's",
         "FILE"},
        {0},
    };
    g_autoptr(GOptionContext) context =
        cli_context("[ID]", "Lists the panels, or every figure of one panel or profile.");
    g_option_context_add_main_entries(context, entries, NULL);
    g_auto(GStrv) ids = cli_parse(context, argc, argv, 0, 1, error);
    if (!ids) {
        return STATUS_ERROR;
    }
    const char *id = ids[0] ? ids[0] : panel;
    if (limits && !id) {
        error_set(error, ERROR_INPUT, "--limits needs a panel: epdhil panels ID --limits FILE");
        return STATUS_ERROR;
    }
    return (id ? print_panel(id, limits, error) : print_overview(error)) ? STATUS_PASS
                                                                         : STATUS_ERROR;
}
