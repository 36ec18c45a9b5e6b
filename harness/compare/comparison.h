/* What got worse between a baseline and a run. docs/regression.md gives the rules. */
#pragma once

#include "harness/compare/movement.h"
#include "harness/compare/tolerances.h"
#include "harness/compare/wire_changes.h"

/* In falling order of concern. */
typedef enum {
    TREND_REGRESSED,
    TREND_IMPROVED,
    TREND_NEW, /* measured now, and not in the baseline */
    TREND_UNCHANGED,
    TREND_SKIPPED, /* measured in neither, or the runs are not comparable */
    TREND_COUNT,
} Trend;

const char *trend_name(Trend trend);

typedef struct {
    const Figure *figure;
    const Check *before, *after; /* one may be NULL */
    Trend trend;
    char *reason; /* "" if there is nothing to say */
    Movement mean, worst;
    Tolerance tolerance;
} CheckChange;

typedef struct {
    const Result *baseline, *run;
    Verdict verdict; /* pass, fail for a regression, inconclusive or error */
    char *reason;
    bool comparable;
    GPtrArray *notes; /* of char * */
    GArray *checks;   /* of CheckChange, by trend and then in the run's order */
    guint counts[TREND_COUNT];
    bool wire_compared;
    GArray *steps;    /* of StepChange */
    GArray *pictures; /* of PictureChange */
} Comparison;

/* The two results must outlive it. `tolerances` may be NULL. */
Comparison *comparison_new(const Result *baseline, const Result *run, const Tolerances *tolerances);
void comparison_free(Comparison *comparison);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Comparison, comparison_free)

static inline const CheckChange *comparison_check_at(const Comparison *comparison, guint index)
{
    return &g_array_index(comparison->checks, CheckChange, index);
}
