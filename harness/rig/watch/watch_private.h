/* What the files that make up a watch share. */
#pragma once

#include "harness/rig/stream.h"
#include "harness/rig/watch/lag.h"
#include "harness/rig/watch/lookout.h"
#include "harness/rig/watch/watch.h"

typedef enum { END_NONE, END_COMMAND, END_TIME, END_IDLE, END_UPDATES, END_SIGNAL } End;

typedef struct {
    const WatchOrder *order;
    const RigFile *file;
    Result *result;
    GError *fault;

    Lookout *lookout;
    Stream *stream;
    Sight sight;
    double clock_s; /* the host's, or a virtual bench's */
    Lag lag;
    double late_s;         /* for how long the samples have been behind */
    GError *analyser_loss; /* once it is set, the sight is stale */

    Recorder *recorder; /* or NULL */
    RecorderProgress recorded;
    double recorded_at_s;   /* by the clock: when that last grew */
    double recorder_lead_s; /* roughly by how much its time is ahead of the capture's */

    bool has_started; /* the firmware may run */
    double started_s; /* in the capture's time */
    bool is_command_running;
    int command_status;
    GPid group; /* of the command's processes; 0 once none is left */

    End end;
    double end_s; /* when it came, in the capture's time */
} Watch;

/* step.c */

/* Lets a moment pass, and brings all of the above up to date. Sets `analyser_loss`, but no fault.
 * Fails if a virtual bench has gone. */
bool watch_step(Watch *watch, bool is_brief, GError **error);

/* Fails if an instrument has. */
bool watch_check_instruments(Watch *watch, GError **error);

/* current.c */

bool watch_start_meter(Watch *watch, GError **error);

/* Once the capture is finished. It leaves the recorder stopped. */
void watch_judge_current(Watch *watch);

/* outcome.c */

/* Whether the command ended well, and whether the watch saw what it was to see. */
void watch_judge_outcome(Watch *watch);

/* Makes the result inconclusive, for this reason. */
void watch_add_shortfall(Watch *watch, const char *format, ...) G_GNUC_PRINTF(2, 3);

/* leave.c */

/* Ends the command and switches the supply off, each while the panel is not at work. */
void watch_leave(Watch *watch);
