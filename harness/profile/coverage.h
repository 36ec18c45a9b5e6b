/* What checks each figure of a profile. */
#pragma once

#include "harness/profile/profile.h"

typedef enum {
    COVERAGE_NONE,
    COVERAGE_OBEYED,   /* the rig keeps to it; nothing tests it */
    COVERAGE_MEASURED, /* reported, with no verdict */
    COVERAGE_JUDGED,
} CoverageKind;

typedef struct {
    CoverageKind kind;
    const char *suite;      /* or the command; NULL for the first two kinds */
    const char *instrument; /* likewise */
    const char *check;      /* the id under which a run reports it, or NULL */
} Coverage;

Coverage coverage_of(const Profile *profile, const Figure *figure);

/* "power, meter", "timing, analyser (not judged)" or "none". The caller frees it. */
char *coverage_text(Coverage coverage);
