/* Times that a table gives by the calendar or the clock. */
#pragma once

#include <stdbool.h>
#include <stdint.h>

typedef enum {
    MOMENT_NONE,
    MOMENT_DATE,  /* ISO 8601, counted from 1970; one with no zone is taken as UTC */
    MOMENT_CLOCK, /* "09:30:00", "9:30:00.125 PM" or "03/04/2024 09:30:00", counted from midnight */
} MomentKind;

MomentKind moment_parse(const char *cell, int64_t *microseconds);
