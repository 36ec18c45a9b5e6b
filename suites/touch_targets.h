/* The five targets of the touch suite. Places are in pixels of the picture. */
#pragma once

#include "harness/base/picture.h"
#include "harness/profile/profile.h"

enum { TOUCH_TARGETS = 5 };

typedef struct {
    int x, y;
} Place;

/* From 1: clockwise from the top left, and then the middle. */
Place touch_target_place(const Profile *profile, int number);

/* A cross for each, with its number in dots. */
Picture *touch_targets_picture(const Profile *profile);

/* Where the chip's point lies, if its axes are as these TOUCH_* bits say. */
Place touch_place_of(const Profile *profile, int axes, Place point);

/* The number of the nearest target; 0 off the glass, and midway between two. */
int touch_target_at(const Profile *profile, Place place);
