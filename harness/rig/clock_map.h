/* Places a recorder's samples in the capture's time, by edges of MARK or BUSY that both have seen.
 */
#pragma once

#include "harness/base/error.h"
#include "harness/result/result.h"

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

typedef struct {
    const GArray *edges; /* of int64_t: the samples at which BUSY moved */
    double rate_hz;
    double lead_s; /* by how much its time is ahead of the capture's, to within a second */
} BusyRecording;

/* Finds each of the result's BUSY spans in the recording, and fills two empty arrays as a ClockMap
 * needs them, from the capture's start to its end. They stay empty if there is no such span. */
bool clock_map_from_busy(const BusyRecording *recording, const Result *result, GArray *samples,
                         GArray *times, GError **error);
