#include "harness/lot/tests/made_lot.h"

#include <math.h>

#include "harness/result/judge.h"
#include "harness/store/store.h"

Result *made_run(const char *lot, const char *serial)
{
    Result *result = result_new("run", "ws-2in66b", "Made-up panel");
    result->lot = g_strdup(lot);
    result->serial = g_strdup(serial);
    result->simulated = true;
    result->words = 100;
    Figure figure = figure_blank("power.deep_sleep", "Deep-sleep current", "A");
    figure.max = 5e-6;
    result_add_check(result, &figure);
    made_set_current(result, 1e-6);
    return result;
}

void made_set_current(Result *result, double amperes)
{
    Check *check = result_check(result, "power.deep_sleep");
    check->count = 0;
    g_array_set_size(check->measurements, 0);
    check->verdict = VERDICT_SKIPPED;
    judge_add(result, check, measurement_of_value(amperes, 1e-7, NAN, NAN));
}

void made_save(const char *root, Result *result)
{
    static int saved;
    g_autoptr(GDateTime) time = g_date_time_new_from_unix_utc(1700000000 + ++saved);
    g_free(result->started);
    result->started = g_date_time_format_iso8601(time);
    /* Named backwards, so that only their times give the order. */
    g_autofree char *path =
        g_strdup_printf("%s/rig-%d/%d-%s", root, saved % 3, 999999 - saved, result->lot);
    GError *error = NULL;
    g_autoptr(RunFolder) folder = run_folder_begin(path, NULL, NULL, &error);
    if (!folder || !result_save(result, folder, &error) || !run_folder_commit(folder, &error)) {
        g_error("%s", error->message);
    }
}

Result *made_run_with(const char *serial, double amperes)
{
    Result *result = made_run("L1", serial);
    made_set_current(result, amperes);
    if (amperes == RIG_FAULT) {
        made_set_current(result, LEAKY);
        result_set_error(result, "the meter went silent");
    }
    return result;
}

void made_save_with(const char *root, const char *serial, double amperes)
{
    g_autoptr(Result) result = made_run_with(serial, amperes);
    made_save(root, result);
}

void made_add(Lot *lot, const char *serial, double amperes)
{
    static int runs;
    g_autoptr(Result) result = made_run_with(serial, amperes);
    g_free(result->started);
    result->started = g_strdup_printf("%d", runs++);
    lot_add(lot, attempt_new(result, "folder"));
    lot->panel = "ws-2in66b";
}

void made_judge(Lot *lot, int size, const GArray *ratings)
{
    Plan plan;
    GError *error = NULL;
    if (plan_for_aql(&plan, size, PLAN_DEFAULT_AQL, false, &error)) {
        lot_judge(lot, &plan, ratings, &error);
    }
    if (error) {
        g_error("%s", error->message);
    }
}

Lot *made_gather(const char *root, const char *reference, GError **error)
{
    g_autoptr(Lot) lot = lot_new("l1 ", reference);
    return lot_gather(lot, (const char *[]){root, root, NULL}, error) ? g_steal_pointer(&lot)
                                                                      : NULL;
}

char *made_flags(const Lot *lot)
{
    GString *text = g_string_new(NULL);
    for (guint i = 0; i < lot->flags->len; i++) {
        g_string_append_printf(text, "%s\n", (const char *)lot->flags->pdata[i]);
    }
    return g_string_free(text, FALSE);
}
