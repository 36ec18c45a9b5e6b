#include "harness/result/cycle.h"

#include <math.h>

const char *const cycle_check_ids[CYCLE_MEASURES] = {"refresh.full", "power.update_mean",
                                                     "power.update_charge", "power.deep_sleep"};

static void clear_cycle(void *element)
{
    Cycle *cycle = element;
    g_free(cycle->reason);
    g_clear_pointer(&cycle->own, g_array_unref);
}

GArray *cycles_new(void)
{
    GArray *cycles = g_array_new(FALSE, FALSE, sizeof(Cycle));
    g_array_set_clear_func(cycles, clear_cycle);
    return cycles;
}

Cycle cycle_of(const Result *result)
{
    Cycle cycle = {.elapsed_s = NAN, .chamber_c = NAN, .sensor_c = NAN, .colour = COLOUR_UNKNOWN};
    g_strlcpy(cycle.started, result->started, sizeof cycle.started);
    cycle.verdict = result_verdict(result, &cycle.reason);
    if (cycle.verdict == VERDICT_PASS) {
        g_clear_pointer(&cycle.reason, g_free);
    }
    cycle.sensor_c = result->temperature_c;
    for (int i = 0; i < CYCLE_MEASURES; i++) {
        const Check *check = result_check(result, cycle_check_ids[i]);
        cycle.values[i] = check && !result->error && isfinite(check->mean) ? check->mean : NAN;
    }
    for (guint i = 0; i < result->checks->len && !result->error; i++) {
        const Check *check = result->checks->pdata[i];
        if (check->figure.group == GROUP_OWN && isfinite(check->mean)) {
            cycle_add_own(&cycle, &check->figure, check->mean);
        }
    }
    return cycle;
}

void cycle_add_own(Cycle *cycle, const Figure *figure, double value)
{
    OwnValue own = {*figure, value};
    cycle->own = cycle->own ? cycle->own : g_array_new(FALSE, FALSE, sizeof own);
    g_array_append_val(cycle->own, own);
}

double cycle_value(const Cycle *cycle, const Figure *figure)
{
    for (int i = 0; i < CYCLE_MEASURES; i++) {
        if (g_str_equal(figure->id, cycle_check_ids[i])) {
            return cycle->values[i];
        }
    }
    for (guint i = 0; cycle->own && i < cycle->own->len; i++) {
        const OwnValue *own = &g_array_index(cycle->own, OwnValue, i);
        if (own->figure.id == figure->id) {
            return own->value;
        }
    }
    return NAN;
}

/* The later one wins, since a cycle that was read from a table has no title and no limits. */
static void list_figure(GArray *figures, const Figure *figure)
{
    guint place = 0;
    while (place < figures->len && g_array_index(figures, Figure, place).id != figure->id) {
        place++;
    }
    g_array_set_size(figures, MAX(figures->len, place + 1));
    g_array_index(figures, Figure, place) = *figure;
}

GArray *cycles_figures(const GArray *cycles, const Result *record)
{
    GArray *figures = g_array_new(FALSE, FALSE, sizeof(Figure));
    for (int i = 0; record && i < CYCLE_MEASURES; i++) {
        const Check *check = result_check(record, cycle_check_ids[i]);
        if (check) {
            list_figure(figures, &check->figure);
        }
    }
    for (guint i = 0; i < cycles->len; i++) {
        const GArray *own = g_array_index(cycles, Cycle, i).own;
        for (guint j = 0; own && j < own->len; j++) {
            list_figure(figures, &g_array_index(own, OwnValue, j).figure);
        }
    }
    return figures;
}

double cycles_elapsed_s(const GArray *cycles)
{
    return cycles->len ? g_array_index(cycles, Cycle, cycles->len - 1).elapsed_s : 0;
}

guint cycles_count(const GArray *cycles, Verdict verdict)
{
    guint count = 0;
    for (guint i = 0; i < cycles->len; i++) {
        count += g_array_index(cycles, Cycle, i).verdict == verdict;
    }
    return count;
}

Verdict cycles_verdict(const GArray *cycles)
{
    Verdict worst = VERDICT_SKIPPED;
    for (guint i = 0; i < cycles->len; i++) {
        Verdict verdict = g_array_index(cycles, Cycle, i).verdict;
        worst = verdict == VERDICT_ERROR ? worst : MAX(worst, verdict);
    }
    return worst == VERDICT_SKIPPED ? VERDICT_INCONCLUSIVE : worst;
}
