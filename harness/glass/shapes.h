/* The large light and dark shapes of a photograph, one of which may be the panel. */
#pragma once

#include "harness/glass/scene.h"

typedef enum {
    SHAPE_LIGHT,
    SHAPE_DARK,
    SHAPE_INK, /* all the dark marks on a light shape */
} ShapeKind;

typedef struct {
    ShapeKind kind;
    Quad quad;
    bool is_outline; /* it has four straight sides, and is whole */
    bool is_alone;   /* little else is as light, or as dark */
} Shape;

/* Of Shape. */
GArray *shapes_find(const Scene *scene);
