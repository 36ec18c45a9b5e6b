#include <gsl/gsl_cdf.h>
#include <gsl/gsl_fit.h>

#include "reports/characterize/characterize.h"
#include "reports/characterize/record.h"
#include "reports/plot_limits.h"
#include "reports/wording.h"

enum { HOUR_S = 3600, LISTED_CYCLES = 50, FEWEST_FOR_A_TREND = 4 };

static const Cycle *cycle_at(const GArray *cycles, guint index)
{
    return &g_array_index(cycles, Cycle, index);
}

Verdict soak_verdict(const Result *record, const GArray *cycles, double duration_s, char **reason)
{
    guint counts[VERDICT_ERROR + 1] = {0};
    for (guint i = 0; i < cycles->len; i++) {
        counts[cycle_at(cycles, i)->verdict]++;
    }
    *reason = g_strdup_printf(
        "%.2f of %.2f h: %u cycles passed, %u failed, %u were inconclusive, and %u "
        "met a rig fault and do not count.",
        cycles_elapsed_s(cycles) / HOUR_S, duration_s / HOUR_S, counts[VERDICT_PASS],
        counts[VERDICT_FAIL], counts[VERDICT_INCONCLUSIVE], counts[VERDICT_ERROR]);
    if (record->error) {
        return VERDICT_ERROR;
    }
    return MAX(cycles_verdict(cycles),
               cycles_elapsed_s(cycles) < duration_s ? VERDICT_INCONCLUSIVE : VERDICT_PASS);
}

/* The least-squares change from the first cycle to the last, with its 95 % interval. */
static Phrase describe_drift(const GArray *hours, const GArray *values, const char *unit)
{
    if (hours->len < FEWEST_FOR_A_TREND) {
        return phrase("too few");
    }
    const double *x = &g_array_index(hours, double, 0);
    double start, slope, start_variance, covariance, slope_variance, squares;
    gsl_fit_linear(x, 1, &g_array_index(values, double, 0), 1, hours->len, &start, &slope,
                   &start_variance, &covariance, &slope_variance, &squares);
    double span_h = x[hours->len - 1] - x[0];
    double drift = slope * span_h;
    double half_width = gsl_cdf_tdist_Pinv(0.975, hours->len - 2) * sqrt(slope_variance) * span_h;
    double first = start + slope * x[0];
    /* A script's value may start at or below zero. */
    if (!(first > half_width)) {
        return phrase("%s ± %s", wording_value(drift, unit).text,
                      wording_value(half_width, unit).text);
    }
    return phrase("%+.2f ± %.2f %%", 100 * drift / first, 100 * half_width / first);
}

static Phrase add_series(Plot *plot, const GArray *cycles, const Figure *figure, Colour colour)
{
    g_autoptr(GArray) hours = g_array_new(FALSE, FALSE, sizeof(double));
    g_autoptr(GArray) values = g_array_new(FALSE, FALSE, sizeof(double));
    plot_layer(plot, cycles->len > 200 ? PLOT_LINE : PLOT_LINE_AND_DOTS,
               colour == COLOUR_WHITE ? INK_DOUBT : INK_TEXT,
               colour == COLOUR_UNKNOWN ? NULL : phrase("to %s", colour_name(colour)).text);
    for (guint i = 0; i < cycles->len; i++) {
        const Cycle *cycle = cycle_at(cycles, i);
        double hour = cycle->elapsed_s / HOUR_S;
        double value = cycle_value(cycle, figure);
        if (cycle->colour == colour && !isnan(value)) {
            plot_point(plot, hour, value);
            g_array_append_val(hours, hour);
            g_array_append_val(values, value);
        }
    }
    return describe_drift(hours, values, figure->unit);
}

static void draw(Page *page, const GArray *cycles, const Figure *figure)
{
    Axis across = axis_new("Hours", NULL);
    Axis up = axis_new(figure->title, figure->unit);
    axis_include(&across, 0);
    axis_include(&across, 1.02 * cycles_elapsed_s(cycles) / HOUR_S);
    for (guint i = 0; i < cycles->len; i++) {
        axis_include(&up, cycle_value(cycle_at(cycles, i), figure));
    }
    if (isnan(up.from)) {
        return;
    }
    axis_pad(&up, 0.3);
    Phrase limit = wording_limit(figure);
    Plot *plot =
        page_figure(page, PAGE_WIDE, 240,
                    phrase("%s%s%s.", figure->title, *limit.text ? ", " : "", limit.text).text);
    plot_axes(plot, across, up);
    plot_limits(plot, PLOT_Y, figure);
    Phrase drift;
    if (cycle_at(cycles, 0)->colour == COLOUR_UNKNOWN) {
        drift = add_series(plot, cycles, figure, COLOUR_UNKNOWN);
    } else {
        Phrase black = add_series(plot, cycles, figure, COLOUR_BLACK);
        Phrase white = add_series(plot, cycles, figure, COLOUR_WHITE);
        drift = phrase("to black %s, to white %s", black.text, white.text);
    }
    page_paragraph(
        page,
        "Drift from the first cycle to the last, by a straight line, with its 95 %% interval: %s.",
        drift.text);
}

static void list_concerns(Page *page, const GArray *cycles)
{
    guint listed = 0;
    for (guint i = 0; i < cycles->len && listed < LISTED_CYCLES; i++) {
        const Cycle *cycle = cycle_at(cycles, i);
        if (cycle->verdict == VERDICT_PASS) {
            continue;
        }
        if (listed++ == 0) {
            page_section(page, "The first cycles that did not pass");
            page_table(page, ">Cycle|Started|Verdict|");
        }
        page_cell(page, wording_count(i + 1).text);
        page_cell(page, cycle->started);
        page_cell_badge(page, cycle->verdict, NULL);
        page_cell(page, cycle->reason);
    }
    if (listed > 0) {
        page_table_end(page);
    }
}

void soak_add_cycles(Page *page, const Result *record, const GArray *cycles)
{
    list_concerns(page, cycles);
    page_section(page, "Drift");
    g_autoptr(GArray) figures = cycles_figures(cycles, record);
    for (guint i = 0; i < figures->len; i++) {
        draw(page, cycles, &g_array_index(figures, Figure, i));
    }
}

char *soak_html(const Result *record, const GArray *cycles, double duration_s, GError **error)
{
    g_autofree char *reason = NULL;
    Verdict verdict = soak_verdict(record, cycles, duration_s, &reason);
    g_autoptr(Page) page = record_page_new("Soak test", record, verdict, reason);
    if (record->error) {
        page_paragraph(page, "%s", reason);
    }
    soak_add_cycles(page, record, cycles);
    return record_page_finish(page, record, error);
}
