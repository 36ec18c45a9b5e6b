/* Tells refreshes and rests from the current alone, where there is no capture. docs/power.md gives
 * the rules. */
#pragma once

#include "harness/current/outline.h"

/* Gives the result its spans and its extent in time. Returns how far their ends may be out. */
double infer_spans(const Outline *outline, Result *result);
