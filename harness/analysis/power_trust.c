#include "harness/analysis/power_trust.h"

#include <math.h>

static const double LARGEST_PANEL_A = 1; /* the hungriest datasheet allows a peak of 160 mA */

typedef struct {
    bool is_huge, is_out_of_line;
    bool covers_refresh, shows_refresh, shows_whole_refresh;
    double least_refresh_a; /* of the means */
    double early_s, late_s;
} Evidence;

static Evidence gather(const GArray *phases)
{
    Evidence evidence = {.least_refresh_a = NAN};
    for (guint i = 0; i < phases->len; i++) {
        const Phase *phase = &g_array_index(phases, Phase, i);
        evidence.is_huge |= fabs(phase->mean.value) > LARGEST_PANEL_A;
        if (phase_rests(phase) || phase->count == 0) {
            continue;
        }
        bool is_read = !(phase->mean.doubts & DOUBT_BIT(DOUBT_TOO_FEW)) && !phase->span.cut;
        evidence.covers_refresh |= is_read;
        evidence.is_out_of_line |= is_read && (phase->is_out_of_line || !phase->is_drawn);
        evidence.early_s = fmax(evidence.early_s, phase->early_s);
        evidence.late_s = fmax(evidence.late_s, phase->late_s);
        evidence.shows_refresh |= phase->is_drawn;
        evidence.shows_whole_refresh |= phase->is_drawn && phase->is_whole;
        evidence.least_refresh_a = fmin(evidence.least_refresh_a, phase->mean.value);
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
    return evidence->is_out_of_line ? DOUBT_BIT(DOUBT_OUT_OF_LINE) : 0;
}

/* Whether a burst at one end may belong to the work before the rest, or to the waking after it. */
static bool has_burst_at_edge(const Evidence *evidence, const Phase *rest)
{
    if (rest->highest_a < fmax(POWER_LEAST_REFRESH_A, 2 * rest->mean.value)) {
        return false;
    }
    return rest->highest_at < rest->span.from - PHASE_SETTLING_S + evidence->late_s ||
           (!rest->span.cut && rest->highest_at > rest->span.to - evidence->early_s);
}

static Doubts doubt_of_rest(const Evidence *evidence, const Phase *rest)
{
    const Measurement *mean = &rest->mean;
    /* This is what a meter that is bypassed reads. */
    if (!evidence->shows_refresh && !mean->doubts && mean->value <= mean->uncertainty) {
        return DOUBT_BIT(DOUBT_NOT_IN_SERIES);
    }
    /* And this is the rest of the refresh, if the trace is late. */
    if (evidence->shows_refresh && !evidence->shows_whole_refresh &&
        mean->value > fmax(evidence->least_refresh_a / 2, POWER_LEAST_REFRESH_A)) {
        return DOUBT_BIT(DOUBT_OUT_OF_LINE);
    }
    return has_burst_at_edge(evidence, rest) ? DOUBT_BIT(DOUBT_BURST_AT_EDGE) : 0;
}

void power_weigh_trace(GArray *phases, Result *result)
{
    Evidence evidence = gather(phases);
    Doubts of_all = doubt_of_all(&evidence);
    for (guint i = 0; i < phases->len; i++) {
        Phase *phase = &g_array_index(phases, Phase, i);
        bool is_doubted_alone = !of_all && phase_rests(phase) && phase->count > 0;
        phase->mean.doubts |= is_doubted_alone ? doubt_of_rest(&evidence, phase) : of_all;
        phase->peak.doubts |= of_all;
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
