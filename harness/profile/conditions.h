/* The supply and the temperature at which a panel may work. */
#pragma once

#include "harness/profile/profile.h"

/* How far from the datasheet's test conditions still counts as at them. The degrees are also what a
 * panel's own sensor may be out by. */
#define CONDITIONS_ALIKE_V 0.1
#define CONDITIONS_ALIKE_C 3.0

/* Each gives a rig fault outside the profile's range. NAN, or a profile with no range, is allowed.
 */
bool conditions_allow_supply(const Profile *profile, double volts, GError **error);
bool conditions_allow_temperature(const Profile *profile, double sensor_c, GError **error);
