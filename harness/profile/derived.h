/* The figures of limit.*, level.* and rail.*, which follow from a profile's others. */
#pragma once

#include "harness/profile/profile.h"

/* Of limit.ID, for the bus timing ID: the panel must need no more than the master must give. */
Figure derived_limit(const Figure *timing);

/* Of a level.* or rail.* check, in volts at this supply. It has no number if the profile has none.
 */
Figure derived_level(const Profile *profile, const char *id, double supply_v);

/* VIL and VIH as shares of the supply. Without a profile or its figures, 0.3 and 0.7. */
void derived_thresholds(const Profile *profile, double *low_share, double *high_share);

/* The first check of a level or a rail that takes its limit from this rating, or NULL. */
const char *derived_level_from(const char *rating);
