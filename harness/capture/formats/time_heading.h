/* What the heading of a table's column says of time: "Time [usec]", "t/µs", "Время, мс". */
#pragma once

#include <stdbool.h>

typedef enum {
    TIME_UNIT_NONE,
    TIME_UNIT_SECONDS, /* or a fraction of them */
    TIME_UNIT_SAMPLES,
    TIME_UNIT_UNKNOWN, /* there seems to be one */
} TimeUnit;

typedef struct {
    bool names_time;   /* it has a word for time, such as "Timestamp" */
    bool is_bare_unit; /* it is a known unit, and nothing else */
    TimeUnit unit;
    int exponent; /* of ten, for TIME_UNIT_SECONDS */
} TimeHeading;

/* `text` is UTF-8. */
TimeHeading time_heading_parse(const char *text);

/* That field alone, which is far quicker to find. */
bool time_heading_names_time(const char *text);
