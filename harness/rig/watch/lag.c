#include "harness/rig/watch/lag.h"

#include <math.h>

/* Half of an FX2's USB transfer, which is the least that it loses. */
static const double LEAST_LOSS_S = 0.005;
/* The most by which NTP slews a host's clock, and far more than a crystal is off. */
static const double CLOCK_DRIFT = 500e-6;

static double expected_s(const Lag *lag, double clock_s)
{
    return lag->has_begun ? lag->least_s + CLOCK_DRIFT * (clock_s - lag->on_time_s) : INFINITY;
}

double lag_excess_s(const Lag *lag, double clock_s, double sampled_s)
{
    double excess_s = clock_s - sampled_s - expected_s(lag, clock_s);
    return excess_s > LEAST_LOSS_S ? excess_s : 0;
}

double lag_observe(Lag *lag, double clock_s, double sampled_s)
{
    if (lag_excess_s(lag, clock_s, sampled_s) == 0) {
        *lag = (Lag){true, fmin(clock_s - sampled_s, expected_s(lag, clock_s)), clock_s, INFINITY};
        return 0;
    }
    lag->late_from_s = fmin(lag->late_from_s, clock_s);
    return clock_s - lag->late_from_s;
}

bool lag_is_behind(const Lag *lag)
{
    return lag->has_begun && isfinite(lag->late_from_s);
}
