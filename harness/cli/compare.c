#include "reports/compare/compare.h"

#include <stdio.h>

#include "harness/cli/cli.h"
#include "harness/store/baseline.h"
#include "harness/store/store.h"
#include "reports/text.h"

static bool save(const Comparison *comparison, RunFolder *folder, bool html, GError **error)
{
    g_autoptr(GError) cause = NULL;
    bool staged = compare_stage(comparison, folder, html, &cause);
    if (!run_folder_commit(folder, error)) {
        return false;
    }
    if (!staged) {
        return error_set(error, ERROR_OUTPUT, "%s. What could be written is in %s", cause->message,
                         run_folder_path(folder));
    }
    g_autofree char *path = g_canonicalize_filename(run_folder_path(folder), NULL);
    printf("Comparison: %s/%s\n", path, html ? COMPARE_HTML_FILE : COMPARE_JSON_FILE);
    return true;
}

ExitStatus command_compare(int argc, char **argv, GError **error)
{
    g_autofree char *out = NULL;
    g_autofree char *tolerances_path = NULL;
    gboolean no_report = FALSE;
    const GOptionEntry entries[] = {
        {"out", 0, 0, CLI_TEXT, &out, "A new or empty folder (default: under results/)", "DIR"},
        {"tolerances", 0, 0, CLI_TEXT, &tolerances_path,
         "How far each check may move (default: 5 %)", "FILE"},
        {"no-report", 0, 0, G_OPTION_ARG_NONE, &no_report, "Write no HTML report or plots", NULL},
        {0},
    };
    g_autoptr(GOptionContext) context = cli_context(
        "BASELINE RUN",
        "Tells what got worse from BASELINE to RUN. Each is a run folder or a baseline file.");
    g_option_context_add_main_entries(context, entries, NULL);
    g_auto(GStrv) paths = cli_parse(context, argc, argv, 2, 2, error);
    g_autoptr(Result) baseline = paths ? result_load(paths[0], error) : NULL;
    g_autoptr(Result) run = baseline ? result_load(paths[1], error) : NULL;
    /* After the runs, which make a script's own checks known. */
    g_autoptr(Tolerances) tolerances =
        run && tolerances_path ? tolerances_load(tolerances_path, error) : NULL;
    if (tolerances_path && !tolerances) {
        return STATUS_ERROR;
    }
    g_autoptr(RunFolder) folder =
        run ? run_folder_begin(out, run->panel, "comparison", error) : NULL;
    if (!folder) {
        return STATUS_ERROR;
    }
    g_autoptr(Comparison) comparison = comparison_new(baseline, run, tolerances);
    g_autofree char *text = compare_terminal(comparison);
    fputs(text, stdout);
    if (!save(comparison, folder, !no_report, error)) {
        return STATUS_ERROR;
    }
    if (!comparison->comparable) {
        g_autofree char *reason = text_printable(comparison->reason, false);
        fprintf(stderr, "epdhil: %s\n", reason);
    }
    return cli_status_of(comparison->verdict);
}

ExitStatus command_baseline(int argc, char **argv, GError **error)
{
    g_autofree char *out = NULL;
    const GOptionEntry entries[] = {
        {"out", 0, 0, CLI_TEXT, &out, "The file to write or renew (default: standard output)",
         "FILE"},
        {0},
    };
    g_autoptr(GOptionContext) context = cli_context(
        "RUN", "Reduces a run folder to one small file to commit, for `compare` and --baseline.");
    g_option_context_add_main_entries(context, entries, NULL);
    g_auto(GStrv) paths = cli_parse(context, argc, argv, 1, 1, error);
    g_autoptr(Result) result = paths ? baseline_load(paths[0], error) : NULL;
    if (!result || (out && !baseline_save(result, out, error))) {
        return STATUS_ERROR;
    }
    Verdict verdict = result_verdict(result, NULL);
    if (verdict != VERDICT_PASS) {
        fprintf(stderr,
                "Note: this run's verdict is %s, and a later run that is no worse will not count "
                "as regressed.\n",
                verdict_name(verdict));
    }
    g_autofree char *text = out ? g_strdup_printf("Baseline: %s\n", out) : baseline_text(result);
    fputs(text, stdout);
    return STATUS_PASS;
}
