#include "suites/stimulus.h"

#include <math.h>

#include "harness/analysis/timing.h"

int stimulus_limit_ns(const Profile *profile, Side side, Timing timing)
{
    const Figure *figure = profile_figure(profile, timing_id(side, timing).text);
    if (!figure) {
        return 0;
    }
    Figure sheet = figure_datasheet_part(figure);
    double seconds = timing == TIMING_CLOCK ? 1 / sheet.max : sheet.min;
    return seconds > 0 ? (int)lround(fmin(1e9 * seconds, 1e6)) : 0;
}

int stimulus_time_ns(const Stimulus *stimulus, Timing timing)
{
    const LinkEdges *edges = &stimulus->edges;
    const uint32_t times_ns[STIMULUS_TIMINGS] = {
        [TIMING_CLOCK] = edges->high_ns + edges->low_ns,
        [TIMING_CLOCK_HIGH] = edges->high_ns,
        [TIMING_CLOCK_LOW] = edges->low_ns,
        [TIMING_CS_SETUP] = edges->cs_setup_ns,
        [TIMING_CS_HOLD] = edges->cs_hold_ns,
        [TIMING_CS_HOLD_RISE] = edges->high_ns + edges->cs_hold_ns,
        [TIMING_CS_HIGH] = edges->cs_high_ns,
        [TIMING_DATA_SETUP] = edges->high_ns + edges->low_ns - edges->data_hold_ns,
        [TIMING_DATA_HOLD] = edges->data_hold_ns};
    return (int)times_ns[timing];
}

static int either(int wanted_ns, int otherwise_ns)
{
    return wanted_ns != AT_EASE ? wanted_ns : otherwise_ns;
}

int stimulus_rounded_down(int ns, int step_ns)
{
    return MAX(ns - ns % step_ns, step_ns);
}

static int choose_high_ns(const int *wanted_ns, int cs_hold_limit_ns, int at_ease_ns, int step_ns)
{
    int period_ns = wanted_ns[TIMING_CLOCK];
    if (wanted_ns[TIMING_CLOCK_HIGH] != AT_EASE) {
        return wanted_ns[TIMING_CLOCK_HIGH];
    }
    if (period_ns != AT_EASE) {
        return period_ns - either(wanted_ns[TIMING_CLOCK_LOW],
                                  period_ns - stimulus_rounded_down(period_ns / 2, step_ns));
    }
    int rise_ns = wanted_ns[TIMING_CS_HOLD_RISE];
    return rise_ns != AT_EASE ? rise_ns - cs_hold_limit_ns : at_ease_ns;
}

/* Left to itself, SDA moves so that setup and hold get the same share of what they need. */
static int choose_hold_ns(const Profile *profile, const int *wanted_ns, int period_ns, int step_ns)
{
    if (wanted_ns[TIMING_DATA_SETUP] != AT_EASE) {
        return period_ns - wanted_ns[TIMING_DATA_SETUP];
    }
    double hold_ns = MAX(stimulus_limit_ns(profile, SIDE_WRITE, TIMING_DATA_HOLD), 1);
    double setup_ns = MAX(stimulus_limit_ns(profile, SIDE_WRITE, TIMING_DATA_SETUP), 1);
    return either(
        wanted_ns[TIMING_DATA_HOLD],
        stimulus_rounded_down((int)(period_ns * hold_ns / (hold_ns + setup_ns)), step_ns));
}

Stimulus stimulus_make(const Profile *profile, const LinkSettings *at_ease, Side side,
                       const int wanted_ns[STIMULUS_TIMINGS], int step_ns)
{
    LinkEdges easy = link_edges_of(side == SIDE_READ ? &at_ease->read : &at_ease->write, 0);
    int high_ns = MAX(choose_high_ns(wanted_ns, stimulus_limit_ns(profile, side, TIMING_CS_HOLD),
                                     (int)easy.high_ns, step_ns),
                      1);
    int period_ns = either(wanted_ns[TIMING_CLOCK], high_ns + (int)easy.low_ns);
    int low_ns = MAX(either(wanted_ns[TIMING_CLOCK_LOW], period_ns - high_ns), 1);
    int hold_ns = choose_hold_ns(profile, wanted_ns, high_ns + low_ns, step_ns);
    int cs_hold_ns = either(wanted_ns[TIMING_CS_HOLD], (int)easy.cs_hold_ns);
    if (wanted_ns[TIMING_CS_HOLD_RISE] != AT_EASE) {
        cs_hold_ns =
            MAX(wanted_ns[TIMING_CS_HOLD_RISE] - high_ns, either(wanted_ns[TIMING_CS_HOLD], 0));
    }
    return (Stimulus){side,
                      {high_ns, low_ns, CLAMP(hold_ns, 1, high_ns + low_ns),
                       either(wanted_ns[TIMING_CS_SETUP], (int)easy.cs_setup_ns), cs_hold_ns,
                       either(wanted_ns[TIMING_CS_HIGH], (int)easy.cs_high_ns)}};
}

void stimulus_keep_inside(Stimulus *stimulus, const Profile *profile, int margin_ns)
{
    LinkEdges *edges = &stimulus->edges;
    /* Each with what it is lengthened by, in an order in which none undoes another. */
    const struct {
        Timing timing;
        uint32_t *part_ns;
    } steps[] = {{TIMING_CLOCK_HIGH, &edges->high_ns}, {TIMING_CLOCK_LOW, &edges->low_ns},
                 {TIMING_CLOCK, &edges->low_ns},       {TIMING_DATA_HOLD, &edges->data_hold_ns},
                 {TIMING_DATA_SETUP, &edges->low_ns},  {TIMING_CS_SETUP, &edges->cs_setup_ns},
                 {TIMING_CS_HOLD, &edges->cs_hold_ns}, {TIMING_CS_HOLD_RISE, &edges->cs_hold_ns},
                 {TIMING_CS_HIGH, &edges->cs_high_ns}};
    for (size_t i = 0; i < G_N_ELEMENTS(steps); i++) {
        int limit_ns = stimulus_limit_ns(profile, stimulus->side, steps[i].timing);
        int lacking_ns = limit_ns + margin_ns - stimulus_time_ns(stimulus, steps[i].timing);
        *steps[i].part_ns += limit_ns > 0 ? MAX(lacking_ns, 0) : 0;
    }
}
