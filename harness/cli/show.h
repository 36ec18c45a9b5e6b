/* Leaves a picture on the glass, with the panel asleep. */
#pragma once

#include "harness/rig/lab.h"

/* Fails unless the panel refreshed, and the bus carried the picture. */
bool show_picture(Lab *lab, const Profile *profile, const char *name, const Picture *picture,
                  GError **error);
