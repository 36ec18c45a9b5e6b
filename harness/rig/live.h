/* A live capture: the analyser's stream, saved, analysed and checked against the target. */
#pragma once

#include "harness/profile/profile.h"
#include "harness/result/result.h"
#include "harness/rig/cross_check.h"
#include "harness/rig/rig_file.h"

typedef struct Live Live;

/* Returns once the analyser has shown a first MARK edge. `capture_path` may be NULL, to save
 * nothing. Until live_finish(), another thread adds to the result: leave all but its facts
 * alone. All four must outlive it. */
Live *live_start(const RigFile *file, Link *link, const Profile *profile, const char *capture_path,
                 Result *result, GError **error);
void live_free(Live *live);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Live, live_free)

typedef struct {
    guint number;
    double target_s; /* by the target's clock */
    bool busy_high;  /* as the target read it */
} Mark;

/* Has the target toggle MARK, and fails if the capture has gone wrong so far. */
bool live_mark(Live *live, MarkInterval before, Mark *mark, GError **error);

void live_expect_picture(Live *live, const char *name, const Picture *picture);

/* Waits for the last samples, and stops. Fails unless the capture shows all that the target did. */
bool live_conclude(Live *live, GError **error);

/* Stops, if that is still to do, and settles the result and the saved capture. Call it once. */
bool live_finish(Live *live, GError **error);

/* How many the target has made, its own included. */
guint live_mark_count(const Live *live);

/* In the capture's time; NAN if the capture ended before that mark. */
double live_mark_time(const Live *live, guint number);
