/* Drives a panel with chosen edges, sees whether it still works, and measures what the target
 * really made. The limits suite and shmoo are both series of these. The glass stays as it is. */
#pragma once

#include "harness/rig/burst.h"
#include "harness/rig/lab.h"
#include "suites/stimulus.h"

typedef struct Trial Trial;

typedef struct {
    /* Commands go out with the pixels' edges too, which could program the OTP. */
    bool commands_too;
    /* Gets bursts of the driver's own frames for its bus timing; or NULL. */
    Result *timing_result;
} TrialOptions;

/* Powers and identifies the panel, and checks the instruments against each other at the rig's own
 * timing. Without that, a bad probe would pass for a bus that is too fast to follow. The
 * instruments' facts go to `record`. */
Trial *trial_start(Lab *lab, const Profile *profile, TrialOptions options, Result *record,
                   GError **error);

/* Puts the panel to sleep at a safe pace, and frees the trial. */
bool trial_end(Trial *trial, GError **error);

/* How a write is shown to have arrived. */
typedef enum {
    PROOF_NONE,
    PROOF_RAM,
    PROOF_DATA_FLAG, /* the right number of words, whatever their bits */
} Proof;

Proof trial_proof(const Trial *trial);
Instrument trial_instrument(const Trial *trial);
bool trial_sets_edges(const Trial *trial);

/* That of its instrument, in nanoseconds. */
double trial_guard_band_ns(const Trial *trial);

typedef struct {
    unsigned wrong, answers;
    uint32_t clock_hz; /* what the target says that it made, of pixels */
    bool is_shown;     /* the burst holds the right words; otherwise the rest means nothing */
    Sampling sampling;
    /* In samples, or -1. The clock's is of the seven periods of a word. */
    int64_t usual[STIMULUS_TIMINGS], shortest[STIMULUS_TIMINGS];
} Observation;

/* A stimulus for reads needs a target that sets edges. */
bool trial_run(Trial *trial, const Stimulus *stimulus, Observation *seen, GError **error);

/* Whether the data flag stays clear when a frame lacks a word. */
bool trial_check_flag(Trial *trial, bool *counts_words, GError **error);

/* The usual length of one time, in the unit of its check. Its value is NAN if it was not seen. */
Measurement trial_measurement(const Trial *trial, const Observation *seen, Timing timing);

/* Whether a wrong answer is the panel's: the right words were on the wire, inside every limit. */
bool trial_was_fair(const Trial *trial, const Stimulus *stimulus, const Observation *seen);
