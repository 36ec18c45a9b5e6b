/* A refresh that no instrument records, for the thousands that only work a panel. */
#pragma once

#include "harness/rig/lab.h"

/* Fills the glass, and leaves the panel asleep. *took_s is the refresh's time by the target's
 * clock. A failure may be the rig's or the panel's: only a recorded run can tell. */
bool plain_refresh(Lab *lab, const Profile *profile, Colour from, Colour to, double *took_s,
                   GError **error);
