/* Follows the panel's work through time: which command each BUSY interval belongs to, and the rules
 * on BUSY and the booster. It tells the model when work is over. */
#pragma once

#include "harness/protocol/busy_times.h"
#include "harness/protocol/busy_wake.h"
#include "harness/protocol/partials.h"

typedef enum {
    PHASE_IDLE,
    PHASE_AWAITING_BUSY, /* a command has started work, and BUSY has not answered yet */
    PHASE_BUSY,
    PHASE_OVERDUE,     /* BUSY has outlasted the time that the work may take */
    PHASE_UNEXPLAINED, /* BUSY is active, but from deep sleep, a fault or before the capture */
} Phase;

typedef struct {
    Model *model;
    Findings *findings;
    Spans *spans;
    const Controller *controller;
    double busy_timeout_s;
    bool has_busy_line;
    BusyTimes times;
    BusyWake wake;

    bool busy;
    Phase phase;
    int64_t phase_deadline;
    BusyInterval current;
    /* Work whose BUSY has come back. It is over only at the next command, for that may be a dip. */
    BusyInterval released;
    /* The first command since the one that BUSY has yet to answer; its step is 0 if none. */
    Sent early;
    uint64_t early_step;

    int64_t command_sample;
    Booster booster_before; /* the latest command */
    bool was_off_already;   /* when the work in hand began, as far as the capture shows */
    bool follows_command;   /* the last step is no reset, after which BUSY may come by itself */
    uint64_t busy_spans, stray_busy_spans;
    Place last_refresh;
    Partials partials;
    Place slept; /* the command, while BUSY has yet to go active for it */
    int64_t sleep_deadline;
    int64_t power_deadline; /* the booster should be off by then */
} Activity;

Activity activity_new(const Profile *profile, Model *model, Findings *findings, Spans *spans);

static inline bool activity_is_refreshing(const Activity *activity)
{
    return work_is_refresh(activity->current.work);
}

/* Call it before each event, and at the end. */
void activity_expire(Activity *activity, int64_t now);
static inline void activity_advance(Activity *activity, int64_t now)
{
    if (now > activity->phase_deadline || now > activity->power_deadline ||
        now > activity->wake.deadline || now > activity->sleep_deadline) {
        activity_expire(activity, now);
    }
}

void activity_busy(Activity *activity, bool level, bool initial, int64_t now);

/* A command or a reset, once it is logged and before the model has it. */
void activity_step(Activity *activity, const Sent *sent);

/* The end of a reset pulse. */
void activity_wake(Activity *activity, int64_t now);

/* After the model has had a word or a reset: the work that it started, if any. */
void activity_follow(Activity *activity, Work work, int64_t now);

void activity_finish(Activity *activity, int64_t end_sample);
