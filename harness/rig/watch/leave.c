/* A command's signal handler may reset the panel, and a cut supply leaves charge on the glass. So
 * both wait until the panel is not at work. */
#include <signal.h>
#include <stdio.h>

#include "harness/analysis/power.h"
#include "harness/base/process.h"
#include "harness/rig/watch/watch_private.h"

/* For a command to clear the glass and end. */
static const double COMMAND_GRACE_S = 5;
/* Over which the current must be a resting one, when the bus cannot be seen. */
static const double RESTING_S = 0.1;

typedef struct {
    Watch *watch;
    RecorderProgress before; /* at the last verdict on the current */
    bool has_told;
} Leaving;

static bool current_rests(Leaving *leaving)
{
    const RecorderProgress *now = &leaving->watch->recorded;
    int64_t samples = now->samples - leaving->before.samples;
    if ((double)samples < RESTING_S * RECORDER_RATE_HZ) {
        return false;
    }
    double mean_a = (now->sum_a - leaving->before.sum_a) / (double)samples;
    leaving->before = *now;
    return mean_a < POWER_LEAST_REFRESH_A;
}

static bool is_shown_idle(Leaving *leaving)
{
    const Watch *watch = leaving->watch;
    const Profile *profile = watch->order->profile;
    if (watch->analyser_loss) {
        return current_rests(leaving);
    }
    if (!watch->sight.is_unclear) {
        return !watch->sight.is_working && !lag_is_behind(&watch->lag);
    }
    return watch->sight.still_s > profile->busy_timeout_s || current_rests(leaving);
}

/* False if the longest that a refresh may take has passed without that being shown. */
static bool await_idle(Leaving *leaving)
{
    Watch *watch = leaving->watch;
    double patience_s = watch->order->profile->busy_timeout_s;
    double until_s = watch->clock_s + patience_s;
    leaving->before = watch->recorded;
    while (!is_shown_idle(leaving)) {
        if (!leaving->has_told) {
            fprintf(stderr, "Waiting until the panel is not refreshing, for up to %g s.\n",
                    patience_s);
            leaving->has_told = true;
        }
        if (watch->clock_s > until_s || !watch_step(watch, true, NULL)) {
            return false;
        }
    }
    return true;
}

static void end_command(Leaving *leaving)
{
    Watch *watch = leaving->watch;
    await_idle(leaving);
    if (watch->group) {
        kill(-watch->group, SIGTERM);
    }
    double until_s = watch->clock_s + COMMAND_GRACE_S;
    while (watch->group && watch->clock_s < until_s && watch_step(watch, true, NULL)) {
    }
    if (watch->group) {
        await_idle(leaving);
    }
    if (watch->group) {
        kill(-watch->group, SIGKILL);
    }
    if (watch->is_command_running) {
        process_reap(watch->group, 0);
        watch->is_command_running = false;
    }
    watch->group = 0;
}

static void switch_off(Leaving *leaving)
{
    Watch *watch = leaving->watch;
    bool is_idle = await_idle(leaving);
    lab_leave(watch->order->lab, watch->result);
    if (!is_idle) {
        result_add_note(watch->result,
                        "The supply was switched off without a sign that the panel was idle, after "
                        "%g s of waiting for one.",
                        watch->order->profile->busy_timeout_s);
    }
}

void watch_leave(Watch *watch)
{
    Leaving leaving = {.watch = watch};
    /* The PPK2 limits the current only while it records. */
    if (watch->recorder) {
        recorder_start(watch->recorder, NULL);
        watch->recorded = (RecorderProgress){0};
    }
    /* Judging the current has taken time. */
    watch_step(watch, true, NULL);
    if (watch->group) {
        end_command(&leaving);
    }
    if (lab_is_powering(watch->order->lab)) {
        switch_off(&leaving);
    }
}
