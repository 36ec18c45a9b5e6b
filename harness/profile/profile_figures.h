/* A profile's figures: those that it states, then its controller's, then those that none gives. */
#pragma once

#include "harness/base/ini.h"
#include "harness/profile/profile.h"

/* Fills profile->checks and profile->ratings. All else of the profile must have been read. */
bool profile_figures_read(Ini *ini, Profile *profile, GError **error);
