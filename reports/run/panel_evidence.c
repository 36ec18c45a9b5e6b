/* What stands behind a verdict on the panel itself: the readings of a current, or each refresh. */
#include "reports/plot_limits.h"
#include "reports/run/figures.h"
#include "reports/wording.h"

enum { HEIGHT = 210, MOST_DOTS = 150 };
/* Pale, so that a limit can be read on top of it. */
enum { INK_DENSE = 0x9dbbe0 };

static bool is_read_in(SpanKind kind)
{
    return kind == SPAN_FULL_REFRESH || kind == SPAN_PARTIAL_REFRESH || kind == SPAN_STANDBY ||
           kind == SPAN_DEEP_SLEEP;
}

/* The refresh or rest in which the check had its worst value. Where two meet it is the later. */
static const Span *span_of(const Result *result, const Check *check)
{
    const Span *found = NULL;
    for (guint i = 0; i < result->spans->len; i++) {
        const Span *span = &g_array_index(result->spans, Span, i);
        if (is_read_in(span->kind) && span->from <= check->at && check->at <= span->to) {
            found = span;
        }
    }
    return found;
}

/* Those from `from` to the end of the span, with times from its start. */
static GArray *readings_in(const GArray *all, const Span *span, double from)
{
    GArray *readings = g_array_new(FALSE, FALSE, sizeof(Reading));
    for (guint i = 0; i < all->len; i++) {
        Reading reading = g_array_index(all, Reading, i);
        if (reading.at >= from && reading.at <= span->to) {
            reading.at -= span->from;
            g_array_append_val(readings, reading);
        }
    }
    return readings;
}

static void draw_current(Page *page, const Result *result, const Check *check)
{
    const Span *span = span_of(result, check);
    if (!span) {
        return;
    }
    bool resting = span->kind == SPAN_STANDBY || span->kind == SPAN_DEEP_SLEEP;
    /* A thinned trace has its extremes in `readings`, and only a peak is judged by those. */
    bool means =
        result->mean_readings->len > 0 && !g_str_equal(check->figure.id, "power.update_peak");
    /* A rest is judged from `at` on; what comes before is the current settling. */
    g_autoptr(GArray) readings = readings_in(means ? result->mean_readings : result->readings, span,
                                             resting ? check->at : span->from);
    if (readings->len == 0) {
        return;
    }
    bool is_current = g_str_equal(check->figure.unit, "A");
    Axis x = axis_new(resting ? "Time at rest" : "Time in the refresh", "s");
    axis_include(&x, 0);
    axis_include(&x, span->to - span->from);
    Axis y = axis_new("Current", "A");
    axis_include(&y, 0);
    for (guint i = 0; i < readings->len; i++) {
        axis_include(&y, g_array_index(readings, Reading, i).amperes);
    }
    if (is_current) {
        axis_include_limits(&y, &check->figure);
    }
    axis_pad(&y, 0.15);
    Phrase caption = phrase("The current in the %s that began at %.3f s.",
                            resting ? "rest" : "refresh", span->from);
    Plot *plot = page_figure(page, PAGE_WIDE, HEIGHT, caption.text);
    plot_axes(plot, x, y);
    if (is_current) {
        plot_limits(plot, PLOT_Y, &check->figure);
    }
    figure_draw_readings(plot, readings, (span->to - span->from) / PAGE_WIDE,
                         readings->len > MOST_DOTS ? INK_DENSE : INK_TEXT, NULL);
}

static bool is_timed_by(const Span *span, const Check *check)
{
    static const char *const ids[SPAN_KIND_COUNT] = {[SPAN_FULL_REFRESH] = "refresh.full",
                                                     [SPAN_PARTIAL_REFRESH] = "refresh.partial",
                                                     [SPAN_POWER_ON] = "refresh.power_on",
                                                     [SPAN_POWER_OFF] = "refresh.power_off"};
    return !span->cut && g_strcmp0(ids[span->kind], check->figure.id) == 0;
}

static void draw_durations(Page *page, const Result *result, const Check *check)
{
    g_autoptr(GArray) lengths = g_array_new(FALSE, FALSE, sizeof(double));
    Axis y = axis_new("BUSY", "s");
    axis_include(&y, 0);
    axis_include_limits(&y, &check->figure);
    for (guint i = 0; i < result->spans->len; i++) {
        const Span *span = &g_array_index(result->spans, Span, i);
        double length = span->to - span->from;
        if (is_timed_by(span, check)) {
            g_array_append_val(lengths, length);
            axis_include(&y, length);
        }
    }
    if (lengths->len < 2) {
        return;
    }
    axis_pad(&y, 0.15);
    Plot *plot = page_figure(page, PAGE_WIDE, HEIGHT, "How long BUSY was held each time.");
    plot_axes(plot, (Axis){"Occasion", .from = 0.5, .to = lengths->len + 0.5, .whole = true}, y);
    plot_limits(plot, PLOT_Y, &check->figure);
    plot_layer(plot, lengths->len <= MOST_DOTS ? PLOT_DOTS : PLOT_LINE, INK_TEXT, NULL);
    for (guint i = 0; i < lengths->len; i++) {
        plot_point(plot, i + 1, g_array_index(lengths, double, i));
    }
}

void figure_panel_evidence(Page *page, const Result *result, const Check *check)
{
    if (check->figure.group == GROUP_POWER) {
        draw_current(page, result, check);
    } else if (check->figure.group == GROUP_REFRESH) {
        draw_durations(page, result, check);
    }
}
