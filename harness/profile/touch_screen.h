/* What a profile says of a panel's touch screen. */
#pragma once

#include "harness/base/ini.h"
#include "harness/profile/figure.h"

/* How the chip's coordinates differ from the picture's. A swap comes before the mirrors. */
enum { TOUCH_MIRROR_X = 1, TOUCH_MIRROR_Y = 2, TOUCH_SWAP = 4, TOUCH_AXES_COUNT = 8 };

/* As a profile names each combination of those, and then NULL. */
extern const char *const touch_axes_names[];

typedef struct {
    bool is_fitted; /* with an FT6336, the one chip that is known */
    double pitch_m; /* of a pixel, which is also the chip's step */
    int axes;       /* TOUCH_* bits */
} TouchScreen;

/* `pitch` is the profile's, in millimetres, or NULL. */
bool touch_screen_read(Ini *ini, const Figure *pitch, TouchScreen *screen, GError **error);
