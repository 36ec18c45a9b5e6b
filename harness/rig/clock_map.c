#include "harness/rig/clock_map.h"

#include <gsl/gsl_statistics_double.h>
#include <math.h>

#include "harness/base/quantity.h"

static const double CLOCK_TOLERANCE = 0.01;
static const double CLOCK_WANDER = 2e-4;
static const double SLACK_SAMPLES = 4;
/* Shorter intervals say too little about the clocks' ratio. */
static const double RATIO_INTERVAL_S = 0.02;
static const double RATE_INTERVAL_S = 1;
/* A shorter pulse of BUSY may be a glitch that only the analyser sees. */
static const double SHORTEST_LANDMARK_S = 0.005;
static const double LANDMARK_SLACK_S = 0.002;
static const double LEAD_ERROR_S = 1;

static double recorded_s(const ClockMap *map, guint edge)
{
    return (double)(map->samples[edge] - map->samples[edge - 1]) / map->rate_hz;
}

static double captured_s(const ClockMap *map, guint edge)
{
    return map->times[edge] - map->times[edge - 1];
}

/* The median, which a gap does not move. */
static double clock_ratio(const ClockMap *map)
{
    g_autofree double *ratios = g_new(double, map->count);
    size_t count = 0;
    for (guint edge = 1; edge < map->count; edge++) {
        if (captured_s(map, edge) >= RATIO_INTERVAL_S) {
            ratios[count++] = recorded_s(map, edge) / captured_s(map, edge);
        }
    }
    return count ? gsl_stats_median(ratios, 1, count) : 1;
}

bool clock_map_check(const ClockMap *map, GError **error)
{
    double ratio = clock_ratio(map);
    if (fabs(ratio - 1) > CLOCK_TOLERANCE) {
        return error_set(error, ERROR_RIG, "the meter gives %s by the analyser's clock, not %s",
                         quantity_format(ratio * map->rate_hz, "S/s").text,
                         quantity_format(map->rate_hz, "S/s").text);
    }
    for (guint edge = 1; edge < map->count; edge++) {
        double missing_s = ratio * captured_s(map, edge) - recorded_s(map, edge);
        if (!(fabs(missing_s) <=
              SLACK_SAMPLES / map->rate_hz + CLOCK_WANDER * captured_s(map, edge))) {
            return error_set(error, ERROR_OVERRUN,
                             "the meter lost samples: at %.3f s, %s of the capture shows as %s. "
                             "Give it a USB port of its own",
                             map->times[edge - 1], quantity_format(captured_s(map, edge), "s").text,
                             quantity_format(recorded_s(map, edge), "s").text);
        }
    }
    return true;
}

double clock_map_time(const ClockMap *map, double sample)
{
    guint before = 0;
    guint after = map->count - 1;
    if (sample < (double)map->samples[before] || sample > (double)map->samples[after]) {
        return NAN;
    }
    while (after - before > 1) {
        guint middle = before + (after - before) / 2;
        *((double)map->samples[middle] <= sample ? &before : &after) = middle;
    }
    double share = (sample - (double)map->samples[before]) /
                   (double)(map->samples[after] - map->samples[before]);
    return map->times[before] + share * captured_s(map, after);
}

static bool is_landmark(const Span *span)
{
    return span->kind <= SPAN_OTHER_BUSY && !span->cut && !span->doubts &&
           span->to - span->from >= SHORTEST_LANDMARK_S;
}

typedef struct {
    const BusyRecording *recording;
    GArray *samples, *times;
    guint next_edge;
} Matching;

static double edge_s(const BusyRecording *recording, guint edge)
{
    return (double)g_array_index(recording->edges, int64_t, edge) / recording->rate_hz;
}

/* The edge that starts the nearest pulse of the span's length, or G_MAXUINT. */
static guint find_pulse(const Matching *matching, const Span *span)
{
    const BusyRecording *recording = matching->recording;
    double expected_s = span->from + recording->lead_s;
    double reach_s = LEAD_ERROR_S + CLOCK_TOLERANCE * span->from;
    if (matching->times->len > 0) {
        double since_s =
            span->from - g_array_index(matching->times, double, matching->times->len - 1);
        expected_s = edge_s(recording, matching->next_edge - 1) + since_s;
        reach_s = LANDMARK_SLACK_S + CLOCK_TOLERANCE * since_s;
    }
    double length_s = span->to - span->from;
    guint found = G_MAXUINT;
    for (guint edge = matching->next_edge;
         edge + 1 < recording->edges->len && edge_s(recording, edge) <= expected_s + reach_s;
         edge++) {
        double off_s = fabs(edge_s(recording, edge) - expected_s);
        double pulse_s = edge_s(recording, edge + 1) - edge_s(recording, edge);
        if (off_s <= reach_s &&
            fabs(pulse_s - length_s) <= LANDMARK_SLACK_S + CLOCK_TOLERANCE * length_s) {
            found = edge;
            reach_s = off_s;
        }
    }
    return found;
}

static bool match_spans(Matching *matching, const GArray *spans, GError **error)
{
    for (guint i = 0; i < spans->len; i++) {
        const Span *span = &g_array_index(spans, Span, i);
        if (!is_landmark(span)) {
            continue;
        }
        guint edge = find_pulse(matching, span);
        if (edge == G_MAXUINT) {
            return error_set(error, ERROR_RIG,
                             "the meter's input does not show BUSY from %.3f s to %.3f s. Check "
                             "meter.busy, that wire, and that the VCC pin of its logic port is fed",
                             span->from, span->to);
        }
        g_array_append_vals(matching->samples,
                            &g_array_index(matching->recording->edges, int64_t, edge), 2);
        g_array_append_vals(matching->times, (const double[]){span->from, span->to}, 2);
        matching->next_edge = edge + 2;
    }
    return true;
}

/* Before the first edge and after the last, the recorder keeps its mean rate. */
static void extend(const Matching *matching, double from, double to)
{
    const int64_t *samples = (const int64_t *)matching->samples->data;
    const double *times = (const double *)matching->times->data;
    guint last = matching->times->len - 1;
    double rate_hz = times[last] - times[0] >= RATE_INTERVAL_S
                         ? (double)(samples[last] - samples[0]) / (times[last] - times[0])
                         : matching->recording->rate_hz;
    int64_t before = MAX(llround((times[0] - from) * rate_hz), 1);
    int64_t after = MAX(llround((to - times[last]) * rate_hz), 1);
    int64_t ends[] = {samples[0] - before, samples[last] + after};
    double ends_s[] = {times[0] - (double)before / rate_hz, times[last] + (double)after / rate_hz};
    g_array_append_val(matching->samples, ends[1]);
    g_array_append_val(matching->times, ends_s[1]);
    g_array_prepend_val(matching->samples, ends[0]);
    g_array_prepend_val(matching->times, ends_s[0]);
}

bool clock_map_from_busy(const BusyRecording *recording, const Result *result, GArray *samples,
                         GArray *times, GError **error)
{
    Matching matching = {recording, samples, times, 0};
    if (!match_spans(&matching, result->spans, error) ||
        !match_spans(&matching, result->later_spans, error)) {
        return false;
    }
    if (times->len == 0) {
        return true;
    }
    ClockMap map = {(const int64_t *)samples->data, (const double *)times->data, times->len,
                    recording->rate_hz};
    if (!clock_map_check(&map, error)) {
        return false;
    }
    extend(&matching, result->capture_from, result->capture_to);
    return true;
}
