#include "reports/characterize/characterize.h"
#include "reports/characterize/record.h"
#include "reports/plot_limits.h"
#include "reports/wording.h"

static const Cycle *cycle_at(const GArray *cycles, guint index)
{
    return &g_array_index(cycles, Cycle, index);
}

static void draw(Page *page, const GArray *cycles, const Figure *figure, double stated_c)
{
    Axis across = axis_new("Chamber", "degC");
    Axis up = axis_new(figure->title, figure->unit);
    for (guint i = 0; i < cycles->len; i++) {
        axis_include(&across, cycle_at(cycles, i)->chamber_c - 3);
        axis_include(&across, cycle_at(cycles, i)->chamber_c + 3);
        axis_include(&up, cycle_value(cycle_at(cycles, i), figure));
    }
    if (isnan(up.from)) {
        return;
    }
    axis_include(&up, 0);
    axis_include_limits(&up, figure);
    axis_pad(&up, 0.1);
    Phrase limit = wording_limit(figure);
    Phrase caption =
        *figure->house
            ? phrase("%s. The house limit, %s, holds at every point.", figure->title, limit.text)
        : *limit.text && figure->group == GROUP_OWN
            ? phrase("%s. The script's limit, %s, holds at every point.", figure->title, limit.text)
        : *limit.text && !isnan(stated_c)
            ? phrase("%s. The datasheet's %s is for %g °C.", figure->title, limit.text, stated_c)
            : phrase("%s.", figure->title);
    Plot *plot = page_figure(page, PAGE_HALF, 280, caption.text);
    plot_axes(plot, across, up);
    plot_rule(plot, PLOT_X, stated_c, INK_MUTED, true, NULL);
    plot_rule(plot, PLOT_Y, isnan(figure->max) ? figure->typical : figure->max, INK_MUTED, true,
              limit.text);
    plot_layer(plot, PLOT_LINE_AND_DOTS, INK_DATA, NULL);
    for (guint i = 0; i < cycles->len; i++) {
        plot_point(plot, cycle_at(cycles, i)->chamber_c, cycle_value(cycle_at(cycles, i), figure));
    }
}

static int by_temperature(const void *a, const void *b)
{
    double difference = ((const Cycle *)a)->chamber_c - ((const Cycle *)b)->chamber_c;
    return (difference > 0) - (difference < 0);
}

char *temperature_reason(const GArray *cycles)
{
    Verdict verdict = cycles_verdict(cycles);
    for (guint i = 0; i < cycles->len; i++) {
        const Cycle *cycle = cycle_at(cycles, i);
        if (cycle->verdict == verdict && cycle->reason) {
            return g_strdup_printf("At %g °C: %s", cycle->chamber_c, cycle->reason);
        }
    }
    return g_strdup("Every limit that was measured is met at every point.");
}

char *temperature_html(const Result *record, const GArray *cycles, double stated_c, GError **error)
{
    g_autoptr(GArray) sorted = g_array_new(FALSE, FALSE, sizeof(Cycle));
    g_array_append_vals(sorted, cycles->data, cycles->len);
    g_array_sort(sorted, by_temperature);
    g_autofree char *reason = temperature_reason(cycles);
    g_autoptr(Page) page =
        record_page_new("Temperature sweep", record, cycles_verdict(cycles), reason);
    page_section(page, "Against temperature");
    page_markup(page, "<div class=\"pair\">");
    g_autoptr(GArray) figures = cycles_figures(cycles, record);
    for (guint i = 0; i < figures->len; i++) {
        draw(page, sorted, &g_array_index(figures, Figure, i), stated_c);
    }
    page_markup(page, "</div>");
    page_section(page, "Points, in the order measured");
    page_table(page,
               ">Chamber|>Panel's sensor|>Refresh|>Mean current|>Charge|>Deep sleep|Verdict|");
    for (guint i = 0; i < cycles->len; i++) {
        const Cycle *cycle = cycle_at(cycles, i);
        page_cell(page, wording_value(cycle->chamber_c, "degC").text);
        page_cell(page, isnan(cycle->sensor_c) ? "no witness"
                                               : wording_value(cycle->sensor_c, "degC").text);
        for (int measure = 0; measure < CYCLE_MEASURES; measure++) {
            const Check *check = result_check(record, cycle_check_ids[measure]);
            page_cell(page,
                      check ? wording_value(cycle->values[measure], check->figure.unit).text : "");
        }
        page_cell_badge(page, cycle->verdict, NULL);
        page_cell(page, cycle->reason);
    }
    page_table_end(page);
    return record_page_finish(page, record, error);
}
