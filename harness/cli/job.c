#include "harness/cli/job.h"

#include <stdio.h>

#include "harness/analysis/analysis.h"
#include "harness/cli/provenance.h"
#include "harness/profile/house_limits.h"
#include "harness/result/own_checks.h"
#include "harness/store/baseline.h"
#include "reports/compare/compare.h"
#include "reports/gnuplot.h"
#include "reports/reports.h"

void job_flags_clear(JobFlags *flags)
{
    g_free(flags->panel);
    g_free(flags->limits);
    g_free(flags->out);
    g_free(flags->serial);
    g_free(flags->lot);
    g_free(flags->revision);
    g_free(flags->suite_name);
    suite_free(flags->suite);
    g_free(flags->baseline_path);
    g_free(flags->tolerances_path);
    result_free(flags->baseline);
    tolerances_free(flags->tolerances);
}

void job_flags_add(JobFlags *flags, GOptionContext *context)
{
    const GOptionEntry entries[] = {
        {"panel", 0, 0, CLI_TEXT, &flags->panel, "The panel's id, or the path of a profile", "ID"},
        {"limits", 0, 0, CLI_TEXT, &flags->limits, "House limits to lay over the profile's",
         "FILE"},
        {"out", 0, 0, CLI_TEXT, &flags->out, "A new or empty folder (default: under results/)",
         "DIR"},
        {"serial", 0, 0, CLI_TEXT, &flags->serial, "The panel's serial number, for the record",
         "TEXT"},
        {"lot", 0, 0, CLI_TEXT, &flags->lot, "The panel's lot, for the record", "TEXT"},
        {"revision", 0, 0, CLI_TEXT, &flags->revision,
         "The revision under test (default: the CI job's, or git's)", "TEXT"},
        {"no-report", 0, 0, G_OPTION_ARG_NONE, &flags->no_report, "Write no HTML report or plots",
         NULL},
        {0},
    };
    g_option_context_add_main_entries(context, entries, NULL);
}

void job_flags_add_baseline(JobFlags *flags, GOptionContext *context)
{
    const GOptionEntry entries[] = {
        {"baseline", 0, 0, CLI_TEXT, &flags->baseline_path,
         "Also compare with this baseline file or run folder", "FILE"},
        {"tolerances", 0, 0, CLI_TEXT, &flags->tolerances_path,
         "How far each check may move from the baseline (default: 5 %)", "FILE"},
        {0},
    };
    g_option_context_add_main_entries(context, entries, NULL);
}

bool job_load_baseline(JobFlags *flags, GError **error)
{
    if (!flags->baseline_path) {
        return !flags->tolerances_path ||
               error_set(error, ERROR_INPUT, "--tolerances needs --baseline");
    }
    flags->baseline = baseline_load(flags->baseline_path, error);
    if (!flags->baseline || !flags->tolerances_path) {
        return flags->baseline != NULL;
    }
    flags->tolerances = tolerances_load(flags->tolerances_path, error);
    return flags->tolerances != NULL;
}

void job_flags_add_suite(JobFlags *flags, GOptionContext *context)
{
    const GOptionEntry entries[] = {
        {"suite", 0, 0, CLI_TEXT, &flags->suite_name,
         "One of those that `epdhil suites` lists, or a script of your own", "NAME|FILE.lua"},
        {0},
    };
    g_option_context_add_main_entries(context, entries, NULL);
}

bool job_load_suite(JobFlags *flags, const char *usual, GError **error)
{
    flags->suite = suite_load(flags->suite_name ? flags->suite_name : usual, error);
    return flags->suite != NULL;
}

const Script *job_script(const JobFlags *flags)
{
    return flags->suite ? flags->suite->script : NULL;
}

bool job_keep_script(const JobFlags *flags, RunFolder *folder, GError **error)
{
    g_autofree char *staging = run_folder_file(folder, ".");
    return !job_script(flags) || script_save(job_script(flags), staging, error);
}

Profile *job_load_profile(const JobFlags *flags, GError **error)
{
    if (!flags->panel) {
        error_set(error, ERROR_INPUT, "--panel is missing; `epdhil panels` lists them");
        return NULL;
    }
    g_autoptr(Profile) profile = profile_load(flags->panel, error);
    if (!profile || (flags->limits && !house_limits_apply(profile, flags->limits,
                                                          job_script(flags) != NULL, error))) {
        return NULL;
    }
    return g_steal_pointer(&profile);
}

Result *job_blank_result(const JobFlags *flags, const char *command, const Profile *profile)
{
    Result *result = analysis_blank_result(command, profile);
    result->serial = flags->serial ? g_utf8_make_valid(flags->serial, -1) : NULL;
    result->lot = flags->lot ? g_utf8_make_valid(flags->lot, -1) : NULL;
    provenance_add_revision(result, flags->revision);
    if (flags->panel && g_file_test(flags->panel, G_FILE_TEST_IS_REGULAR)) {
        provenance_add_file(result, "profile", "Profile", flags->panel);
    }
    if (flags->limits) {
        provenance_add_file(result, "limits", "House limits", flags->limits);
    }
    if (job_script(flags)) {
        g_autofree char *path = g_filename_display_name(job_script(flags)->source.path);
        result_add_fact(result, "script", "Script", "%s", path);
        result_add_fact(result, FACT_SCRIPT_DIGEST, "Script and pictures, SHA-256", "%s",
                        job_script(flags)->digest);
    }
    result_add_fact(result, "tool", "Tool", "epdhil " EPDHIL_VERSION);
    return result;
}

static ExitStatus conclude_result(const JobFlags *flags, const Result *result, RunFolder *folder,
                                  GError **error)
{
    bool saved = report_save(result, folder, !flags->no_report, error);
    report_print(result, stdout);
    if (saved) {
        g_autofree char *path = g_canonicalize_filename(run_folder_path(folder), NULL);
        if (flags->no_report) {
            printf("Result: %s/%s\n", path, RUN_FOLDER_RESULT);
        } else {
            printf("Report: %s/%s\n", path, REPORT_HTML_FILE);
        }
    }
    if (result->error && saved) {
        error_set(error, ERROR_RIG, "%s", result->error);
    } else if (result->error) {
        g_prefix_error(error, "%s\nepdhil: ", result->error);
    }
    return saved ? cli_status_of(result_verdict(result, NULL)) : STATUS_ERROR;
}

ExitStatus job_conclude(const JobFlags *flags, const Result *result, RunFolder *folder,
                        GError **error)
{
    if (!flags->baseline) {
        return conclude_result(flags, result, folder, error);
    }
    /* The run is saved even if its comparison cannot be. */
    g_autoptr(Comparison) comparison = comparison_new(flags->baseline, result, flags->tolerances);
    g_autoptr(GError) unstaged = NULL;
    compare_stage(comparison, folder, !flags->no_report, &unstaged);
    ExitStatus status = conclude_result(flags, result, folder, error);
    g_autofree char *text = compare_terminal(comparison);
    printf("\n%s", text);
    if (status == STATUS_ERROR) {
        return status;
    }
    if (unstaged) {
        g_propagate_error(error, g_steal_pointer(&unstaged));
        return STATUS_ERROR;
    }
    g_autofree char *path = g_canonicalize_filename(run_folder_path(folder), NULL);
    printf("Comparison: %s/%s\n", path, flags->no_report ? COMPARE_JSON_FILE : COMPARE_HTML_FILE);
    return cli_status_of(MAX(result_verdict(result, NULL), comparison->verdict));
}

void job_warn_of_no_report(const JobFlags *job)
{
    g_autoptr(GError) no_plots = NULL;
    if (!job->no_report && !gnuplot_check(&no_plots)) {
        fprintf(stderr, "Measuring, but there will be no report: %s\n", no_plots->message);
    }
}
