/* Puts what a photograph showed into a result. */
#pragma once

#include "harness/glass/glass.h"

#define GLASS_MATCH "glass.match"

typedef struct {
    const char *name; /* of the picture */
    const Picture *picture;
    GBytes *file;
    const Photo *photo; /* decoded from it */
    double at;          /* in the capture's time, or NAN */
} Shot;

/* Lists glass.match, if the result does not yet. */
Check *sight_check(Result *result);

/* Judges glass.match on one more photograph, and keeps its pictures for the report. */
void sight_record(Result *result, const Shot *shot, const GlassAnswer *answer);
