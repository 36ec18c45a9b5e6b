/* What the files of a Trial share. */
#pragma once

#include "harness/rig/burst_decoding.h"
#include "suites/trial.h"

enum { TRIAL_ROW_BYTES = 8, TRIAL_ROWS = 8, TRIAL_BYTES = TRIAL_ROW_BYTES * TRIAL_ROWS };

struct Trial {
    const RigFile *file;
    const Profile *profile;
    Link *link;
    TrialOptions options;
    uint32_t capabilities;
    BurstTaker *taker;
    double guard_band_ns;
    GRand *random;
    uint8_t pixels[TRIAL_BYTES];
};

bool trial_can(const Trial *trial, uint32_t capabilities);

/* The window that these rows of the pixels fill. */
struct rpc_window trial_window(const Trial *trial, int first_row, int rows);
void trial_draw_pixels(Trial *trial);

/* Resets and sets the panel up, and leaves its booster off. */
bool trial_start_afresh(Trial *trial, GError **error);
