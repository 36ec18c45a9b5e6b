/* A trace's mean current in even bins, which widen as it goes on. */
#pragma once

#include "harness/current/trace.h"

enum { OUTLINE_BINS = 1 << 16 };

typedef struct {
    double first_at, last_at;
    double step_s; /* from one reading to the next, on average */
    double bin_s;
    int used;
    double sums[OUTLINE_BINS], counts[OUTLINE_BINS]; /* an overload makes its sum infinite */
} Outline;

/* Reads the file through, so it must not be a pipe that is needed again; `purpose` says for what,
 * in that error. Free it with g_free. */
Outline *outline_read(const char *path, const TraceOptions *options, const char *purpose,
                      GError **error);
