/* The words and intervals of a burst, and how they bear on a result. */
#pragma once

#include "harness/analysis/bus.h"
#include "harness/rig/burst.h"

typedef struct {
    const Burst *burst;
    GArray *words; /* of BusEvent */
    Bus *bus;
} DecodedBurst;

/* What follows `after_sample`, which is -1 for all. With no controller, every word is a written
 * one. */
void burst_decode(const Burst *burst, int64_t after_sample, const Controller *controller,
                  DecodedBurst *decoded);
void decoded_burst_clear(DecodedBurst *decoded);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(DecodedBurst, decoded_burst_clear)

/* Fails unless a burst shows the first words of the analyser's look at the same call, and takes as
 * long over them. That checks its probes, its freshness and its clock. */
bool burst_cross_check(const DecodedBurst *fast, const DecodedBurst *streamed,
                       const char *description, GError **error);

/* Adds the shortest and longest of each interval to the checks that the capture has measured. */
void burst_add_timing(const DecodedBurst *decoded, Instrument instrument, Result *result);

/* Judges those checks again. A burst decides what the capture could not, unless that shows worse.
 */
void burst_settle_timing(Result *result);
