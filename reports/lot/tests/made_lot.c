#include "reports/lot/tests/made_lot.h"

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
