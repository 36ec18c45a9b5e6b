/* The serials that `lot run` is given. */
#pragma once

#include "harness/base/error.h"

/* Fails on text that no label carries. */
bool serial_check(const char *serial, GError **error);

/* Reads one serial a line, or a table with a `serial` column; if that has a `lot` column, the rows
 * of other lots are left out. The caller frees the list, which is not empty. */
char **serial_list_load(const char *path, const char *lot, GError **error);
