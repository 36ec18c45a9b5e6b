#include "reports/lot/words.h"

#include <math.h>

Phrase words_index(double value)
{
    /* Rounded down, so that 1.329 is not shown as the 1.33 that people look for. */
    return isfinite(value) ? phrase("%.2f", floor(value * 100 + 1e-9) / 100) : (Phrase){""};
}

const char *words_unit_verdict(const Unit *unit)
{
    return unit->verdict == VERDICT_SKIPPED ? "untested" : verdict_name(unit->verdict);
}

static char *findings_of(const Unit *unit, bool titles)
{
    GString *out = g_string_new(NULL);
    for (guint i = 0; i < unit->measures->len && unit->verdict >= VERDICT_INCONCLUSIVE; i++) {
        const Measure *measure = unit->measures->pdata[i];
        const Figure *figure = &measure->figure;
        if (measure->verdict != unit->verdict) {
            continue;
        }
        g_string_append_printf(out, "%s%s", out->len ? "; " : "",
                               titles ? figure->title : figure->id);
        if (measure->skipped) {
            g_string_append(out, " not measured");
        } else if (measure->seen) {
            g_string_append_printf(out, " (%s)", measure->seen);
        } else if (!isnan(measure->worst) && figure_has_limit(figure)) {
            const Check check = {*figure, .worst = measure->worst,
                                 .uncertainty = measure->uncertainty,
                                 .is_lower_bound = measure->is_lower_bound};
            g_string_append_printf(out, "%s %s (%s%s)", titles ? ":" : "",
                                   wording_worst(&check).text, *figure->house ? "house " : "",
                                   wording_limit(figure).text);
        }
    }
    if (out->len == 0 && unit->verdict != VERDICT_PASS) {
        const Attempt *first = unit->attempts->pdata[0];
        if (unit->lacks_suite) {
            g_string_append(out, "It passed only another suite.");
        } else if (first->repeats) {
            g_string_append_printf(out, "Its recording is that of %s.", first->repeats);
        } else {
            g_string_append(out, first->by_person ? "It has readings, but no run." : first->reason);
        }
    }
    return g_string_free(out, FALSE);
}

char *words_findings(const Unit *unit)
{
    return findings_of(unit, false);
}

char *words_findings_by_title(const Unit *unit)
{
    return findings_of(unit, true);
}

char *words_tally(const Lot *lot)
{
    GString *out = g_string_new(NULL);
    g_string_printf(out, "%u passed, %u failed", lot->passed, lot->failed);
    const struct {
        guint count;
        const char *words;
    } others[] = {{lot->inconclusive, "inconclusive"},
                  {lot->untested, "untested"},
                  {lot->retested, "tested more than once"}};
    for (size_t i = 0; i < G_N_ELEMENTS(others); i++) {
        if (others[i].count > 0) {
            g_string_append_printf(out, ", %u %s", others[i].count, others[i].words);
        }
    }
    if (lot->passed + lot->failed > 0) {
        /* Rounded down: one failure in 5,000 is not 100 %. */
        g_string_append_printf(out, ". Yield %.1f %%",
                               floor(1000.0 * lot->passed / (lot->passed + lot->failed)) / 10);
    }
    return g_string_free(out, FALSE);
}

static int most_failed_first(const void *a, const void *b)
{
    return (int)(*(LotCheck *const *)b)->failed - (int)(*(LotCheck *const *)a)->failed;
}

GPtrArray *words_pareto(const Lot *lot)
{
    GPtrArray *checks = g_ptr_array_new();
    for (guint i = 0; i < lot->checks->len; i++) {
        if (((const LotCheck *)lot->checks->pdata[i])->failed > 0) {
            g_ptr_array_add(checks, lot->checks->pdata[i]);
        }
    }
    g_ptr_array_sort(checks, most_failed_first);
    return checks;
}
