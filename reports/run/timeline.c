/* The run along its time: the suite's steps, BUSY, the panel's states, and the current. */
#include "reports/run/figures.h"
#include "reports/text.h"
#include "reports/wording.h"

enum { LEFT = 84, RIGHT = 16, COLUMNS = PAGE_WIDE - LEFT - RIGHT, LETTER_PIXELS = 6 };
enum { LANE_PIXELS = 30, FRAME_PIXELS = 100, CURRENT_HEIGHT = 330 };
enum { LANE_STATE, LANE_BUSY, LANE_STEPS };
static const double LEAST_DRAWN_A = 10e-9;

static const struct {
    const char *title;
    int lane;
    unsigned ink, tint;
} kinds[SPAN_KIND_COUNT] = {
    [SPAN_FULL_REFRESH] = {"Full refresh", LANE_BUSY, INK_DATA, 0xcfe0f5},
    [SPAN_PARTIAL_REFRESH] = {"Partial refresh", LANE_BUSY, 0x0f8b8d, 0xc9ecec},
    [SPAN_POWER_ON] = {"Power on", LANE_BUSY, 0xd9730d, 0xfbdfc0},
    [SPAN_POWER_OFF] = {"Power off", LANE_BUSY, 0x7a5230, 0xe5d6c8},
    [SPAN_OTHER_BUSY] = {"Other work", LANE_BUSY, INK_MUTED, 0xdcdfe5},
    [SPAN_UPLOAD] = {"Upload", LANE_STATE, 0xa23b72, 0xf3d5e5},
    [SPAN_STANDBY] = {"Standby", LANE_STATE, 0x6b8e23, 0xe4efcd},
    [SPAN_DEEP_SLEEP] = {"Deep sleep", LANE_STATE, 0x4b4a85, 0xe0dff3},
};

static Axis time_axis(const Result *result)
{
    Axis x = axis_new("Time", "s");
    if (result->capture_to > result->capture_from) {
        axis_include(&x, result->capture_from);
        axis_include(&x, result->capture_to);
    }
    for (guint i = 0; i < result->spans->len; i++) {
        axis_include(&x, g_array_index(result->spans, Span, i).from);
        axis_include(&x, g_array_index(result->spans, Span, i).to);
    }
    for (guint i = 0; i < result->steps->len; i++) {
        axis_include(&x, g_array_index(result->steps, Step, i).from);
        axis_include(&x, g_array_index(result->steps, Step, i).to);
    }
    for (guint i = 0; i < result->readings->len; i++) {
        axis_include(&x, g_array_index(result->readings, Reading, i).at);
    }
    axis_pad(&x, 0);
    return x;
}

/* Each span is wide enough to see, also at the end of the axis. Those that touch are drawn as one.
 */
static void draw_spans(Plot *plot, const GArray *spans, SpanKind kind, const Axis *x, double bottom,
                       double top)
{
    double least = 2 * (x->to - x->from) / COLUMNS;
    double from = NAN;
    double to = NAN;
    for (guint i = 0; i < spans->len; i++) {
        const Span *span = &g_array_index(spans, Span, i);
        if (span->kind != kind) {
            continue;
        }
        if (!(span->from <= to)) {
            plot_box(plot, from, to, bottom, top);
            from = fmin(span->from, x->to - least);
        }
        to = fmax(span->to, span->from + least);
    }
    plot_box(plot, from, to, bottom, top);
}

static bool label_if_room(Plot *plot, double from, double to, double pixel, double y, unsigned ink,
                          const char *text)
{
    g_autofree char *printable = text_printable(text, false);
    bool fits = (to - from) / pixel >= LETTER_PIXELS * text_width(printable) + 4;
    if (fits) {
        plot_label(plot, (from + to) / 2, y, PLOT_CENTRE, ink, printable);
    }
    return fits;
}

static void draw_steps(Plot *plot, const GArray *steps, double pixel)
{
    plot_tick(plot, PLOT_Y, LANE_STEPS, "Steps");
    for (guint parity = 0; parity < 2; parity++) {
        plot_layer(plot, PLOT_BOXES, parity ? 0xc4cad4 : 0xe2e5ea, NULL);
        for (guint i = parity; i < steps->len; i += 2) {
            const Step *step = &g_array_index(steps, Step, i);
            g_autofree char *name = g_strdup_printf("%u. %s", i + 1, step->name);
            plot_box(plot, step->from, step->to, LANE_STEPS - 0.35, LANE_STEPS + 0.35);
            if (!label_if_room(plot, step->from, step->to, pixel, LANE_STEPS, INK_TEXT, name)) {
                label_if_room(plot, step->from, step->to, pixel, LANE_STEPS, INK_TEXT,
                              wording_count(i + 1).text);
            }
        }
    }
}

void figure_timeline(Page *page, const Result *result)
{
    int lanes = result->steps->len ? 3 : 2;
    Axis x = time_axis(result);
    double pixel = (x.to - x.from) / COLUMNS;
    Plot *plot = page_figure(page, PAGE_WIDE, FRAME_PIXELS + lanes * LANE_PIXELS,
                             "What BUSY was held for, and the panel's state. A span too short to "
                             "see is widened; ≥ marks one that was cut off.");
    plot_axes(plot, x, (Axis){.from = -0.6, .to = lanes - 0.5});
    plot_margins(plot, LEFT, RIGHT);
    plot_tick(plot, PLOT_Y, LANE_STATE, "State");
    plot_tick(plot, PLOT_Y, LANE_BUSY, "BUSY");
    for (SpanKind kind = 0; kind < SPAN_KIND_COUNT; kind++) {
        plot_layer(plot, PLOT_BOXES, kinds[kind].ink, kinds[kind].title);
        draw_spans(plot, result->spans, kind, &x, kinds[kind].lane - 0.35, kinds[kind].lane + 0.35);
    }
    for (guint i = 0; i < result->spans->len; i++) {
        const Span *span = &g_array_index(result->spans, Span, i);
        Phrase length = wording_value(span->to - span->from, "s");
        label_if_room(plot, span->from, span->to, pixel, kinds[span->kind].lane, 0xffffff,
                      phrase("%s%s", span->cut ? "≥ " : "", length.text).text);
    }
    if (result->steps->len) {
        draw_steps(plot, result->steps, pixel);
    }
}

static int by_value(const void *a, const void *b)
{
    return (*(const double *)a > *(const double *)b) - (*(const double *)a < *(const double *)b);
}

static double median_step(const GArray *readings)
{
    g_autoptr(GArray) steps = g_array_new(FALSE, FALSE, sizeof(double));
    for (guint i = 1; i < readings->len; i++) {
        double step =
            g_array_index(readings, Reading, i).at - g_array_index(readings, Reading, i - 1).at;
        g_array_append_val(steps, step);
    }
    g_array_sort(steps, by_value);
    return steps->len ? g_array_index(steps, double, steps->len / 2) : 0;
}

/* The least and the greatest reading of each pixel, so that no peak is lost. */
void figure_draw_readings(Plot *plot, const GArray *readings, double pixel, unsigned ink,
                          const char *title)
{
    plot_layer(plot, readings->len < COLUMNS / 8 ? PLOT_LINE_AND_DOTS : PLOT_LINE, ink, title);
    /* A line across a pause would show a current that nobody read. */
    double longest_step = fmax(5 * median_step(readings), 4 * pixel);
    const Reading *start = &g_array_index(readings, Reading, 0);
    const Reading *end = start + readings->len;
    for (const Reading *next = start; next < end;) {
        const Reading *first = next++;
        if (first > start && first->at - first[-1].at > longest_step) {
            plot_point(plot, NAN, NAN);
        }
        const Reading *least = first;
        const Reading *most = first;
        for (; next < end && next->at < first->at + pixel; next++) {
            least = next->amperes < least->amperes ? next : least;
            most = next->amperes > most->amperes ? next : most;
        }
        plot_point(plot, MIN(least, most)->at, MIN(least, most)->amperes);
        if (least != most) {
            plot_point(plot, MAX(least, most)->at, MAX(least, most)->amperes);
        }
    }
}

static void draw_current_limit(Plot *plot, const Check *check, double across)
{
    const Figure *figure = &check->figure;
    g_autofree char *label =
        g_strdup_printf("%s: %s%s", figure->title, *figure->house ? "house " : "",
                        wording_range(NAN, figure->max, "A").text);
    plot_rule(plot, PLOT_Y, figure->max, *figure->house ? INK_HOUSE : INK_FAIL, false, NULL);
    plot_command(plot, "set label %s at graph %g, first %g offset 0, 0.5 front tc rgb %x\n", label,
                 across, plot_at(plot, PLOT_Y, figure->max), *figure->house ? INK_HOUSE : INK_FAIL);
}

static bool limits_current(const Check *check)
{
    return check->verdict >= VERDICT_PASS && g_str_equal(check->figure.unit, "A") &&
           check->figure.max > 0;
}

/* As a share of the width: the labels of limits that lie close stand side by side. */
static double label_place(const Result *result, guint index)
{
    double max = ((const Check *)result->checks->pdata[index])->figure.max;
    int neighbours = 0;
    for (guint i = 0; i < index; i++) {
        const Check *other = result->checks->pdata[i];
        neighbours += limits_current(other) && fabs(log2(other->figure.max / max)) < 1.5;
    }
    return 0.01 + 0.32 * (neighbours % 3);
}

void figure_current(Page *page, const Result *result)
{
    Axis y = axis_new("Current", "A");
    y.log = true;
    bool is_thinned = result->mean_readings->len > 0;
    guint overloads = 0;
    guint too_low = 0;
    for (guint i = 0; i < result->readings->len; i++) {
        double amperes = g_array_index(result->readings, Reading, i).amperes;
        axis_include(&y, amperes);
        overloads += amperes == INFINITY;
        too_low += amperes < LEAST_DRAWN_A;
    }
    for (guint i = 0; i < result->checks->len; i++) {
        const Check *check = result->checks->pdata[i];
        axis_include(&y, limits_current(check) ? check->figure.max : NAN);
    }
    /* Noise about zero has readings as small as one likes. */
    y.from = y.to > LEAST_DRAWN_A ? fmax(y.from, LEAST_DRAWN_A) : y.from;
    axis_include(&y, y.from / 2);
    axis_include(&y, y.to * 2.5);
    g_autofree char *caption = g_strconcat(
        "The supply current, with the panel's phases behind it.",
        overloads && !is_thinned ? phrase(" Overloads, drawn at the top: %u.", overloads).text : "",
        overloads && is_thinned ? " Overloads are drawn at the top." : "",
        too_low ? " Readings below 10 nA are drawn at the bottom." : "", NULL);
    Axis x = time_axis(result);
    double pixel = (x.to - x.from) / COLUMNS;
    Plot *plot = page_figure(page, PAGE_WIDE, CURRENT_HEIGHT, caption);
    plot_axes(plot, x, y);
    plot_margins(plot, LEFT, RIGHT);
    for (SpanKind kind = 0; kind < SPAN_KIND_COUNT; kind++) {
        plot_layer(plot, PLOT_BOXES, kinds[kind].tint, kinds[kind].title);
        /* With no capture, a power on only marks where one may have been. */
        if (kind != SPAN_POWER_ON || !result->currents_only) {
            draw_spans(plot, result->spans, kind, &x, 0, INFINITY);
        }
    }
    if (is_thinned) {
        figure_draw_readings(plot, result->readings, pixel, 0x98a2b3, "Least to greatest");
        figure_draw_readings(plot, result->mean_readings, pixel, INK_TEXT, "Mean");
    } else {
        figure_draw_readings(plot, result->readings, pixel, INK_TEXT, NULL);
    }
    for (guint i = 0; i < result->checks->len; i++) {
        if (limits_current(result->checks->pdata[i])) {
            draw_current_limit(plot, result->checks->pdata[i], label_place(result, i));
        }
    }
}
