/* Finding the programs that are built and installed beside this one. */
#pragma once

#include "harness/base/error.h"

/* The folder that EPDHIL_PROGRAMS names, or else the running program's own. The caller frees it. */
char *program_folder(GError **error);

/* The path of `name` in that folder. The caller frees it. NULL if it is not there. */
char *program_find_sibling(const char *name, GError **error);

/* The same for a library, which an installation has in lib/epdhil. */
char *program_find_library(const char *name, GError **error);
