/* Reads the files of a run folder, which may come from anywhere, within bounds. */
#pragma once

#include <jansson.h>

#include "harness/base/error.h"

/* Refuses pipes, devices and huge files before opening them. */
GBytes *stored_file_read(const char *path, GError **error);

/* Refuses one that would take too much memory before parsing it. The lists under the keys in
 * `left_out`, which ends with NULL or is NULL, come out empty. */
json_t *stored_file_json(const char *path, const char *const *left_out, GError **error);
