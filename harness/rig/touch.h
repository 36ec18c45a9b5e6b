/* The verbs of the touch screen. A fault of its wiring is handed back and does not end the run, so
 * that the procedure can first clear the glass. Those that return bool also fail, with no error,
 * once the run has ended. */
#pragma once

#include "harness/rig/rig.h"

typedef struct {
    double least_s, most_s; /* from the end of its reset until it gave its IDs */
    uint8_t chip_id, vendor_id, firmware;
    uint16_t library;
    bool int_fell;
} RigTouchStart;

typedef struct {
    uint32_t time_us; /* by the target's clock, which wraps */
    /* A chip in monitor mode, which has sensed nothing for a while, does not answer. */
    bool is_answered;
    int fingers;
    int x, y; /* of the first, as the chip counts */
    bool int_is_high;
    bool int_fell; /* since the last look */
} RigTouchLook;

/* Ends the run in an error unless the panel has a touch screen and the target can drive it. */
bool rig_touch_require(Rig *rig);

const TouchSettings *rig_touch_settings(const Rig *rig);

/* Resets the chip, and returns once it reports touches. One that stays silent is an error. */
bool rig_touch_start(Rig *rig, RigTouchStart *start, GError **error);

/* Holds it in reset. */
void rig_touch_stop(Rig *rig);

/* Waits for about 10 ms, and reads the points. */
bool rig_touch_look(Rig *rig, RigTouchLook *look, GError **error);

/* Adds one to the result. */
void rig_touch_keep(Rig *rig, Touch touch);
