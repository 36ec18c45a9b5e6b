/* What a lot keeps of one run, or of one row of people's readings. */
#pragma once

#include "harness/result/result.h"

typedef struct {
    Figure figure;
    Verdict verdict; /* a promised check that was skipped is inconclusive here */
    double worst, uncertainty;
    bool is_lower_bound;
    bool was_held_looser; /* by its run, than by the figure here */
    const char *skipped;  /* why, interned; NULL if it was measured */
    const char *seen;     /* interned: the words on a failure that has no value; else NULL */
} Measure;

/* What should be the same throughout a lot, and then what may differ. */
typedef enum {
    TRAIT_PANEL_ID,
    TRAIT_WAVEFORM_VERSION,
    TRAIT_USER_ID,
    TRAIT_OTP_HASH,
    TRAIT_RIG,
    TRAIT_SUITE,
    TRAIT_ANALYSER,
    TRAIT_METER,
    TRAIT_SUPPLY_VOLTAGE,
    TRAIT_COUNT,
} Trait;

const char *trait_key(Trait trait); /* as among a result's facts */
const char *trait_label(Trait trait);

typedef struct {
    char *path; /* the run folder, or the file and line */
    char *serial, *started, *reason;
    const char *panel, *panel_name;  /* interned */
    const char *traits[TRAIT_COUNT]; /* interned, or NULL */
    bool simulated;
    bool by_person;
    bool off_conditions; /* measured away from the datasheet's voltage or temperature */
    bool is_live;        /* a run on a rig, and not a check of a recording */
    guint64 fingerprint; /* of what was measured; 0 if nothing was */
    const char *repeats; /* the serial that has the same recording already, or NULL */
    bool misdriven;      /* see attempt_is_misdriven() */
    Verdict verdict;
    char *judged_again; /* when, in ISO 8601; NULL for a run as it was first judged */
    bool is_judged_now; /* again, under the limits of this report */
    Verdict was;        /* the verdict of the original that it replaces; skipped if none is known */
    double capture_to;
    bool heard;       /* the bus carried at least a word */
    GArray *measures; /* of Measure; empty after a rig fault */
} Attempt;

/* Whether it is a run that says something of its unit. */
bool attempt_counts(const Attempt *attempt);

/* Into a folder of its own, or for this report. */
bool attempt_was_judged_again(const Attempt *attempt);

/* Whether the run failed a check of how the rig drove the panel. None of its failures is then shown
 * to be the panel's, so a lot takes them all for inconclusive. */
bool attempt_is_misdriven(const Result *result);

Attempt *attempt_new(const Result *result, const char *path);
/* `result` holds only a serial and checks. */
Attempt *attempt_of_readings(const Result *result, const char *path);
void attempt_free(void *element);

/* Takes `attempt` over. Copies and judgements of one run leave one entry: the last judgement. */
void attempts_add(GPtrArray *attempts, Attempt *attempt);

/* Lots and serials are compared in this form, which leaves out case and surrounding space. The
 * caller frees it. NULL counts as empty. */
char *lot_name_key(const char *name);
