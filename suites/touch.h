#pragma once

#include "harness/rig/rig.h"

/* docs/touch.md says what it does. */
void suite_touch(Rig *rig);
