#include "harness/analysis/power_trust.h"

#include <math.h>

static const double LARGEST_PANEL_A = 1; /* the hungriest datasheet allows a peak of 160 mA */

typedef struct {
    bool is_huge, is_astray;
    bool covers_refresh, shows_refresh, shows_whole_refresh;
    double least_refresh_a; /* of the means */
} Evidence;

static Evidence gather(const GArray *windows)
{
    Evidence evidence = {.least_refresh_a = NAN};
    for (guint i = 0; i < windows->len; i++) {
        const Window *window = &g_array_index(windows, Window, i);
        evidence.is_huge |= fabs(window->mean.value) > LARGEST_PANEL_A;
        if (window_rests(window) || window->count == 0) {
            continue;
        }
        bool is_read = window->mean.doubt != DOUBT_BIT(DOUBT_TOO_FEW) && !window->span.cut;
        evidence.covers_refresh |= is_read;
        evidence.is_astray |= is_read && (window->is_astray || !window->is_drawn);
        evidence.shows_refresh |= window->is_drawn;
        evidence.shows_whole_refresh |= window->is_drawn && window->is_whole;
        evidence.least_refresh_a = fmin(evidence.least_refresh_a, window->mean.value);
    }
    return evidence;
}

static Doubts doubt_of_all(const Evidence *evidence)
{
    if (evidence->is_huge) {
        return DOUBT_BIT(DOUBT_NO_PANEL);
    }
    if (evidence->covers_refresh && !evidence->shows_refresh) {
        return DOUBT_BIT(DOUBT_NOT_IN_SERIES);
    }
    return evidence->is_astray ? DOUBT_BIT(DOUBT_OUT_OF_LINE) : 0;
}

static Doubts doubt_of_rest(const Evidence *evidence, const Estimate *mean)
{
    /* This is what a meter that is bypassed reads. */
    if (!evidence->shows_refresh && !mean->doubt && mean->value <= mean->uncertainty) {
        return DOUBT_BIT(DOUBT_NOT_IN_SERIES);
    }
    /* And this is the rest of the refresh, if the trace is late. */
    if (evidence->shows_refresh && !evidence->shows_whole_refresh &&
        mean->value > fmax(evidence->least_refresh_a / 2, POWER_LEAST_REFRESH_A)) {
        return DOUBT_BIT(DOUBT_OUT_OF_LINE);
    }
    return 0;
}

static void cast(Estimate *estimate, Doubts doubt)
{
    if (doubt && estimate->doubt != DOUBT_BIT(DOUBT_NEGATIVE)) {
        estimate->doubt = doubt;
        estimate->least = NAN;
    }
}

void power_weigh_trace(GArray *windows, Result *result)
{
    Evidence evidence = gather(windows);
    Doubts of_all = doubt_of_all(&evidence);
    for (guint i = 0; i < windows->len; i++) {
        Window *window = &g_array_index(windows, Window, i);
        cast(&window->mean,
             of_all || !window_rests(window) ? of_all : doubt_of_rest(&evidence, &window->mean));
        cast(&window->peak, of_all);
    }
    if (of_all) {
        result_add_note(result, "No current is judged: %s. %s", doubts_first(of_all)->reason,
                        doubts_first(of_all)->remedy);
    } else if (!evidence.shows_refresh) {
        result_add_note(result, "The current trace covers no refresh, so it cannot prove that the "
                                "meter is in series with the panel, or that its times are in line "
                                "with the capture's.");
    }
}
