/* What a pattern leaves behind on glass that has since been cleared to white. */
#pragma once

#include "harness/glass/view.h"

/* In L*, if the white is that of a typical panel. */
typedef struct {
    double ghost;   /* where the pattern was white, less where it was black */
    double control; /* the largest such figure for the pattern moved to where it never was */
} Ghost;

/* `pattern` is a chessboard with squares of `side` pixels. */
Ghost ghost_measure(const View *white, const Picture *pattern, int side);
