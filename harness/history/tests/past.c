#include "harness/history/tests/past.h"

#include "harness/base/tests/testing.h"
#include "harness/store/store.h"
#include "harness/store/tests/sample.h"

Result *past_run(int day, const char *revision)
{
    Result *result = sample_result();
    g_free(result->started);
    result->started = g_strdup_printf("2026-03-%02dT10:00:00Z", day);
    result_check(result, "write.cs_setup")->worst = day * 1e-9;
    result_add_fact(result, "revision", "Revision", "%s", revision);
    return result;
}

void past_replace(char **field, const char *text)
{
    g_free(*field);
    *field = g_strdup(text);
}

void past_save(const char *results, const char *name, Result *result)
{
    g_autofree char *path = g_build_filename(results, name, NULL);
    g_autoptr(RunFolder) folder = run_folder_begin(path, result->panel, NULL, NULL);
    assert_true(folder && result_save(result, folder, NULL) && run_folder_commit(folder, NULL));
    result_free(result);
}

char *past_three_runs(void)
{
    char *results = testing_path("results");
    past_save(results, "c", past_run(1, "v9"));
    past_save(results, "rig-2/b", past_run(2, "v10"));
    past_save(results, "a", past_run(3, "v9"));
    return results;
}
