/* Places a recorder's samples in the capture's time, by the MARK edges that both have seen. */
#pragma once

#include "harness/base/error.h"

#include <stdint.h>

typedef struct {
    const int64_t *samples; /* of each edge, in the recording */
    const double *times;    /* of the same, in the capture */
    guint count;            /* two or more */
    double rate_hz;         /* the recorder's, as its maker states it */
} ClockMap;

/* Fails unless the two agree on each interval. Whole blocks of lost samples show in no other way,
 * and are ERROR_OVERRUN. */
bool clock_map_check(const ClockMap *map, GError **error);

/* NAN before the first edge and after the last. */
double clock_map_time(const ClockMap *map, double sample);
