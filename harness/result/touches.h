/* Where a touch screen was touched. Lengths are in metres from the glass's top left corner. */
#pragma once

#include <glib.h>

typedef enum {
    TOUCH_WITHDRAWN, /* it went wrong, and the operator did not confirm it */
    TOUCH_HIT,
    TOUCH_MISSED,
    TOUCH_UNSENSED,
    TOUCH_OUTCOME_COUNT,
} TouchOutcome;

typedef struct {
    int target;
    TouchOutcome outcome;
    double target_x, target_y;
    double x, y; /* NAN if nothing was sensed */
} Touch;

typedef struct {
    double width_m, height_m;
    GArray *tries; /* of Touch, in order of time */
} Touches;
