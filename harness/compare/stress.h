/* What a reliability row showed. docs/stress.md gives the rules. */
#pragma once

#include "harness/compare/comparison.h"
#include "harness/profile/reliability.h"
#include "harness/result/cycle.h"

typedef enum {
    STRESS_BEGUN,        /* the first measurement is over, and the stress may start */
    STRESS_WAITING,      /* a reading that is not, or not yet, the row's */
    STRESS_HELD,         /* a stretch of time with the row's conditions at both ends */
    STRESS_OVERSTRESSED, /* a reading far beyond the row */
    STRESS_RESUMED,
    STRESS_APPLIED, /* by the operator's word */
    STRESS_MEASURED,
} StressEvent;

/* As the log names them, and then NULL. */
extern const char *const stress_event_names[];

/* A line of the log. Conditions are NAN where none was asked or read. */
typedef struct {
    int64_t time_s; /* since 1970, by the host's clock */
    StressEvent event;
    double passed_s;  /* at the rig, since the line before */
    double counted_s; /* towards the row's duration */
    double refreshes;
    double wanted_c, wanted_rh, read_c, read_rh;
} StressEntry;

/* The sums of a log. */
typedef struct {
    double counted_s, refreshes;
    double unread_c_s, unread_rh_s; /* counted, although nothing showed that condition */
    guint events[STRESS_MEASURED + 1];
    int64_t begun_s;
} StressTally;

void stress_tally_add(StressTally *tally, const StressEntry *entry);

/* It owns nothing. The last four are NULL until there is one. */
typedef struct {
    const ReliabilityRow *row;
    double planned_s; /* the row's duration, or less */
    bool is_by_hand;
    const GArray *entries; /* of StressEntry */
    StressTally tally;
    const GArray *cycles; /* the refreshes that were measured */
    const Result *before, *after;
    const Comparison *comparison;
    const char *error; /* what stopped it */
} StressEvidence;

typedef struct {
    Verdict verdict;
    char *reason;
    bool is_finished; /* resuming would add nothing */
    bool is_glass_seen;
    GPtrArray *notes; /* of char * */
} StressOutcome;

StressOutcome *stress_judge(const StressEvidence *evidence);
void stress_outcome_free(StressOutcome *outcome);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(StressOutcome, stress_outcome_free)

/* Whether `counted_s` reaches `due_s`, but for the rounding of sums. NAN is always reached. */
static inline bool stress_has_reached(double counted_s, double due_s)
{
    return !(counted_s < due_s - 1e-3);
}
