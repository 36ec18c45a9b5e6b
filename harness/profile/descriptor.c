#include "harness/profile/descriptor.h"

#include <glib.h>

const char *const group_names[] = {
    "recording", "write",      "read",   "limit", "refresh",  "power", "level",  "rail",
    "protocol",  "picture",    "glass",  "panel", "selftest", "touch", "supply", "temperature",
    "optical",   "inspection", "rating", "own",   "other",    NULL};
G_STATIC_ASSERT(G_N_ELEMENTS(group_names) == GROUP_COUNT + 1);

const char *const severity_names[] = {"fail", "warn", "info", NULL};
const char *const blame_names[] = {"panel", "driver", "rig", NULL};
