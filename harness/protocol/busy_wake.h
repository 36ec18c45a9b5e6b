/* A panel may hold BUSY active for a while after a reset pulse, but it must come back. */
#pragma once

#include "harness/protocol/findings.h"
#include "harness/protocol/spans.h"

/* No datasheet gives a figure, and drivers first look at BUSY after 0.2 to 1 ms. */
#define BUSY_ANSWER_S 0.1
/* For a reset, a power on or a power off. The slowest that drivers report takes 0.16 s. */
#define BUSY_LONGEST_CHORE_S 5.0

typedef struct {
    Findings *findings;
    const Spans *spans;
    Place released; /* the end of the pulse */
    int64_t idle_since;
    int64_t deadline; /* NEVER once the panel has woken, or has other work */
} BusyWake;

void busy_wake_start(BusyWake *wake, int64_t now);
void busy_wake_take_level(BusyWake *wake, bool busy, int64_t now);
void busy_wake_expire(BusyWake *wake, bool busy, int64_t now);

static inline void busy_wake_stop(BusyWake *wake)
{
    wake->deadline = NEVER;
}
