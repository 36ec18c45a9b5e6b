/* The [set_up] section of a profile: the registers that a panel's maker wants written. */
#pragma once

#include "harness/base/ini.h"
#include "harness/profile/profile.h"

#define SET_UP_SECTION "set_up"

/* Fills profile->set_up. The controller and the geometry must have been read. */
bool set_up_read(Ini *ini, Profile *profile, GError **error);
