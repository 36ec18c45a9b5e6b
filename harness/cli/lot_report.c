#include "harness/cli/lot_report.h"

#include <stdio.h>

#include "harness/base/quantity.h"
#include "harness/lot/readings.h"
#include "reports/lot/reports.h"
#include "reports/reports.h"

void lot_flags_clear(LotFlags *flags)
{
    g_free(flags->size);
    g_free(flags->aql);
    g_free(flags->sample);
    g_free(flags->reference);
    g_strfreev(flags->readings);
}

void lot_flags_add(LotFlags *flags, GOptionContext *context)
{
    const GOptionEntry entries[] = {
        {"size", 0, 0, CLI_TEXT, &flags->size, "How many panels the whole lot holds", "N"},
        {"aql", 0, 0, CLI_TEXT, &flags->aql, "The plan's AQL, in per cent (default: 0.4)", "AQL"},
        {"zero-failures", 0, 0, G_OPTION_ARG_NONE, &flags->zero_failures,
         "Allow no failure, in a sample that protects as well as the AQL plan", NULL},
        {"sample", 0, 0, CLI_TEXT, &flags->sample, "Allow no failure in a sample of this size",
         "N"},
        {"reference", 0, 0, CLI_TEXT, &flags->reference, "A lot among the results to compare with",
         "ID"},
        {"readings", 0, 0, G_OPTION_ARG_FILENAME_ARRAY, &flags->readings,
         "A CSV of optical readings and defects by serial; may be repeated", "FILE"},
        {0},
    };
    g_option_context_add_main_entries(context, entries, NULL);
}

static bool read_count(const char *option, const char *text, int *count, GError **error)
{
    gint64 value = 0;
    if (!g_ascii_string_to_signed(text, 10, 1, G_MAXINT, &value, NULL)) {
        return error_set(error, ERROR_INPUT, "%s must be a whole number from 1, not '%s'", option,
                         text);
    }
    *count = (int)value;
    return true;
}

bool lot_flags_plan(const LotFlags *flags, Plan *plan, GError **error)
{
    if (!flags->size) {
        return error_set(error, ERROR_INPUT, "--size is missing: how many panels are in the lot?");
    }
    if (flags->sample && flags->aql) {
        return error_set(error, ERROR_INPUT, "give --aql or --sample, not both");
    }
    int size = 0;
    int sample = 0;
    double aql = PLAN_DEFAULT_AQL;
    if (flags->aql && !quantity_parse(flags->aql, "%", &aql, error)) {
        g_prefix_error(error, "--aql: ");
        return false;
    }
    return read_count("--size", flags->size, &size, error) &&
           (flags->sample ? read_count("--sample", flags->sample, &sample, error) &&
                                plan_for_sample(plan, size, sample, error)
                          : plan_for_aql(plan, size, aql, flags->zero_failures, error));
}

/* The runs carry their own limits, so a profile is needed only for people's readings. */
static bool load_profile(const LotFlags *flags, const JobFlags *job, const Lot *lot,
                         Profile **profile, GError **error)
{
    g_auto(GStrv) built_in = profile_builtin_ids();
    if (!job->panel && !g_strv_contains((const char *const *)built_in, lot->panel)) {
        return !flags->readings ||
               error_set(error, ERROR_INPUT, "%s is not built in: give its profile with --panel",
                         lot->panel);
    }
    const JobFlags named = {.panel = job->panel ? job->panel : (char *)lot->panel,
                            .limits = job->limits};
    *profile = job_load_profile(&named, error);
    return *profile && (g_str_equal((*profile)->id, lot->panel) ||
                        error_set(error, ERROR_INPUT, "lot %s is of %s, not %s", lot->id,
                                  lot->panel, (*profile)->id));
}

static Lot *judge(const LotFlags *flags, const JobFlags *job, Terms terms, const char *const *paths,
                  GError **error)
{
    Plan plan;
    g_autoptr(Lot) lot = lot_new(job->lot ? job->lot : "", flags->reference);
    lot->terms = terms;
    if (!*lot->id) {
        error_set(error, ERROR_INPUT, "--lot is missing: name the lot as its runs did");
        return NULL;
    }
    if (!lot_flags_plan(flags, &plan, error) || !lot_gather(lot, paths, error)) {
        return NULL;
    }
    if (lot->units->len + lot->unnamed->len == 0) {
        g_autofree char *places = g_strjoinv(", ", (char **)paths);
        error_set(error, ERROR_INPUT, "found no run of lot %s in %s%s%s", lot->id, places,
                  lot->unreadable->len ? "; " : ": runs need --lot and --serial",
                  lot->unreadable->len ? (const char *)lot->unreadable->pdata[0] : "");
        return NULL;
    }
    g_autoptr(Profile) profile = NULL;
    bool read =
        load_profile(flags, job, lot, &profile, error) && lot_read_inspections(lot, profile, error);
    const GArray *ratings = profile ? profile->ratings : NULL;
    for (char **path = flags->readings; read && path && *path; path++) {
        read = lot_read_readings(lot, *path, profile, error);
    }
    return read && lot_judge(lot, &plan, ratings, error) ? g_steal_pointer(&lot) : NULL;
}

ExitStatus lot_report(const LotFlags *flags, const JobFlags *job, Terms terms,
                      const char *const *paths, const char *parent, GError **error)
{
    g_autoptr(Lot) lot = judge(flags, job, terms, paths, error);
    g_autoptr(RunFolder) folder = NULL;
    if (lot) {
        folder = job->out ? run_folder_begin(job->out, "lot", lot->id, error)
                          : run_folder_begin_under(parent, "lot", lot->id, error);
    }
    if (!folder) {
        return STATUS_ERROR;
    }
    bool saved = lot_save(lot, folder, !job->no_report, error);
    g_autofree char *text = lot_terminal(lot);
    fputs(text, stdout);
    if (!saved) {
        return STATUS_ERROR;
    }
    g_autofree char *path = g_canonicalize_filename(run_folder_path(folder), NULL);
    printf("%s: %s/%s\n", job->no_report ? "Result" : "Report", path,
           job->no_report ? LOT_JSON_FILE : REPORT_HTML_FILE);
    return cli_status_of(lot_decision_verdict(lot->decision));
}

ExitStatus command_lot_report(int argc, char **argv, GError **error)
{
    g_auto(LotFlags) flags = {0};
    g_auto(JobFlags) job = {0};
    const GOptionEntry entries[] = {
        {"lot", 0, 0, CLI_TEXT, &job.lot, "The lot, as its runs named it", "ID"},
        {"out", 0, 0, CLI_TEXT, &job.out, "A new or empty folder (default: under results/)", "DIR"},
        {"no-report", 0, 0, G_OPTION_ARG_NONE, &job.no_report, "Write no HTML report or plots",
         NULL},
        {"panel", 0, 0, CLI_TEXT, &job.panel, "The profile, if it is not built in", "FILE"},
        {"limits", 0, 0, CLI_TEXT, &job.limits,
         "House limits by which to judge the runs again, and the readings", "FILE"},
        {0},
    };
    g_autoptr(GOptionContext) context =
        cli_context("RESULTS...", "Accepts or rejects a lot on the run folders at or below RESULTS."
                                  "\nExit status: 0 accept, 1 reject, 3 incomplete.");
    g_option_context_add_main_entries(context, entries, NULL);
    lot_flags_add(&flags, context);
    g_auto(GStrv) paths = cli_parse(context, argc, argv, 1, G_MAXUINT, error);
    return paths ? lot_report(&flags, &job, (Terms){.limits_path = job.limits},
                              (const char *const *)paths, RUN_FOLDER_PARENT, error)
                 : STATUS_ERROR;
}
