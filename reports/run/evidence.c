/* What stands behind a timing verdict: every interval as a histogram, and the worst as a trace. */
#include "harness/result/decision.h"
#include "reports/plot_limits.h"
#include "reports/run/figures.h"
#include "reports/wording.h"

enum { HEIGHT = 190, LOG_FROM_RATIO = 25, MAX_WAVE_POINTS = 2000 };

typedef struct {
    double from, to;
} Band;

/* Where a value would be too close to `limit` to call. A clock is measured by its period. */
static Band guard_band(const Result *result, const Check *check, double limit)
{
    double doubt = result->sampling.samplerate_hz ? decision_uncertainty_s(&result->sampling) : NAN;
    if (!g_str_equal(check->figure.unit, "Hz")) {
        return (Band){limit - doubt, limit + doubt};
    }
    return (Band){1 / (1 / limit + doubt), 1 / limit <= doubt ? INFINITY : 1 / (1 / limit - doubt)};
}

static Axis value_axis(const Check *check, Band low, Band high)
{
    const GArray *bins = check->histogram;
    Axis x = axis_new(g_str_equal(check->figure.unit, "Hz") ? "Frequency" : "Interval",
                      check->figure.unit);
    x.log = true;
    for (int pass = 0; pass < 2; pass++) {
        axis_include_limits(&x, &check->figure);
        for (guint i = 0; i < bins->len; i++) {
            axis_include(&x, g_array_index(bins, Bin, i).value);
        }
        /* The first pass, which is logarithmic, leaves out zero. */
        x.log = x.log && x.to > x.from * LOG_FROM_RATIO;
    }
    const double edges[] = {low.from, low.to, high.from, high.to};
    for (size_t i = 0; i < G_N_ELEMENTS(edges); i++) {
        axis_include(&x, edges[i] < 0 ? 0 : edges[i]);
    }
    axis_pad(&x, 0.08);
    return x;
}

static unsigned bin_ink(const Check *check, Band low, Band high, double value)
{
    /* The slack keeps a value on the very edge of a band on the side that the rule gives it. */
    double slack = value * 1e-9;
    if (check->verdict == VERDICT_FAIL && (value - slack <= low.from || value + slack >= high.to)) {
        return INK_FAIL;
    }
    bool doubtful = value + slack < low.to || value - slack > high.from;
    return doubtful && check->verdict > VERDICT_PASS ? INK_DOUBT : INK_DATA;
}

static void draw_histogram(Page *page, const Result *result, const Check *check)
{
    const GArray *bins = check->histogram;
    Band low = guard_band(result, check, check->figure.min);
    Band high = guard_band(result, check, check->figure.max);
    Axis y = {"Count", .from = 0.5, .to = 10, .log = true};
    for (guint i = 0; i < bins->len; i++) {
        axis_include(&y, 2.5 * (double)g_array_index(bins, Bin, i).count);
    }
    Phrase caption = phrase("%s measured, mean %s.%s", wording_count(check->count).text,
                            wording_value(check->mean, check->figure.unit).text,
                            figure_has_limit(&check->figure) ? " Amber: guard band." : "");
    Plot *plot = page_figure(page, PAGE_HALF, HEIGHT, caption.text);
    plot_axes(plot, value_axis(check, low, high), y);
    plot_limits(plot, PLOT_X, &check->figure);
    plot_band(plot, PLOT_X, low.from, low.to, TINT_DOUBT);
    plot_band(plot, PLOT_X, high.from, high.to, TINT_DOUBT);
    const unsigned inks[] = {INK_DATA, INK_DOUBT, INK_FAIL};
    for (size_t ink = 0; ink < G_N_ELEMENTS(inks); ink++) {
        plot_layer(plot, PLOT_STEMS, inks[ink], NULL);
        for (guint i = 0; i < bins->len; i++) {
            const Bin *bin = &g_array_index(bins, Bin, i);
            if (bin_ink(check, low, high, bin->value) == inks[ink]) {
                plot_point(plot, bin->value, (double)bin->count);
            }
        }
    }
}

/* The bus lines that were recorded, and any other that moves. */
static uint32_t lines_to_show(const Sampling *sampling, const GArray *points)
{
    uint32_t lines = sampling->lines & (LINE_BIT(LINE_SCL) | LINE_BIT(LINE_SDA) |
                                        LINE_BIT(LINE_CS) | LINE_BIT(LINE_DC));
    for (guint i = 1; i < points->len; i++) {
        lines |=
            g_array_index(points, WavePoint, i).levels ^ g_array_index(points, WavePoint, 0).levels;
    }
    return lines & (LINE_BIT(LINE_MARK) - 1);
}

static void draw_line(Plot *plot, const Excerpt *excerpt, guint count, Line line, double base)
{
    plot_tick(plot, PLOT_Y, base + 0.3, line_name(line));
    plot_layer(plot, PLOT_LINE, INK_TEXT, NULL);
    double level = NAN;
    for (guint i = 0; i < count; i++) {
        const WavePoint *point = &g_array_index(excerpt->points, WavePoint, i);
        double next = point->levels & LINE_BIT(line) ? base + 0.6 : base;
        bool last = i + 1 == count;
        if (next != level || last) {
            plot_point(plot, point->at - excerpt->from, level);
            plot_point(plot, point->at - excerpt->from, last ? level : next);
        }
        level = next;
    }
}

static void draw_waveform(Page *page, const Result *result, const Check *check)
{
    const Excerpt *excerpt = &check->excerpt;
    guint count = MIN(excerpt->points->len, MAX_WAVE_POINTS);
    uint32_t lines = lines_to_show(&result->sampling, excerpt->points);
    int lanes = __builtin_popcount(lines);
    double length = excerpt->to - excerpt->from;
    Axis x = axis_new("Time from the start of the interval", "s");
    axis_include(&x, g_array_index(excerpt->points, WavePoint, 0).at - excerpt->from);
    axis_include(&x, g_array_index(excerpt->points, WavePoint, count - 1).at - excerpt->from);

    Plot *plot = page_figure(page, PAGE_HALF, HEIGHT,
                             phrase("The worst, at %s.", wording_time(excerpt->from).text).text);
    plot_axes(plot, x, (Axis){.from = -0.3, .to = lanes - 0.1});
    plot_margins(plot, 48, 14);
    unsigned ink = check->verdict > VERDICT_PASS ? plot_verdict_ink(check->verdict) : INK_DATA;
    plot_band(plot, PLOT_X, 0, length,
              ink == INK_FAIL    ? TINT_FAIL
              : ink == INK_DOUBT ? TINT_DOUBT
                                 : TINT_DATA);
    plot_rule(plot, PLOT_X, 0, ink, true, NULL);
    plot_rule(plot, PLOT_X, length, ink, true, NULL);
    plot_command(plot, "set label %s at first %g, graph 1 center offset 0, 0.6 tc rgb %x\n",
                 wording_value(length, "s").text, plot_at(plot, PLOT_X, length / 2), ink);
    for (Line line = 0; line < LINE_COUNT; line++) {
        if (lines & LINE_BIT(line)) {
            draw_line(plot, excerpt, count, line, --lanes);
        }
    }
}

bool figure_has_evidence(const Check *check)
{
    return check->histogram->len > 0 || check->excerpt.points->len > 1 ||
           check->trace.points->len > 1;
}

void figure_evidence(Page *page, const Result *result, const Check *check)
{
    if (check->trace.points->len > 1) {
        figure_voltage(page, check);
        return;
    }
    page_markup(page, "<div class=\"pair\">\n");
    if (check->histogram->len > 0) {
        draw_histogram(page, result, check);
    }
    if (check->excerpt.points->len > 1) {
        draw_waveform(page, result, check);
    }
    page_markup(page, "</div>\n");
}
