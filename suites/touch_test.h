/* What the parts of the touch suite share. */
#pragma once

#include "harness/rig/ledger.h"
#include "harness/rig/touch.h"

typedef struct {
    Rig *rig;
    GError *fault;        /* of the rig; it ends the run once the glass is white again */
    RigTouchLook look;    /* the latest */
    bool int_has_fallen;  /* ever, which shows that its wire is whole */
    bool int_is_restless; /* low or falling, with nothing on the glass */
    bool rest_is_clean;   /* no touch was reported with the hand away */
    int excuses;          /* times that the operator found something on the glass */
    int presses, signalled_presses;
} TouchTest;

/* The steps return false once the test cannot go on. */

/* touch_chip.c */
bool touch_test_look(TouchTest *test);
double touch_test_seconds_since(const TouchTest *test, uint32_t time_us);
/* Shows that a chip which has said nothing is still connected. */
bool touch_test_restart(TouchTest *test);
bool touch_test_start(TouchTest *test);
bool touch_test_at_rest(TouchTest *test);
/* With the panel asleep. A full refresh must follow. */
bool touch_test_off_meter(TouchTest *test);
void touch_test_judge_int(const TouchTest *test);
void touch_test_judge_rest(const TouchTest *test);
/* Asks about the touch that the latest look shows. Returns true if something was on the glass. */
bool touch_test_excuse_touch(TouchTest *test);
void touch_test_note(const TouchTest *test, const char *id, Breach breach, const char *text);

/* touch_presses.c. With the targets on the glass. */
void touch_test_press_targets(TouchTest *test);
