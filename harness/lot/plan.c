#include "harness/lot/plan.h"

#include <gsl/gsl_cdf.h>
#include <math.h>

static const double aqls[] = {0.01, 0.015, 0.025, 0.04, 0.065, 0.1, 0.15, 0.25,
                              0.4,  0.65,  1,     1.5,  2.5,   4,   6.5,  10};

static const struct {
    char letter;
    int largest_lot; /* at level II */
    int n;
} rows[] = {{'A', 8, 2},        {'B', 15, 3},       {'C', 25, 5},          {'D', 50, 8},
            {'E', 90, 13},      {'F', 150, 20},     {'G', 280, 32},        {'H', 500, 50},
            {'J', 1200, 80},    {'K', 3200, 125},   {'L', 10000, 200},     {'M', 35000, 315},
            {'N', 150000, 500}, {'P', 500000, 800}, {'Q', G_MAXINT, 1250}, {'R', G_MAXINT, 2000}};

/* The table of plans is constant along each diagonal, row + column. From the one that allows no
 * failure they run: an arrow up, an arrow down, and then these acceptance numbers. */
static const int acceptance_numbers[] = {1, 2, 3, 5, 7, 10, 14, 21};
enum {
    ZERO_DIAGONAL = 14,
    ARROW_UP,
    FIRST_DIAGONAL = ARROW_UP + 2,
    LAST_DIAGONAL = FIRST_DIAGONAL + G_N_ELEMENTS(acceptance_numbers) - 1,
};

static bool check_size(int size, GError **error)
{
    return size >= 1 || error_set(error, ERROR_INPUT, "a lot's size must be 1 or more");
}

static int row_of(int size)
{
    int row = 0;
    while (size > rows[row].largest_lot) {
        row++;
    }
    return row;
}

static int column_of(double aql, GError **error)
{
    g_autoptr(GString) list = g_string_new(NULL);
    for (int column = 0; column < (int)G_N_ELEMENTS(aqls); column++) {
        if (fabs(aql - aqls[column]) < 1e-9) {
            return column;
        }
        g_string_append_printf(list, "%s%g", column ? ", " : "", aqls[column]);
    }
    error_set(error, ERROR_INPUT, "there is no plan for AQL %g: choose from %s", aql, list->str);
    return -1;
}

bool plan_for_aql(Plan *plan, int size, double aql, bool zero_failures, GError **error)
{
    int column = column_of(aql, error);
    if (column < 0 || !check_size(size, error)) {
        return false;
    }
    int row = row_of(size);
    *plan = (Plan){zero_failures ? PLAN_ZERO_FAILURES : PLAN_AQL, size, aql, rows[row].letter,
                   .n = rows[row].n};
    int diagonal = row + column;
    if (diagonal == ARROW_UP && row > 0) {
        plan->n = zero_failures ? plan->n : rows[row - 1].n;
    } else if (diagonal <= ZERO_DIAGONAL) {
        plan->n = rows[ZERO_DIAGONAL - column].n;
    } else {
        diagonal = CLAMP(diagonal, FIRST_DIAGONAL, LAST_DIAGONAL);
        plan->n = rows[diagonal - column].n;
        plan->ac = acceptance_numbers[diagonal - FIRST_DIAGONAL];
    }
    if (zero_failures && plan->ac > 0) {
        plan->n = (int)ceil(log(PLAN_CONSUMER_RISK) /
                            log1p(-plan_share_accepted(plan, PLAN_CONSUMER_RISK)));
        plan->ac = 0;
    }
    plan->n = MIN(plan->n, size);
    plan->re = plan->ac + 1;
    return true;
}

bool plan_for_sample(Plan *plan, int size, int n, GError **error)
{
    if (!check_size(size, error)) {
        return false;
    }
    *plan = (Plan){PLAN_FIXED_SAMPLE, size, NAN, rows[row_of(size)].letter, n, 0, 1};
    return (n >= 1 && n <= size) ||
           error_set(error, ERROR_INPUT, "the sample must be from 1 to the lot's size, %d", size);
}

double plan_acceptance(const Plan *plan, double share_bad)
{
    return gsl_cdf_binomial_P(plan->ac, share_bad, plan->n);
}

double plan_share_accepted(const Plan *plan, double how_often)
{
    double low = 0;
    double high = 1;
    while (high - low > 1e-12) {
        double middle = (low + high) / 2;
        *(plan_acceptance(plan, middle) > how_often ? &low : &high) = middle;
    }
    return high;
}

char *plan_describe(const Plan *plan)
{
    GString *out = g_string_new("A fixed sample");
    if (plan->kind != PLAN_FIXED_SAMPLE) {
        g_string_printf(out, "%sAQL %g, level II, code letter %c",
                        plan->kind == PLAN_ZERO_FAILURES ? "Zero failures for " : "", plan->aql,
                        plan->letter);
    }
    g_string_append_printf(out, ": test %d of %d, accept with %d failed, reject with %d", plan->n,
                           plan->size, plan->ac, plan->re);
    return g_string_free(out, FALSE);
}
