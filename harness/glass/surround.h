/* What lies round the picture. No refresh changes it, so it shows whether two photographs were
 * taken alike. */
#pragma once

#include "harness/glass/scene.h"

/* The luminance along short lines that lead away from the picture. */
Plane *surround_take(const Scene *scene, const Pose *pose);

/* How much lighter it is now than it was. NAN if it is not the same, or not as sharp, or has no
 * edge to tell by. */
double surround_gain(const Plane *before, const Plane *now);

/* Of a pose that lies on an outline: how much of the step at that outline comes within one panel
 * pixel. */
double surround_sharpness(const Scene *scene, const Pose *outline);
