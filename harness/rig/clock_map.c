#include "harness/rig/clock_map.h"

#include <gsl/gsl_statistics_double.h>
#include <math.h>

#include "harness/base/quantity.h"

static const double CLOCK_TOLERANCE = 0.01;
static const double CLOCK_WANDER = 2e-4;
static const double SLACK_SAMPLES = 4;
/* Shorter intervals say too little about the clocks' ratio. */
static const double RATIO_INTERVAL_S = 0.02;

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
