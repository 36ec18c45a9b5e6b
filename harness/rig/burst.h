/* A short look at the bus, through one call to the target, by whichever instrument. */
#pragma once

#include "harness/profile/profile.h"
#include "harness/result/measurement.h"
#include "harness/rig/rig_file.h"

typedef struct {
    Sampling sampling;
    GArray *changes; /* of Change */
    int64_t samples;
    Doubts doubts;
} Burst;

void burst_clear(Burst *burst);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Burst, burst_clear)

/* A kind of source puts this first in its own struct. */
typedef struct BurstTaker BurstTaker;
struct BurstTaker {
    Instrument instrument;
    char *description;
    /* Before the call, and after it. `burst` has an empty array. */
    bool (*arm)(BurstTaker *taker, GError **error);
    bool (*take)(BurstTaker *taker, Burst *burst, GError **error);
    void (*close)(BurstTaker *taker);
};

/* The one that the rig names, or else the best that it has. BURST_NONE leaves the stream. */
BurstSource burst_choose(const RigFile *file, const Link *link);

/* BURST_NONE takes its bursts from the analyser's stream. All three must outlive it. */
BurstTaker *burst_taker_open(BurstSource which, const RigFile *file, Link *link,
                             const Profile *profile, GError **error);
void burst_taker_close(BurstTaker *taker);

/* `burst` starts as zeros. */
bool burst_take(BurstTaker *taker, Burst *burst, GError **error);

/* Of burst_scope.c. */
BurstTaker *burst_scope_open(const RigFile *file, Link *link, const Profile *profile,
                             GError **error);
