/* Whether a recording is of this panel's bus, with each probe on its line: recording.plausible. */
#pragma once

#include "harness/base/bus_event.h"
#include "harness/controllers/controller.h"
#include "harness/protocol/protocol.h"

typedef struct Plausibility Plausibility;

Plausibility *plausibility_new(const Controller *controller, Result *result);
void plausibility_free(Plausibility *plausibility);

void plausibility_take_changes(Plausibility *seen, const Change *changes, size_t count);
void plausibility_take_events(Plausibility *seen, const BusEvent *events, size_t count);

/* As analysis_suspect_wiring(). */
void plausibility_suspect(Plausibility *plausibility, const char *suspicion, bool is_wrong_bus);

/* Call it when all else of the capture is measured: where the words cannot be trusted, it casts
 * doubt on every check and span. Words that are `aliased` are not held against the wiring. */
void plausibility_finish(Plausibility *plausibility, BusyTally busy, bool aliased);
