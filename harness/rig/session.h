/* One run of a procedure on a rig, from connecting to leaving the panel asleep. */
#pragma once

#include "harness/result/result.h"
#include "harness/rig/lab.h"
#include "harness/rig/rig.h"

/* Either function may be NULL. */
typedef struct {
    void (*step)(void *context, const char *name);
    /* Often, during a long wait. `expected_s` is NAN if it is not known. */
    void (*waiting)(void *context, double elapsed_s, double expected_s);
    void *context;
} Progress;

typedef struct {
    Lab *lab;
    const Profile *profile;
    void (*procedure)(Rig *rig);
    const char *capture_path; /* NULL saves no capture */
    Progress progress;
    const char *readings_path; /* for a recorded current; NULL saves none */
    const void *context;       /* for the procedure: see rig_context() */
    bool leaves_camera;        /* unused, if the rig has one */
} Session;

typedef struct {
    bool has_overrun;
    GPtrArray
        *failed; /* gets the ids of the checks that had failed, even if an error withdraws that */
} SessionEnd;

/* Fills a blank result. A rig fault or a signal becomes its error; what was measured stays.
 * `end` may be NULL. */
void session_run(const Session *session, Result *result, SessionEnd *end);

/* The same, but starts again after an instrument's overrun, as often as the rig allows. Each try
 * takes a result from `make_blank`. The last is returned, and tells of the others. */
Result *session_run_with_repeats(const Session *session, Result *(*make_blank)(const void *context),
                                 const void *context);

/* Adds the facts of the board and the bus, as session_run() does. */
void session_record_target(const Lab *lab, const Link *link, const LinkClocks *clocks,
                           Result *result);
