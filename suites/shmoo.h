/* Steps the clocks and the CS and data times until the RAM no longer reads back. The glass stays as
 * it is. */
#pragma once

#include "harness/result/shmoo.h"
#include "harness/rig/lab.h"

/* Adds a sweep of each parameter at the supply's present voltage, and leaves the panel asleep.
 * Only pixels go out of spec, unless `commands_too`: a corrupted command could program the OTP.
 * The rig's facts go to `record`. */
bool shmoo_run(Lab *lab, const Profile *profile, bool commands_too, GArray *sweeps, Result *record,
               GError **error);
