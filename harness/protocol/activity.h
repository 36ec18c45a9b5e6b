/* Follows the panel's work through time: the rules on BUSY and the booster, and the durations.
 * It tells the model when work is over. */
#pragma once

#include "harness/controllers/model.h"
#include "harness/protocol/findings.h"
#include "harness/protocol/spans.h"

typedef enum {
    PHASE_IDLE,
    PHASE_AWAITING_BUSY, /* a command has started work, and BUSY has not answered yet */
    PHASE_BUSY,
    PHASE_OVERDUE,     /* BUSY has outlasted the profile's timeout */
    PHASE_UNEXPLAINED, /* BUSY is active, but from deep sleep, a fault or before the capture */
} Phase;

typedef struct {
    Model *model;
    Findings *findings;
    Spans *spans;
    const Controller *controller;
    double busy_timeout_s;
    bool has_busy_line;

    bool busy;
    int64_t busy_since;
    Phase phase;
    Work work;       /* WORK_NONE in PHASE_BUSY: no command explains it, as after a reset */
    Place started;   /* by this command */
    bool measurable; /* the BUSY span is this work's alone */
    int64_t phase_deadline;

    int64_t command_sample;
    bool follows_command; /* the last step is no reset, after which BUSY may come by itself */
    uint64_t busy_spans, stray_busy_spans;
    Place last_refresh;
    int64_t power_deadline; /* the booster should be off by then */
} Activity;

Activity activity_new(const Profile *profile, Model *model, Findings *findings, Spans *spans);

bool activity_is_refresh(Work work);

/* Call it before each event, and at the end. */
void activity_expire(Activity *activity, int64_t now);
static inline void activity_advance(Activity *activity, int64_t now)
{
    if (now > activity->phase_deadline || now > activity->power_deadline) {
        activity_expire(activity, now);
    }
}

void activity_busy(Activity *activity, bool level, bool initial, int64_t now);

/* A command or a reset, once it is logged and before the model has it. */
void activity_step(Activity *activity, const Sent *sent);

/* After the model has had a word or a reset: the work that it started, if any. */
void activity_follow(Activity *activity, Work work, int64_t now);

void activity_finish(Activity *activity, int64_t end_sample);
