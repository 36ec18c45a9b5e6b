/* What changed in what was sent: commands and pictures. */
#pragma once

#include "harness/result/result.h"

typedef enum { STEP_ADDED, STEP_DROPPED, STEP_CHANGED } StepChangeKind;

/* It points into the two results. */
typedef struct {
    StepChangeKind kind;
    const WireStep *before, *after; /* the one that there is not is NULL */
    guint position;                 /* the number of the run's step, or of the next one, from 1 */
} StepChange;

typedef struct {
    guint index;
    const Shown *before, *after; /* one is NULL if only the other run has this refresh */
    uint64_t differing_pixels;
    GBytes *difference_png; /* NULL if the two could not be laid over each other */
} PictureChange;

/* Each returns an array of those, for the caller to unref. */
GArray *wire_step_changes(const Wire *before, const Wire *after);
GArray *wire_picture_changes(const Result *before, const Result *after);
