/* Counts the partial refreshes between two full ones. */
#pragma once

#include "harness/protocol/findings.h"

typedef struct {
    uint64_t count;
    Place last;
} PartialRow;

/* Set the first two, and leave the rest zero. */
typedef struct {
    Findings *findings;
    const Sampling *sampling;
    PartialRow first; /* before the first full refresh */
    PartialRow latest;
    bool has_seen_full, has_seen_whole_row;
} Partials;

void partials_count(Partials *partials, bool is_partial, Place place);
void partials_finish(Partials *partials);
