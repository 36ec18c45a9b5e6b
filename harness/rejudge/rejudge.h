/* Gives a finished result other house limits, and has the judge go over its stored measurements.
 * docs/history.md has the rules. */
#pragma once

#include "harness/base/error.h"
#include "harness/result/result.h"

/* The file takes the place of the run's house limits. Changes `result` in place, with a note of
 * what changed, and leaves it as it was after a failure. It must have been loaded whole. */
bool rejudge(Result *result, const char *limits_path, GError **error);

/* The same, but the run's house limits stay where the file gives none. Tells whether any changed.
 */
bool rejudge_over_own(Result *result, const char *limits_path, bool *is_changed, GError **error);
