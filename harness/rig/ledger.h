/* Checks that a built-in procedure measures by itself. They are listed, promised and judged once
 * the capture has ended, because its thread walks the result's checks until then. */
#pragma once

#include "harness/rig/rig.h"

/* One more measurement for the catalogue's `id`. `text` says what was seen, and may be NULL. */
void rig_check_measured(Rig *rig, const char *id, Measurement measurement, const char *text);

/* Unless it has a measurement, the check is skipped for the last such reason, and the run cannot
 * pass. */
void rig_check_unmeasured(Rig *rig, const char *id, const char *reason);
