#include "reports/characterize/characterize.h"
#include "reports/characterize/record.h"
#include "reports/csv.h"
#include "reports/plot_limits.h"
#include "reports/wording.h"

static const char *const known_by_names[] = {"analyser", "target", "asked", "self-measured"};

static const ShmooSweep *sweep_at(const GArray *sweeps, guint index)
{
    return &g_array_index(sweeps, ShmooSweep, index);
}

char *shmoo_csv(const Result *record, const GArray *sweeps)
{
    GString *out = g_string_new(NULL);
    csv_add_heads(
        out, "check,unit,supply_v,limit,asked,value,uncertainty,known_by,wrong_bytes,simulated");
    csv_end_row(out);
    for (guint i = 0; i < sweeps->len; i++) {
        const ShmooSweep *sweep = sweep_at(sweeps, i);
        for (guint step = 0; step < sweep->points->len; step++) {
            const ShmooPoint *point = &g_array_index(sweep->points, ShmooPoint, step);
            csv_add_text(out, sweep->figure.id);
            csv_add_text(out, sweep->figure.unit);
            csv_add_number(out, sweep->supply_v);
            csv_add_number(out, fmin(sweep->figure.min, sweep->figure.max));
            csv_add_number(out, point->asked);
            csv_add_number(out, point->value);
            csv_add_number(out, point->uncertainty);
            csv_add_text(out, known_by_names[point->known_by]);
            csv_add_number(out, point->wrong_bytes);
            csv_add_text(out, record->simulated ? "yes" : "no");
            csv_end_row(out);
        }
    }
    return g_string_free(out, FALSE);
}

static bool is_self_measured(const GArray *sweeps)
{
    for (guint i = 0; i < sweeps->len; i++) {
        const GArray *points = sweep_at(sweeps, i)->points;
        for (guint step = 0; step < points->len; step++) {
            if (g_array_index(points, ShmooPoint, step).known_by == KNOWN_BY_SELF) {
                return true;
            }
        }
    }
    return false;
}

static Phrase describe_point(const ShmooPoint *point, const Figure *figure, const char *otherwise)
{
    if (!point) {
        return phrase("%s", otherwise);
    }
    if (!isnan(point->uncertainty)) {
        return wording_worst(
            &(Check){.figure = *figure, .worst = point->value, .uncertainty = point->uncertainty});
    }
    return phrase("%s (%s)", wording_value(point->value, figure->unit).text,
                  known_by_names[point->known_by]);
}

static Phrase describe_margin(const ShmooSweep *sweep)
{
    return shmoo_verdict(sweep) == VERDICT_PASS
               ? phrase("≥ %s", wording_value(shmoo_margin(sweep), sweep->figure.unit).text)
               : phrase("-");
}

enum { CELLS = 6 };

static void fill_cells(const ShmooSweep *sweep, Phrase cells[CELLS])
{
    cells[0] = phrase("%s", sweep->figure.id);
    cells[1] = isnan(sweep->supply_v) ? phrase("-") : wording_value(sweep->supply_v, "V");
    cells[2] = wording_limit(&sweep->figure);
    cells[3] = describe_point(shmoo_last_working(sweep), &sweep->figure, "never");
    cells[4] = describe_point(shmoo_failing(sweep), &sweep->figure, "not reached");
    cells[5] = describe_margin(sweep);
}

static const char *explain(Verdict verdict)
{
    return verdict == VERDICT_PASS   ? "The unit works at every limit that was stepped."
           : verdict == VERDICT_FAIL ? "The RAM read back wrong inside the datasheet's limits, "
                                       "with the right words on the wire."
                                     : "A limit was not shown to be reached: the board or the "
                                       "analyser is too slow, or the wiring gave out first.";
}

char *shmoo_terminal(const Result *record, const GArray *sweeps)
{
    static const int widths[CELLS] = {18, 9, 11, 21, 21, 18};
    GString *out =
        g_string_new("Check             Supply   Limit      Works at             Fails at "
                     "            Margin            Verdict\n");
    for (guint i = 0; i < sweeps->len; i++) {
        Phrase cells[CELLS];
        fill_cells(sweep_at(sweeps, i), cells);
        for (int cell = 0; cell < CELLS; cell++) {
            g_string_append_printf(out, "%s%*s", cells[cell].text,
                                   (int)MAX(1, widths[cell] - g_utf8_strlen(cells[cell].text, -1)),
                                   "");
        }
        g_string_append_printf(
            out, "%s\n", record->error ? "-" : verdict_name(shmoo_verdict(sweep_at(sweeps, i))));
    }
    if (is_self_measured(sweeps)) {
        g_string_append(out, "The times are self-measured: the target sampled its own pins.\n");
    }
    Verdict verdict = shmoo_worst_verdict(sweeps);
    if (!record->error) {
        g_string_append_printf(out, "\n%s%s: %s\n", verdict_name(verdict),
                               record->simulated ? " (simulated)" : "", explain(verdict));
    }
    return g_string_free(out, FALSE);
}

static double row_of(const ShmooSweep *sweep)
{
    return isnan(sweep->supply_v) ? 0 : sweep->supply_v;
}

static void add_points(Plot *plot, const GArray *sweeps, const char *id, bool failing)
{
    plot_layer(plot, failing ? PLOT_CROSSES : PLOT_DOTS, failing ? INK_FAIL : INK_PASS,
               failing ? "fails" : "reads back");
    for (guint i = 0; i < sweeps->len; i++) {
        const ShmooSweep *sweep = sweep_at(sweeps, i);
        for (guint step = 0; sweep->figure.id == id && step < sweep->points->len; step++) {
            const ShmooPoint *point = &g_array_index(sweep->points, ShmooPoint, step);
            if ((point->wrong_bytes > 0) == failing) {
                plot_point(plot, point->value, row_of(sweep));
            }
        }
    }
}

static void draw(Page *page, const GArray *sweeps, const ShmooSweep *first)
{
    const Figure *figure = &first->figure;
    Axis across = axis_new(figure->title, figure->unit);
    Axis up = axis_new(isnan(first->supply_v) ? NULL : "Supply", "V");
    axis_include(&across, 0);
    axis_include_limits(&across, figure);
    for (guint i = 0; i < sweeps->len; i++) {
        const ShmooSweep *sweep = sweep_at(sweeps, i);
        for (guint step = 0; sweep->figure.id == figure->id && step < sweep->points->len; step++) {
            axis_include(&across, g_array_index(sweep->points, ShmooPoint, step).value);
        }
        axis_include(&up, row_of(sweep) - 0.15);
        axis_include(&up, row_of(sweep) + 0.3);
    }
    axis_pad(&across, 0.05);
    g_autofree char *title = wording_title(figure);
    Plot *plot = page_figure(page, PAGE_HALF, 300,
                             phrase("%s. The tint is outside the datasheet.", title).text);
    plot_axes(plot, across, up);
    plot_limits(plot, PLOT_X, figure);
    add_points(plot, sweeps, figure->id, false);
    add_points(plot, sweeps, figure->id, true);
}

char *shmoo_html(const Result *record, const GArray *sweeps, GError **error)
{
    Verdict verdict = shmoo_worst_verdict(sweeps);
    g_autoptr(Page) page = record_page_new("Shmoo", record, verdict, explain(verdict));
    page_section(page, "Where the unit stops");
    page_markup(page, "<div class=\"pair\">");
    for (guint i = 0; i < sweeps->len &&
                      (i == 0 || sweep_at(sweeps, i)->figure.id != sweep_at(sweeps, 0)->figure.id);
         i++) {
        draw(page, sweeps, sweep_at(sweeps, i));
    }
    page_markup(page, "</div>");
    page_section(page, "Margins");
    page_paragraph(
        page,
        "Values are measured, in bursts if the record names an instrument for them. Where it could "
        "not follow, a clock is the one that "
        "the target says it made, and a time is the least that was asked for. Neither "
        "counts towards the margin, which is how far beyond the limit the unit is shown to work.");
    page_table(page, "Check|>Supply|>Limit|>Works at|>Fails at|>Margin|Verdict");
    for (guint i = 0; i < sweeps->len; i++) {
        Phrase cells[CELLS];
        fill_cells(sweep_at(sweeps, i), cells);
        for (int cell = 0; cell < CELLS; cell++) {
            page_cell(page, cells[cell].text);
        }
        page_cell_badge(
            page, record->error ? VERDICT_INCONCLUSIVE : shmoo_verdict(sweep_at(sweeps, i)), NULL);
    }
    page_table_end(page);
    return record_page_finish(page, record, error);
}
