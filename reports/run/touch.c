/* Where each touch landed: on the glass, and around its own target. */
#include "reports/run/touch.h"

#include "reports/wording.h"

enum { HEIGHT = 440, CIRCLE_STEPS = 72 };

static const struct {
    const char *name;
    unsigned ink;
    Verdict tone;
} looks[TOUCH_OUTCOME_COUNT] = {
    [TOUCH_WITHDRAWN] = {"not confirmed", INK_MUTED, VERDICT_SKIPPED},
    [TOUCH_HIT] = {"on target", INK_DATA, VERDICT_PASS},
    [TOUCH_MISSED] = {"elsewhere", INK_FAIL, VERDICT_FAIL},
    [TOUCH_UNSENSED] = {"not sensed", INK_FAIL, VERDICT_FAIL},
};

static const Touch *try_at(const Touches *touches, guint index)
{
    return &g_array_index(touches->tries, Touch, index);
}

static Plot *add_square_figure(Page *page, Axis x, Axis y, const char *caption)
{
    Plot *plot = page_figure(page, PAGE_HALF, HEIGHT, caption);
    plot_axes(plot, x, y);
    plot_command(plot, "set size ratio -1\n");
    return plot;
}

static Axis axis_of(const char *label, double from, double to)
{
    Axis axis = axis_new(label, "m");
    axis_include(&axis, from);
    axis_include(&axis, to);
    return axis;
}

static void draw_on_glass(Plot *plot, const Touches *touches, TouchOutcome outcome)
{
    plot_layer(plot, PLOT_LINE, looks[outcome].ink, NULL);
    for (guint i = 0; i < touches->tries->len; i++) {
        const Touch *touch = try_at(touches, i);
        if (touch->outcome == outcome && !isnan(touch->x)) {
            plot_point(plot, touch->target_x, touches->height_m - touch->target_y);
            plot_point(plot, touch->x, touches->height_m - touch->y);
            plot_point(plot, NAN, NAN);
        }
    }
    plot_layer(plot, PLOT_DOTS, looks[outcome].ink, looks[outcome].name);
    for (guint i = 0; i < touches->tries->len; i++) {
        const Touch *touch = try_at(touches, i);
        if (touch->outcome == outcome && !isnan(touch->x)) {
            plot_point(plot, touch->x, touches->height_m - touch->y);
        }
    }
}

static void add_glass(Page *page, const Touches *touches)
{
    Plot *plot =
        add_square_figure(page, axis_of("From the left", 0, touches->width_m),
                          axis_of("From the bottom", 0, touches->height_m),
                          "The glass, with each target and the touches that were meant for it.");
    plot_layer(plot, PLOT_CROSSES, INK_TEXT, "target");
    for (guint i = 0; i < touches->tries->len; i++) {
        const Touch *touch = try_at(touches, i);
        if (i + 1 < touches->tries->len && touch[1].target == touch->target) {
            continue;
        }
        bool is_unsensed = touch->outcome == TOUCH_UNSENSED;
        double y = touches->height_m - touch->target_y;
        plot_point(plot, touch->target_x, y);
        plot_label(plot, touch->target_x, y + 0.04 * touches->height_m, PLOT_CENTRE,
                   is_unsensed ? INK_FAIL : INK_TEXT,
                   phrase("%d%s", touch->target, is_unsensed ? ": none" : "").text);
    }
    draw_on_glass(plot, touches, TOUCH_WITHDRAWN);
    draw_on_glass(plot, touches, TOUCH_HIT);
    draw_on_glass(plot, touches, TOUCH_MISSED);
}

static void draw_circle(Plot *plot, double radius_m, unsigned ink, const char *title)
{
    plot_layer(plot, PLOT_LINE, ink, title);
    for (int step = 0; step <= CIRCLE_STEPS && radius_m > 0; step++) {
        double angle = 2 * G_PI * step / CIRCLE_STEPS;
        plot_point(plot, radius_m * cos(angle), radius_m * sin(angle));
    }
}

static double error_of(const Touch *touch)
{
    return hypot(touch->x - touch->target_x, touch->y - touch->target_y);
}

static void add_errors(Page *page, const Touches *touches, const Check *check)
{
    double limit_m = check ? check->figure.max : NAN;
    double uncertainty_m = check ? check->uncertainty : NAN;
    double reach_m = NAN;
    for (guint i = 0; i < touches->tries->len; i++) {
        const Touch *touch = try_at(touches, i);
        reach_m = touch->outcome == TOUCH_HIT ? fmax(reach_m, error_of(touch)) : reach_m;
    }
    if (isnan(reach_m)) {
        return;
    }
    reach_m = 1.25 * fmax(fmax(reach_m, 1e-3), fmax(limit_m, uncertainty_m));
    Plot *plot = add_square_figure(page, axis_of("Error to the right", -reach_m, reach_m),
                                   axis_of("Error upwards", -reach_m, reach_m),
                                   "Each touch on target, from that target's centre. The "
                                   "uncertainty is the finger's aim and half a pixel.");
    draw_circle(plot, uncertainty_m, INK_MUTED, "uncertainty");
    draw_circle(plot, limit_m, check && *check->figure.house ? INK_HOUSE : INK_FAIL, "limit");
    plot_layer(plot, PLOT_DOTS, INK_DATA, NULL);
    for (guint i = 0; i < touches->tries->len; i++) {
        const Touch *touch = try_at(touches, i);
        double right = touch->x - touch->target_x;
        double up = touch->target_y - touch->y;
        if (touch->outcome == TOUCH_HIT) {
            plot_point(plot, right, up);
            /* Each target has its own side, as two touches may land on the same pixel. */
            double side = 2 * G_PI * touch->target / 5;
            plot_label(plot, right + 0.08 * reach_m * cos(side), up + 0.08 * reach_m * sin(side),
                       PLOT_CENTRE, INK_TEXT, phrase("%d", touch->target).text);
        }
    }
}

static Phrase in_millimetres(double metres)
{
    return isnan(metres) ? phrase("-") : phrase("%.2f mm", 1000 * metres);
}

static void add_table(Page *page, const Touches *touches)
{
    page_table(page, "Target|>To the right|>Upwards|>Error|Touch");
    for (guint i = 0; i < touches->tries->len; i++) {
        const Touch *touch = try_at(touches, i);
        page_cell(page, phrase("%d", touch->target).text);
        page_cell(page, in_millimetres(touch->x - touch->target_x).text);
        page_cell(page, in_millimetres(touch->target_y - touch->y).text);
        page_cell(page, in_millimetres(error_of(touch)).text);
        page_cell_badge(page, looks[touch->outcome].tone, looks[touch->outcome].name);
    }
    page_table_end(page);
}

void touch_add_section(Page *page, const Result *result)
{
    const Touches *touches = &result->touches;
    if (touches->tries->len == 0) {
        return;
    }
    page_section(page, "Touch screen");
    if (touches->width_m > 0 && touches->height_m > 0) {
        page_markup(page, "<div class=\"pair\">\n");
        add_glass(page, touches);
        add_errors(page, touches, result_check(result, "touch.error"));
        page_markup(page, "</div>\n");
    }
    add_table(page, touches);
}
