/* The picture that a photograph should show, made ready to be looked for. */
#pragma once

#include "harness/base/picture.h"
#include "harness/glass/photo.h"
#include "harness/glass/plane.h"

enum { TARGET_LEVELS = 10, TARGET_MARGIN = 2, TARGET_SHORTEST_SIDE = 16 };

/* The picture in square cells, with TARGET_MARGIN more of them all round. */
typedef struct {
    int side;       /* of a cell, in panel pixels */
    Plane *tone;    /* 0 outside the picture */
    Plane *outside; /* the share of each cell that is */
    bool has_detail;
} Grid;

typedef struct {
    const Picture *picture; /* COLOUR_UNKNOWN is a grey */
    Plane *tone;            /* luminance, where white is 1 */
    int counts[COLOUR_COUNT];
    Grid grids[TARGET_LEVELS]; /* from fine to coarse */
    int levels;
    int searched; /* the finest that a search can afford; those before it only polish its result */
} Target;

/* As a share of white's; typical of the datasheets. */
extern const float usual_tones[COLOUR_COUNT];

/* `picture` must outlive it. `greys` is the file that it was read from, or NULL. */
Target *target_new(const Picture *picture, const Photo *greys);
void target_free(Target *target);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Target, target_free)

bool target_is_plain(const Target *target);

/* Whether it looks the same upside down, or in a mirror. */
bool target_is_symmetric(const Target *target);
