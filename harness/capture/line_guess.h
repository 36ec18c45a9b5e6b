/* Tells the lines by what they do, where the channels' names are of no use. */
#pragma once

#include "harness/capture/line_map.h"

/* Fills the slots that are not settled, and sets *wires if it is 0. A note gives what it found.
 * With SCL or SDA missing, it fails unless it can tell those two, and CS or D/C. Any other line
 * that a channel only may be is left out, and the map's `suspicion` says so. */
bool line_guess(LineMap *map, Recording *recording, int *wires, GError **error);
