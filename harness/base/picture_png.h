/* Pictures as PNG files. Link epdhil_png. */
#pragma once

#include "harness/base/picture.h"

/* Unknown pixels are grey. */
GBytes *picture_to_png(const Picture *picture);

/* NULL unless it is a PNG of a panel's size. What is transparent is white. A colour that is not
 * nearly pure white, black, red or yellow reads as unknown. */
Picture *picture_from_png(GBytes *png);

/* `picture`, faded, with each pixel that differs from `other` in magenta. Both have one size. */
GBytes *picture_difference_png(const Picture *picture, const Picture *other);
