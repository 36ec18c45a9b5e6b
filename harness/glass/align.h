/* Moves a pose until the photograph under it is most like the picture. */
#pragma once

#include "harness/glass/scene.h"
#include "harness/glass/target.h"

typedef enum {
    ALIGN_INSIDE, /* by the picture alone */
    ALIGN_EDGES,  /* also by its edges against whatever lies round it */
    ALIGN_LENS,   /* likewise, changing the bend */
} AlignMode;

/* Takes up to `steps` steps, of a cell at most. Returns the correlation, from 0 to 1, that is left
 * when the slope of the light is taken out. */
double align(const Scene *scene, const Grid *grid, AlignMode mode, int steps, Pose *pose);

/* By how many cells the edges that photograph and picture share leave a corner free to move. */
double align_slack(const Scene *scene, const Grid *grid, AlignMode mode, const Pose *pose);
