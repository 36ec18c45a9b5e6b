#include <stdio.h>
#include <stdlib.h>

#include "harness/cli/job.h"
#include "harness/cli/provenance.h"
#include "harness/rejudge/rejudge.h"
#include "harness/result/own_checks.h"
#include "reports/reports.h"

/* The folder of a run that was given as the folder or as its result.json. */
static char *folder_of(const char *run)
{
    return g_file_test(run, G_FILE_TEST_IS_DIR) ? g_strdup(run) : g_path_get_dirname(run);
}

/* Links are followed as far as the path exists. */
static char *resolved(const char *path)
{
    g_autofree char *existing = g_canonicalize_filename(path, NULL);
    char *real = NULL;
    while (!(real = realpath(existing, NULL)) && !g_str_equal(existing, "/")) {
        g_autofree char *child = existing;
        existing = g_path_get_dirname(child);
    }
    char *closed = g_strconcat(real ? real : "", "/", NULL);
    free(real);
    return closed;
}

static bool check_outside(const char *out, const char *run_folder, GError **error)
{
    g_autofree char *inner = resolved(out ? out : "results");
    g_autofree char *outer = resolved(run_folder);
    return !g_str_has_prefix(inner, outer) ||
           error_set(error, ERROR_INPUT,
                     "the new result would lie inside %s, which is to stay as it is: give --out a "
                     "folder outside it",
                     run_folder);
}

static void drop_old_limits(Result *result)
{
    for (guint i = result->facts->len; i-- > 0;) {
        const char *key = g_array_index(result->facts, Fact, i).key;
        if (g_str_equal(key, "limits") || g_str_equal(key, "limits_sha256")) {
            g_array_remove_index(result->facts, i);
        }
    }
}

static bool check_panel(const Result *result, const char *panel, GError **error)
{
    g_autoptr(Profile) profile = profile_load(panel, error);
    if (!profile) {
        return false;
    }
    return g_str_equal(profile->id, result->panel) ||
           error_set(error, ERROR_INPUT, "--panel gives %s, but the run tested %s", profile->id,
                     result->panel);
}

/* The run's own copy of its script goes with the new result, if it is still there. */
static bool carry_script_over(const Result *result, const char *run_folder, RunFolder *folder,
                              GError **error)
{
    if (!result->suite || !result_fact(result, FACT_SCRIPT_DIGEST)) {
        return true;
    }
    g_autofree char *name = g_path_get_basename(result->suite);
    g_autofree char *path = g_build_filename(run_folder, name, NULL);
    g_auto(JobFlags) kept = {.suite = suite_load(path, NULL)};
    return job_keep_script(&kept, folder, error);
}

static ExitStatus judge_again(const JobFlags *job, Result *result, const char *run_folder,
                              GError **error)
{
    /* A lot takes the new result in place of the run, so it must name that run. */
    if (result->judged_again) {
        error_set(error, ERROR_INPUT, "%s was itself judged again, on %s: give the original run",
                  run_folder, result->judged_again);
        return STATUS_ERROR;
    }
    if (job->panel && !check_panel(result, job->panel, error)) {
        return STATUS_ERROR;
    }
    if (!check_outside(job->out, run_folder, error)) {
        return STATUS_ERROR;
    }
    g_autoptr(RunFolder) folder = run_folder_begin(job->out, result->panel, result->serial, error);
    if (!folder || !rejudge(result, job->limits, error) ||
        !carry_script_over(result, run_folder, folder, error)) {
        return STATUS_ERROR;
    }
    g_autoptr(GDateTime) now = g_date_time_new_now_utc();
    result->judged_again = g_date_time_format(now, "%Y-%m-%dT%H:%M:%SZ");
    drop_old_limits(result);
    provenance_add_file(result, "limits", "House limits", job->limits);
    result_add_fact(result, "judged_again", "Judged again",
                    "from %s, on %s by epdhil " EPDHIL_VERSION, run_folder, result->judged_again);
    return job_conclude(job, result, folder, error);
}

/* It gets no result.json, so that the run is not counted twice. */
static bool save_elsewhere(const Result *result, const char *html, const char *out, GError **error)
{
    g_autofree char *junit = report_junit(result);
    g_autoptr(RunFolder) folder = run_folder_begin(out, result->panel, NULL, error);
    return folder && run_folder_write(folder, REPORT_HTML_FILE, html, -1, error) &&
           run_folder_write(folder, RUN_FOLDER_JUNIT, junit, -1, error) &&
           run_folder_commit(folder, error);
}

static ExitStatus redraw(const Result *result, const char *run_folder, const char *out,
                         GError **error)
{
    g_autofree char *html = report_html(result, error);
    if (!html) {
        return STATUS_ERROR;
    }
    g_autofree char *name = g_build_filename(out ? out : run_folder, REPORT_HTML_FILE, NULL);
    g_autoptr(GError) cause = NULL;
    if (out && !save_elsewhere(result, html, out, error)) {
        return STATUS_ERROR;
    }
    if (!out && !g_file_set_contents(name, html, -1, &cause)) {
        error_set(error, ERROR_OUTPUT, "%s; --out draws it in another folder", cause->message);
        return STATUS_ERROR;
    }
    report_print(result, stdout);
    g_autofree char *path = g_canonicalize_filename(name, NULL);
    printf("Report: %s\n", path);
    return cli_status_of(result_verdict(result, NULL));
}

ExitStatus command_report(int argc, char **argv, GError **error)
{
    g_auto(JobFlags) job = {0};
    const GOptionEntry entries[] = {
        {"out", 0, 0, CLI_TEXT, &job.out,
         "A new or empty folder (default: RUN itself, or with --limits under results/)", "DIR"},
        {"limits", 0, 0, CLI_TEXT, &job.limits,
         "Judge again, with these house limits in place of the run's", "FILE"},
        {"panel", 0, 0, CLI_TEXT, &job.panel, "With --limits: refuse a run of any other panel",
         "FILE"},
        {"no-report", 0, 0, G_OPTION_ARG_NONE, &job.no_report,
         "With --limits: write no HTML report or plots", NULL},
        {0},
    };
    g_autoptr(GOptionContext) context = cli_context(
        "RUN", "Redraws the report of a run folder, or judges it again into a new folder.");
    g_option_context_add_main_entries(context, entries, NULL);
    g_auto(GStrv) paths = cli_parse(context, argc, argv, 1, 1, error);
    if (paths && !job.limits && (job.panel || job.no_report)) {
        error_set(error, ERROR_INPUT, "--panel and --no-report go only with --limits");
        return STATUS_ERROR;
    }
    g_autoptr(Result) result = paths ? result_load(paths[0], error) : NULL;
    if (!result) {
        return STATUS_ERROR;
    }
    g_autofree char *run_folder = folder_of(paths[0]);
    return job.limits ? judge_again(&job, result, run_folder, error)
                      : redraw(result, run_folder, job.out, error);
}
