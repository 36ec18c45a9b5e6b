/* A climate chamber, set by the user's command, and checked by the panel's own sensor. */
#pragma once

#include "harness/rig/lab.h"

/* Fails unless the rig has a chamber, and the datasheet lets the panel work at this temperature. */
bool chamber_allows(const Lab *lab, const Profile *profile, double celsius, GError **error);

/* Returns once the panel's sensor has agreed, the dwell is over, and the sensor still agrees. If
 * the sensor cannot be read, only the dwell is kept. The panel waits asleep. */
bool chamber_reach(Lab *lab, const Profile *profile, double celsius, GError **error);

/* Sets the chamber back to room temperature without waiting for it, also after a signal. */
bool chamber_release(const Lab *lab, const Profile *profile, GError **error);
