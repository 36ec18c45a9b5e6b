/* House limits for a run of a script, whose checks are not known until it makes them. */
#pragma once

#include "harness/profile/profile.h"

/* As profile_apply_house_limits(), which is told only of the ids under "mine.". With
 * `takes_any_own`, every id that a script could give counts as a script's. */
bool house_limits_apply(Profile *profile, const char *path, bool takes_any_own, GError **error);
