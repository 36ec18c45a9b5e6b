/* A capture of a UC-family panel, and traces of what it drew. */
#pragma once

#include "harness/cli/tests/command.h"

/* The booster comes on 50 ms before the refresh, and is off 20 ms after it. */
enum { REFRESH_FROM_S = 1, REFRESH_TO_S = 11, SLEEP_FROM_S = 14, END_S = 17 };

/* A group's setup and teardown. The state is the capture's path. */
int make_capture(void **state);
int free_capture(void **state);

/* Times are the capture's. */
typedef struct {
    double update_a, standby_a, sleep_a;
    double rate_hz, from_s, to_s;
    double lead_s;                      /* how far the meter's clock is ahead */
    double odd_from_s, odd_to_s, odd_a; /* a stretch that reads otherwise */
    double gap_from_s, gap_to_s;        /* and one with no rows */
    double noise;                       /* as a share of each reading */
    double step_a;                      /* to which the readings are rounded, or 0 */
    double gain;                        /* by which the file is wrong, or 0 */
    int decimals;                       /* that are written, or 0 for six digits */
} Draw;

extern const Draw GOOD;

Draw with_odd(Draw draw, double from_s, double to_s, double amperes);
double drawn_at(const Draw *draw, double at);

/* Returns the path of a CSV file, to free. */
char *draw_save(const Draw *draw);

/* `state` is the group's, or NULL to give no capture. */
Outcome *check(void **state, int status, const char *panel, Draw draw, const char *options);
