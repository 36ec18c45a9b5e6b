/* How much a channel's habits are those of each line of a panel. */
#pragma once

#include "harness/capture/line_habits.h"

typedef struct {
    uint64_t score; /* 0 for not at all; it ranks channels for one line */
    bool is_sure;
} Likeness;

/* `lines` has the LINE_BIT of each line that some other channel is known to be.
 * `line` is SDA, CS, D/C, RST or BUSY. */
Likeness line_likeness(const Habits *habits, Line line, uint32_t lines);

/* It frames words, and the clock also runs while it is high. */
bool line_may_be_shared_select(const Habits *habits);

bool line_is_i2c_data(const Habits *habits);
