#include "harness/profile/conditions.h"

static const double ROUNDING_V = 1e-6;

static bool is_outside(const Figure *range, double value, double margin)
{
    return range && (value < range->min - margin || value > range->max + margin);
}

static const char *origin(const Figure *range)
{
    return *range->house ? range->house : range->source;
}

bool conditions_allow_supply(const Profile *profile, double volts, GError **error)
{
    const Figure *range = profile_figure(profile, "supply.voltage");
    return !is_outside(range, volts, ROUNDING_V) ||
           error_set(error, ERROR_RIG,
                     "%g V is outside the %g to %g V that the panel may be fed (%s)", volts,
                     range->min, range->max, origin(range));
}

bool conditions_allow_temperature(const Profile *profile, double sensor_c, GError **error)
{
    const Figure *range = profile_figure(profile, "temperature.operating");
    return !is_outside(range, sensor_c, CONDITIONS_ALIKE_C) ||
           error_set(error, ERROR_RIG,
                     "the panel's sensor reads %g °C, outside the %g to %g °C at which it may work "
                     "(%s), so it was not refreshed",
                     sensor_c, range->min, range->max, origin(range));
}
