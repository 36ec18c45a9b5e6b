/* The readings just outside one end of a phase, by their distance from it. They would be inside
 * if the trace were out of line, and by how much it may be shows only once the phase is over. */
#pragma once

#include <stdint.h>

enum { FRINGE_BANDS = 64 };

/* Starts as all zeros. Each band is a quarter of an octave wide. */
typedef struct {
    struct {
        double highest_a, sum_a;
        uint64_t count;
    } bands[FRINGE_BANDS];
} Fringe;

void fringe_add(Fringe *fringe, double distance_s, double amperes);

/* Of the readings within this distance, or a little beyond; 0 if there is none. The highest of an
 * overload is infinite, and the mean leaves it out. */
double fringe_highest(const Fringe *fringe, double distance_s);
double fringe_mean(const Fringe *fringe, double distance_s);
