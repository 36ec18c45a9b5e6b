#include "harness/analysis/levels.h"

#include <gsl/gsl_statistics_float.h>
#include <math.h>

#include "harness/result/judge.h"

enum { SHOWN_AROUND = 24, MOST_SHOWN = 400, SHORTEST_PLATEAU = 4, DIP_SAMPLES = 8 };

static const double LEAST_SWING_V = 0.8;
/* What a loose probe may pick up. */
static const double STRAY_V = 0.2;
/* The ringing of a few centimetres of wire needs this. */
static const double COARSEST_STEP_S = 5.01e-9;
static const Thresholds NO_THRESHOLDS = {NAN, NAN};

/* What was seen, and where. */
typedef struct {
    Signal signal;
    const ScopeTrace *trace;
    Thresholds thresholds;
    Doubts doubts;
} View;

typedef struct {
    double volts;
    size_t from, to; /* the samples to show */
} Level;

const char *levels_rail_id(Signal signal)
{
    static const char *const ids[SIGNAL_COUNT] = {
        [SIGNAL_VGH] = "rail.vgh", [SIGNAL_VGL] = "rail.vgl", [SIGNAL_VSH] = "rail.vsh",
        [SIGNAL_VSL] = "rail.vsl", [SIGNAL_VDD] = "rail.vdd", [SIGNAL_VCOM] = "rail.vcom"};
    return ids[signal];
}

static bool is_off_screen(const ScopeTrace *trace, double volts)
{
    return volts <= trace->floor_v || volts >= trace->ceiling_v;
}

static Level around(const ScopeTrace *trace, double volts, size_t at)
{
    return (Level){volts, at > SHOWN_AROUND ? at - SHOWN_AROUND : 0,
                   MIN(at + SHOWN_AROUND, trace->count)};
}

static Level extreme(const ScopeTrace *trace, bool is_highest)
{
    size_t at = (is_highest ? gsl_stats_float_max_index
                            : gsl_stats_float_min_index)(trace->volts, 1, trace->count);
    return around(trace, trace->volts[at], at);
}

bool levels_is_clipped(const ScopeTrace *trace)
{
    return is_off_screen(trace, extreme(trace, true).volts) ||
           is_off_screen(trace, extreme(trace, false).volts);
}

bool levels_moves(const ScopeTrace *trace)
{
    return extreme(trace, true).volts - extreme(trace, false).volts >= LEAST_SWING_V;
}

static double mean_of(const ScopeTrace *trace, size_t from, size_t to)
{
    return gsl_stats_float_mean(trace->volts + from, 1, to - from);
}

static void begin_trace(Check *check, Signal signal, Thresholds thresholds)
{
    g_free(check->trace.signal);
    check->trace.signal = g_ascii_strup(signal_key(signal), -1);
    check->trace.low_v = thresholds.low_v;
    check->trace.high_v = thresholds.high_v;
    g_array_set_size(check->trace.points, 0);
}

/* Of a long stretch, the sample of each slice that is farthest from the one before. */
static void keep_trace(Check *check, const View *view, Level level)
{
    begin_trace(check, view->signal, view->thresholds);
    const float *volts = view->trace->volts;
    size_t slice = (level.to - level.from + MOST_SHOWN - 1) / MOST_SHOWN;
    float last_v = volts[level.from];
    for (size_t from = level.from; from < level.to; from += slice) {
        size_t chosen = from;
        for (size_t i = from; i < MIN(from + slice, level.to); i++) {
            chosen = fabsf(volts[i] - last_v) > fabsf(volts[chosen] - last_v) ? i : chosen;
        }
        last_v = volts[chosen];
        VoltPoint point = {(double)(chosen - level.from) * view->trace->step_s, last_v};
        g_array_append_val(check->trace.points, point);
    }
}

static void add(Result *result, const char *id, const View *view, Level level)
{
    if (isnan(level.volts)) {
        return;
    }
    Check *check = result_check(result, id);
    Measurement measurement = measurement_of_value(
        level.volts, view->trace->error_v + SCOPE_READING_ERROR * fabs(level.volts), NAN, NAN);
    measurement.instrument = INSTRUMENT_SCOPE;
    measurement.doubts = view->doubts;
    judge_add(result, check, measurement);
    if (check->worst == level.volts) {
        keep_trace(check, view, level);
    }
}

static View view_of_line(Signal signal, const ScopeTrace *trace, Thresholds thresholds)
{
    Doubts doubts = levels_is_clipped(trace) ? DOUBT_BIT(DOUBT_CLIPPED) : 0;
    return (View){signal, trace, thresholds,
                  doubts | (trace->step_s > COARSEST_STEP_S ? DOUBT_BIT(DOUBT_COARSE) : 0)};
}

/* The samples at which it changes level, by its own swing: a weak line never reaches VIH. */
static GArray *find_edges(const ScopeTrace *trace, bool *starts_high)
{
    double low_v = extreme(trace, false).volts;
    double swing_v = extreme(trace, true).volts - low_v;
    GArray *edges = g_array_new(FALSE, FALSE, sizeof(size_t));
    bool is_high = *starts_high = trace->volts[0] > low_v + swing_v / 2;
    for (size_t i = 0; i < trace->count; i++) {
        double share = (trace->volts[i] - low_v) / swing_v;
        if (is_high ? share < 0.4 : share > 0.6) {
            is_high = !is_high;
            g_array_append_val(edges, i);
        }
    }
    return edges;
}

/* The middle half of each stretch between two edges has settled. */
static void find_worst_plateaus(const ScopeTrace *trace, Level *high, Level *low)
{
    bool is_high = false;
    g_autoptr(GArray) edges = find_edges(trace, &is_high);
    *high = *low = (Level){.volts = NAN};
    for (guint i = 0; i < edges->len; i++) {
        is_high = !is_high;
        size_t from = g_array_index(edges, size_t, i);
        size_t length =
            (i + 1 < edges->len ? g_array_index(edges, size_t, i + 1) : trace->count) - from;
        double volts = length >= SHORTEST_PLATEAU
                           ? mean_of(trace, from + length / 4, from + length - length / 4)
                           : NAN;
        Level *worst = is_high ? high : low;
        if (isnan(worst->volts) || (is_high ? volts < worst->volts : volts > worst->volts)) {
            *worst = around(trace, volts, from);
        }
    }
}

void levels_measure_edge(Result *result, const SlowestEdge *edge)
{
    const EdgeSummary *edges = edge->edges;
    if (!edges || edges->edges == 0) {
        return;
    }
    Figure figure = figure_of("level.edge_time");
    Check *check = result_add_check(result, &figure);
    double at = edge->origin_s + edges->slowest_at * edge->step_s;
    Measurement time =
        measurement_of_value(edges->slowest_time * edge->step_s, edge->step_s, at, at);
    time.instrument = INSTRUMENT_SCOPE;
    judge_add(result, check, time);
    if (check->worst != time.value) {
        return;
    }
    begin_trace(check, (Signal)edge->line, edge->thresholds);
    double reach = fmax(2 * edges->slowest_time, SHOWN_AROUND / 2.0);
    for (int i = 0; i < edges->kept_count; i++) {
        double from_edge = (double)(edges->kept_from + i) - edges->slowest_at;
        VoltPoint point = {from_edge * edge->step_s, edges->kept_v[i]};
        g_array_append_vals(check->trace.points, &point, fabs(from_edge) <= reach);
    }
}

void levels_measure_input(Result *result, Signal signal, const ScopeTrace *trace,
                          Thresholds thresholds)
{
    View view = view_of_line(signal, trace, thresholds);
    Level high, low;
    find_worst_plateaus(trace, &high, &low);
    add(result, "level.input_high", &view, high);
    add(result, "level.input_low", &view, low);
    add(result, "level.overshoot", &view, extreme(trace, true));
    add(result, "level.undershoot", &view, extreme(trace, false));

    g_autoptr(Digitiser) digitiser =
        digitiser_new(1, (const uint32_t[]){0}, thresholds, 1, (ChangeSink){0});
    for (size_t i = 0; i < trace->count; i++) {
        digitiser_take(digitiser, &trace->volts[i]);
    }
    digitiser_finish(digitiser);
    levels_measure_edge(result, &(SlowestEdge){digitiser_summary(digitiser, 0), (Line)signal,
                                               thresholds, NAN, trace->step_s});
}

bool levels_measure_output(Result *result, const ScopeTraces *traces, uint32_t words, int word_bits,
                           uint8_t answer, Thresholds thresholds)
{
    const ScopeTrace *data = &traces->of[SIGNAL_SDA];
    bool starts_high = false;
    g_autoptr(GArray) edges = find_edges(&traces->of[SIGNAL_SCL], &starts_high);
    if (starts_high || words == 0 || edges->len != 2 * words * (guint)word_bits) {
        return false;
    }
    View view = view_of_line(SIGNAL_SDA, data, thresholds);
    for (int bit = 0; bit < 8; bit++) {
        /* The panel holds it steady while SCL is high. */
        size_t rose = g_array_index(edges, size_t, edges->len - 2 * bit - 2);
        size_t fell = g_array_index(edges, size_t, edges->len - 2 * bit - 1);
        Level level = {mean_of(data, rose, rose + (fell - rose + 1) / 2),
                       rose - MIN(rose, 2 * (fell - rose)), fell};
        add(result, (answer >> bit) & 1 ? "level.output_high" : "level.output_low", &view, level);
    }
    return true;
}

static Doubts doubt_if_at_ground(const ScopeTrace *trace, double volts)
{
    return fabs(volts) <= trace->error_v + STRAY_V ? DOUBT_BIT(DOUBT_AT_GROUND) : 0;
}

/* Where the datasheet gives two figures for VGH, the second gets the tolerance of the first. */
static bool meets_other_figure(const Profile *profile, Signal signal, double volts)
{
    const Figure *first = profile_figure(profile, "supply.gate_positive");
    const Figure *second = profile_figure(profile, "supply.gate_positive_elsewhere");
    return signal == SIGNAL_VGH && first && second &&
           !(volts >= first->min && volts <= first->max) &&
           fabs(volts - second->typical) <= (first->max - first->min) / 2;
}

void levels_measure_rail(Result *result, const Profile *profile, Signal signal,
                         const ScopeTrace *trace, Doubts doubts)
{
    size_t count = (trace->count + 3) / 4;
    g_autofree float *last = g_memdup2(trace->volts + trace->count - count, count * sizeof(float));
    /* VCOM is pulsed by some waveforms. */
    double volts = gsl_stats_float_median(last, 1, count);
    doubts |= is_off_screen(trace, volts) ? DOUBT_BIT(DOUBT_CLIPPED) : 0;
    doubts |= doubt_if_at_ground(trace, volts);
    doubts |= meets_other_figure(profile, signal, volts) ? DOUBT_BIT(DOUBT_OTHER_FIGURE) : 0;
    add(result, levels_rail_id(signal), &(View){signal, trace, NO_THRESHOLDS, doubts},
        (Level){volts, 0, trace->count});
}

void levels_measure_dip(Result *result, const ScopeTrace *trace, Doubts doubts)
{
    Level lowest = {INFINITY, 0, trace->count};
    /* A few samples together, or the noise of the worst would be taken for a dip. */
    for (size_t from = 0; from + DIP_SAMPLES <= trace->count; from += DIP_SAMPLES / 2) {
        lowest.volts = fmin(lowest.volts, mean_of(trace, from, from + DIP_SAMPLES));
    }
    doubts |= levels_is_clipped(trace) ? DOUBT_BIT(DOUBT_CLIPPED) : 0;
    doubts |= doubt_if_at_ground(trace, mean_of(trace, 0, trace->count));
    add(result, "level.supply_dip", &(View){SIGNAL_VCI, trace, NO_THRESHOLDS, doubts}, lowest);
}
