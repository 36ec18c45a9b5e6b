/* Whether the traffic, or the level at which BUSY rests, fits another of our controllers better. */
#pragma once

#include "harness/protocol/findings.h"

/* With fewer different commands, any controller may fit. */
enum { FIT_FEWEST_OPCODES = 3 };

typedef struct {
    const Controller *controller;
    bool seen[256];
    bool misfits[CONTROLLER_LIMIT][256];
    uint64_t last_counts[256];
    Place first_misfit;        /* step 0 if there is none */
    uint64_t sent_at_level[2]; /* by whether BUSY was active */
    Place first_sent_busy;
} Fit;

/* A command with all its data. */
void fit_take(Fit *fit, const Sent *sent, Place place);

/* The level of BUSY at a command that was sent neither in a refresh nor in deep sleep. */
void fit_take_level(Fit *fit, bool busy, Place place);

/* How many opcodes were sent; how many of them the controller of that index lacks, or takes at
 * another length. */
int fit_count_opcodes(const Fit *fit);
int fit_count_misfits(const Fit *fit, int index);

void fit_judge(const Fit *fit, Findings *findings);
