/* Tells a host that drives the lines of an unpowered panel from lines that follow the supply. */
#pragma once

#include <stdbool.h>

#include "harness/base/changes.h"

typedef struct {
    int64_t held, shortest_period; /* in samples */
    uint32_t high;                 /* the host's lines that are high while VDD is low */
    int64_t high_since[LINE_BUSY]; /* of each of those */
    int64_t last_rise, period;     /* of the clock */
    int steady_periods;            /* in a row */
    int64_t clocked_at;            /* when they first made a word; INT64_MAX before */
} UnpoweredDrive;

UnpoweredDrive unpowered_drive_new(const Sampling *sampling);

/* A change with `has_supply` forgets all before it. */
void unpowered_drive_take(UnpoweredDrive *drive, Change change, bool has_supply);

/* The sample that shows a drive, if the lines stay as they are. INT64_MAX if none will. */
int64_t unpowered_drive_shown_at(const UnpoweredDrive *drive);
