/* Judges the user's own firmware live: no stub, no MARK line, and nothing sent to the panel.
 * docs/watch.md describes it. */
#pragma once

#include "harness/rig/lab.h"

/* The first of these to come ends the watch, and so does a signal. */
typedef struct {
    const char *command; /* or NULL */
    double length_s;     /* or INFINITY */
    double idle_s;       /* of a still bus; or INFINITY */
    uint64_t updates;    /* or 0 */
} WatchEnds;

typedef struct {
    Lab *lab; /* opened with RIG_FILE_NO_STUB */
    const Profile *profile;
    WatchEnds ends;
    const char *capture_path, *readings_path;
} WatchOrder;

/* Fills a blank result, and prints what happens on standard error. A rig fault becomes the result's
 * error. It returns with the command ended, and with a supply that it switched on off again. */
void watch_run(const WatchOrder *order, Result *result);
