/* Finds the run folders in a folder of results, however they were merged into it. */
#pragma once

#include "harness/base/error.h"

/* Their paths from `results`, each once, for the caller to unref. Hidden folders are passed over.
 * What cannot be searched, or is a run without its result, adds a sentence to `warnings`. */
GPtrArray *run_search(const char *results, GPtrArray *warnings, GError **error);
