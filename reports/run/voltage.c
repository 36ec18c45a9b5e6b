/* The voltage behind a level: the worst edge between its thresholds, or a rail as it rises. */
#include "reports/plot_limits.h"
#include "reports/run/figures.h"
#include "reports/wording.h"

enum { HEIGHT = 220, MOST_DOTS = 80 };

void figure_voltage(Page *page, const Check *check)
{
    const VoltTrace *trace = &check->trace;
    bool has_limits_in_volts = g_str_equal(check->figure.unit, "V");
    bool is_edge = !isnan(trace->low_v);
    Axis x = axis_new("Time", "s");
    Axis y = axis_new(trace->signal ? trace->signal : "", "V");
    for (guint i = 0; i < trace->points->len; i++) {
        axis_include(&x, g_array_index(trace->points, VoltPoint, i).at);
        axis_include(&y, g_array_index(trace->points, VoltPoint, i).volts);
    }
    /* Room for the labels, clear of the trace. */
    axis_include(&x, x.to + 0.15 * (x.to - x.from));
    axis_include(&y, trace->low_v);
    axis_include(&y, trace->high_v);
    if (has_limits_in_volts) {
        axis_include_limits(&y, &check->figure);
    }
    axis_pad(&y, 0.12);
    Plot *plot = page_figure(page, PAGE_WIDE, HEIGHT,
                             is_edge ? "The worst edge, as the oscilloscope sampled it."
                                     : "As a refresh starts. The trace is flat where it lies off "
                                       "the oscilloscope's screen.");
    plot_axes(plot, x, y);
    if (has_limits_in_volts) {
        /* Between two near limits, the typical figure's label would cover theirs. */
        Figure shown = check->figure;
        shown.typical = figure_has_limit(&shown) ? NAN : shown.typical;
        plot_limits(plot, PLOT_Y, &shown);
    }
    const struct {
        double volts;
        const char *name;
    } thresholds[] = {{trace->low_v, "VIL"}, {trace->high_v, "VIH"}};
    for (size_t i = 0; i < G_N_ELEMENTS(thresholds) && is_edge; i++) {
        double volts = thresholds[i].volts;
        if (!has_limits_in_volts ||
            !(fabs(volts - check->figure.min) < 1e-6 || fabs(volts - check->figure.max) < 1e-6)) {
            plot_rule(plot, PLOT_Y, volts, INK_MUTED, true,
                      phrase("%s %s", thresholds[i].name, wording_value(volts, "V").text).text);
        }
    }
    plot_layer(plot, trace->points->len <= MOST_DOTS ? PLOT_LINE_AND_DOTS : PLOT_LINE, INK_DATA,
               NULL);
    for (guint i = 0; i < trace->points->len; i++) {
        const VoltPoint *point = &g_array_index(trace->points, VoltPoint, i);
        plot_point(plot, point->at, point->volts);
    }
}
