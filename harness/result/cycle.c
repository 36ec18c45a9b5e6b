#include "harness/result/cycle.h"

#include <math.h>

const char *const cycle_check_ids[CYCLE_MEASURES] = {"refresh.full", "power.update_mean",
                                                     "power.update_charge", "power.deep_sleep"};

static void clear_cycle(void *cycle)
{
    g_free(((Cycle *)cycle)->reason);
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
    return cycle;
}

double cycles_elapsed_s(const GArray *cycles)
{
    return cycles->len ? g_array_index(cycles, Cycle, cycles->len - 1).elapsed_s : 0;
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
