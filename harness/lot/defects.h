/* Spots, lines and bubbles, sorted by size as a datasheet's inspection table asks. */
#pragma once

#include "harness/profile/profile.h"
#include "harness/result/result.h"

typedef enum { DEFECT_SPOT, DEFECT_LINE, DEFECT_BUBBLE, DEFECT_KIND_COUNT } DefectKind;

const char *defect_name(DefectKind kind); /* "spot" */

/* Adds the checks of one cell to `result`. `sizes` is in millimetres: "0.3 0.35", or for lines
 * "3x0.25"; "" is none. The error names the text; the caller adds the place. */
bool defects_judge(DefectKind kind, const char *sizes, const Profile *profile, Result *result,
                   GError **error);

/* The figure "inspection.KIND_SUFFIX", or NULL. */
const Figure *defects_figure(const Profile *profile, DefectKind kind, const char *suffix);
