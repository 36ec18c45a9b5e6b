/* Whether a trace that was recorded apart from the capture shows this panel's current at all. */
#pragma once

#include "harness/analysis/phase.h"

/* Casts doubt on the closed phases that the trace as a whole does not bear out, and notes in the
 * result what it leaves unproven. */
void power_weigh_trace(GArray *phases, Result *result);
