/* A lot: its runs gathered by serial, the statistics of each check, and the decision.
 *
 *     lot_new(), lot_gather(), perhaps lot_read_readings(), then lot_judge() once. */
#pragma once

#include "harness/base/error.h"
#include "harness/lot/attempt.h"
#include "harness/lot/plan.h"
#include "harness/lot/statistics.h"

typedef struct {
    char *serial;
    GPtrArray *attempts; /* of Attempt, owned: the runs from the oldest, then people's readings */
    /* Set by lot_judge(). */
    guint runs;          /* the attempts that count */
    bool lacks_suite;    /* that of the terms */
    Verdict verdict;     /* pass, fail, inconclusive, or skipped if it has no run that counts */
    GPtrArray *measures; /* of Measure: for each check, the one that counts */
} Unit;

typedef struct {
    const Unit *unit;
    const Measure *measure;
} Sample;

typedef struct {
    Figure figure; /* with the strictest limits that any unit was held to */
    bool limits_differ;
    GArray *samples; /* of Sample: the units on which it was measured */
    guint failed, undecided, warned, outliers;
    const char *skip_note;
    Statistics statistics;
    const Statistics *reference; /* NULL unless the reference lot has values of it too */
    Shift shift;
} LotCheck;

typedef enum { LOT_ACCEPT, LOT_REJECT, LOT_INCOMPLETE } LotDecision;

const char *lot_decision_name(LotDecision decision);
/* Pass, fail or inconclusive. */
Verdict lot_decision_verdict(LotDecision decision);

/* What the lot is held to, beyond what its runs were. Any may be NULL; none is owned. */
typedef struct {
    const char *limits_path; /* lot_gather() judges each run again, with these over its own */
    const GArray *figures;   /* of Figure: no unit passes by looser limits */
    const char *suite;       /* no unit passes without a run of it */
} Terms;

typedef struct Lot {
    char *id;
    const char *panel, *panel_name; /* NULL while there is no run */
    bool simulated;
    Terms terms;           /* set them before lot_gather() */
    GPtrArray *units;      /* of Unit, in the order in which they were first tested */
    GHashTable *by_serial; /* see lot_unit() */
    GPtrArray *unnamed;    /* of Attempt: runs of this lot with no serial */
    GPtrArray *unreadable; /* of char *: errors of results, which may be this lot's */
    GPtrArray *flags;      /* of char *: what a reader must know */
    struct Lot *reference; /* owned, or NULL */

    /* Set by lot_judge(). */
    Plan plan;
    GPtrArray *checks; /* of LotCheck */
    guint passed, failed, inconclusive, untested, retested, rig_faults;
    LotDecision decision;
    char *reason;
} Lot;

/* `reference` names a lot to compare with, or is NULL. */
Lot *lot_new(const char *id, const char *reference);
void lot_free(Lot *lot);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Lot, lot_free)

/* Takes the runs of the lot and of its reference from the NULL-terminated `paths`, which are
 * searched to any depth. Refuses to mix panels, or simulated runs with real ones. Finding no run
 * is not an error. */
bool lot_gather(Lot *lot, const char *const *paths, GError **error);

/* The lot takes `attempt` over. A copy of a run that it has is dropped, and a run that was
 * judged again replaces its original. */
void lot_add(Lot *lot, Attempt *attempt);

/* NULL if the lot has no such unit. */
Unit *lot_unit(const Lot *lot, const char *serial);

/* What a unit is: the first value that its runs gave, or NULL. */
const char *unit_trait(const Unit *unit, Trait trait);

void lot_flag(Lot *lot, const char *format, ...) G_GNUC_PRINTF(2, 3);

/* `ratings` are the profile's, or NULL: their optical and inspection figures are listed as not
 * measured where they were not. Fails if there are more units than the plan's lot holds. */
bool lot_judge(Lot *lot, const Plan *plan, const GArray *ratings, GError **error);

/* NULL if the lot has no such check. */
LotCheck *lot_check(const Lot *lot, const char *id);
