/* Single sampling plans by attributes. docs/lots.md says where the tables come from. */
#pragma once

#include "harness/base/error.h"

#define PLAN_DEFAULT_AQL 0.4
#define PLAN_CONSUMER_RISK 0.1

typedef enum {
    PLAN_AQL,           /* general level II, normal inspection */
    PLAN_ZERO_FAILURES, /* no failure allowed, and as much protection as the AQL plan */
    PLAN_FIXED_SAMPLE,  /* no failure allowed in a sample of the user's choosing */
} PlanKind;

typedef struct {
    PlanKind kind;
    int size;    /* of the lot */
    double aql;  /* in per cent; NAN for a fixed sample */
    char letter; /* the code letter of the lot's size */
    int n;       /* units to test: never more than the lot */
    int ac, re;  /* accept with up to `ac` failures, reject with `re` */
} Plan;

/* Fails unless `aql` is one of the tables', from 0.01 to 10. */
bool plan_for_aql(Plan *plan, int size, double aql, bool zero_failures, GError **error);
bool plan_for_sample(Plan *plan, int size, int n, GError **error);

/* How often a process with this share of bad units would be accepted (binomial). */
double plan_acceptance(const Plan *plan, double share_bad);
/* Its inverse: the share of bad units that is accepted this often. */
double plan_share_accepted(const Plan *plan, double how_often);

/* "AQL 0.4, level II, code letter H: test 32 of 360, accept with 0 failed, reject with 1". The
 * caller frees it. */
char *plan_describe(const Plan *plan);
