/* Tells the target which panel it drives, and at what bus timing. */
#pragma once

#include "harness/link/link.h"
#include "harness/profile/profile.h"
#include "harness/rig/rig_file.h"

/* Slows each default of [spi] that is too quick for this panel. What the rig file states stays. */
void selection_suit_timing(RigFile *file, const Profile *profile);

/* By the firmware's own row if it has one for the panel, and else by describing it. */
bool selection_send(Link *link, const Profile *profile, GError **error);
