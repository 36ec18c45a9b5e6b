/* Follows the bus one step ahead of the capture. It tells what the panel is doing and what has been
 * found so far, and ends the capture just before a refresh that comes too late for it. It goes on
 * after that, so that the supply is not cut in a refresh. Its findings are never the result's. */
#pragma once

#include "harness/capture/line_swaps.h"
#include "harness/profile/profile.h"
#include "harness/result/result.h"

typedef struct Lookout Lookout;

/* The profile must outlive it. */
Lookout *lookout_new(const Profile *profile, const Sampling *sampling);
void lookout_free(Lookout *lookout);

/* As a StreamTap's, whose context is the lookout. */
size_t lookout_admit(void *context, const Change *changes, size_t count);

/* The capture takes no refresh after so many, and none that begins after that time. */
void lookout_limit_updates(Lookout *lookout, uint64_t updates);
void lookout_limit_time(Lookout *lookout, double seconds);

/* Ends the capture, unless it has ended, and returns one past its last sample. */
int64_t lookout_close(Lookout *lookout);

/* Times are the capture's. */
typedef struct {
    double now_s;
    double still_s;     /* since the last word, reset or edge of BUSY */
    double refreshed_s; /* when the last refresh ended; 0 before */
    uint64_t updates;   /* refreshes of the capture that have ended */
    bool is_closed;
    bool is_refreshing, is_working, has_booster_on;
    /* The bus does not tell whether the panel works: its controller is unknown, or BUSY is active
     * for no reason that the capture shows. */
    bool is_unclear;
    bool has_seen_busy_move;
} Sight;

/* `samples` have come so far. */
Sight lookout_look(Lookout *lookout, int64_t samples);

/* Lines on what has happened in the capture since the last call. The caller frees them. */
char *lookout_take_news(Lookout *lookout);

/* Call it once, after lookout_close(). */
LineSwap lookout_swap(Lookout *lookout);
