/* What bursts and the levels suite share of an oscilloscope. */
#pragma once

#include "harness/capture/digitiser.h"
#include "harness/profile/profile.h"
#include "harness/rig/rig_file.h"

/* Of those bus lines that are probed, which must include CS or SCL. */
ScopeShot scope_shot_of_bus(const RigFile *file);

/* VIL and VIH at the rig's supply. */
Thresholds scope_thresholds(const RigFile *file, const Profile *profile);

/* Lets the target's time pass until the scope has stopped. A missed trigger is a failure. */
bool scope_await_traces(Scope *scope, Link *link, ScopeTraces *traces, GError **error);
