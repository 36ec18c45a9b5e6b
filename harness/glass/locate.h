/* Finds a picture in a photograph. */
#pragma once

#include "harness/glass/shapes.h"
#include "harness/glass/target.h"

typedef struct {
    Pose pose;
    double correlation; /* 0 if there was nothing to try */
} Location;

/* At any angle, starting from the photograph's shapes. */
Location locate_anywhere(const Scene *scene, const GArray *shapes, const Target *target,
                         bool is_mirrored);

/* With its corners roughly at these. */
Location locate_near(const Scene *scene, const GArray *shapes, const Target *target,
                     const Quad *corners);

/* Whether a pose lies roughly at the corners, and the same way up. */
bool locate_is_near(const Pose *pose, const Quad *corners);

/* The cells of a search on a large panel are too coarse to place a line one pixel wide. */
void locate_polish(const Scene *scene, const Target *target, Pose *pose);
