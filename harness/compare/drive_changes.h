/* What changed in how the glass is driven. No check may move with it, yet it can alter or harm the
 * picture, so it must not get lost among the other changes on the wire. */
#pragma once

#include "harness/result/result.h"

/* Adds a sentence to `notes` for each waveform table and voltage register that differs. */
void drive_changes_tell(const Result *before, const Result *after, GPtrArray *notes);
