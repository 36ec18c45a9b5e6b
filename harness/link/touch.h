/* The calls of a target that is wired to a touch screen. Times are the target's, and wrap. */
#pragma once

#include "harness/link/link.h"

typedef struct {
    uint32_t before_us, after_us;
} LinkTouchTime;

typedef struct {
    LinkTouchTime time;
    bool is_answered; /* or `bytes` are zero */
    bool int_is_high;
    bool int_fell; /* since the last read or reset */
    uint8_t bytes[RPC_MAX_TOUCH_READ];
} LinkTouchRead;

/* Fails, with advice, if this target has no touch screen's lines. */
bool link_touch_check(const Link *link, GError **error);

/* Holds the chip in reset, and with `run` lets it start. `time` is of that. */
bool link_touch_reset(Link *link, bool run, LinkTouchTime *time, GError **error);

/* A chip that does not acknowledge is no error. A stuck bus is one. */
bool link_touch_read(Link *link, uint8_t reg, uint8_t count, LinkTouchRead *read, GError **error);
