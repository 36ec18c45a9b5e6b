#include "harness/cli/study.h"

#include <stdio.h>

#include "harness/base/quantity.h"
#include "harness/rig/chamber.h"
#include "reports/reports.h"

enum { MOST_POINTS = 100, MOST_NOTES = 30, HOUR_S = 3600, LONGEST_S = 10000 * HOUR_S };

void study_clear(Study *study)
{
    lab_close(study->lab);
    result_free(study->record);
    profile_free(study->profile);
    g_free(study->operand);
    rig_flags_clear(&study->rig);
    job_flags_clear(&study->job);
}

bool study_parse(Study *study, const char *summary, const GOptionEntry *entries, int argc,
                 char **argv, GError **error)
{
    const char *name = study->operand_name;
    g_autofree char *usage =
        g_strconcat(name ? name : "", name ? " " : "", "--rig FILE|virtual --panel ID", NULL);
    g_autoptr(GOptionContext) context = cli_context(usage, summary);
    g_option_context_add_main_entries(context, entries, NULL);
    rig_flags_add(&study->rig, context);
    if (study->usual_suite) {
        job_flags_add_suite(&study->job, context);
    }
    job_flags_add(&study->job, context);
    g_auto(GStrv) operands = cli_parse(context, argc, argv, 0, name ? 1 : 0, error);
    if (!operands ||
        (study->usual_suite && !job_load_suite(&study->job, study->usual_suite, error))) {
        return false;
    }
    study->operand = g_strdup(operands[0]);
    study->profile = job_load_profile(&study->job, error);
    return study->profile && (study->job.no_report || gnuplot_check(error));
}

bool study_take_rig(Study *study, GError **error)
{
    study->lab = rig_flags_open(&study->rig, study->job.panel, NULL, error);
    return study->lab != NULL;
}

bool study_open(Study *study, const char *command, GError **error)
{
    Link *link = study_take_rig(study, error) ? lab_connect(study->lab, NULL, error) : NULL;
    if (!link) {
        return false;
    }
    lab_limit_profile(study->lab, study->profile);
    study->record = job_blank_result(&study->job, command, study->profile);
    study->record->suite = g_strdup(study->job.suite_name ? study->job.suite->name : NULL);
    study->record->simulated = lab_file(study->lab)->simulated || link_target(link)->simulated;
    result_add_fact(study->record, "rig", "Rig", "%s", lab_file(study->lab)->name);
    return true;
}

bool study_parse_time(const char *option, const char *text, double *seconds, GError **error)
{
    if (text && !quantity_parse(text, "s", seconds, error)) {
        g_prefix_error(error, "%s: ", option);
        return false;
    }
    return (*seconds >= 1 && *seconds <= LONGEST_S) ||
           error_set(error, ERROR_INPUT, "%s must be from 1 s to %d h", option, LONGEST_S / HOUR_S);
}

GArray *study_parse_list(const char *option, const char *text, const char *unit, GError **error)
{
    g_auto(GStrv) items = g_strsplit(text, ",", -1);
    if (!*items || g_strv_length(items) > MOST_POINTS) {
        error_set(error, ERROR_INPUT, "%s takes 1 to %d values, with commas between", option,
                  MOST_POINTS);
        return NULL;
    }
    g_autoptr(GArray) values = g_array_new(FALSE, FALSE, sizeof(double));
    for (char **item = items; *item; item++) {
        double value = 0;
        if (!quantity_parse(*item, unit, &value, error)) {
            g_prefix_error(error, "%s: ", option);
            return NULL;
        }
        g_array_append_val(values, value);
    }
    return g_steal_pointer(&values);
}

Result *study_run(Study *study, const Suite *suite, RunFolder *folder)
{
    Result *record = study->record;
    Result *result = rig_run_suite_in_brief(study->lab, study->profile, suite, &study->job, folder);
    if (folder) {
        rig_keep_debug_log(result, folder);
    }

    for (guint i = 0; i < result->facts->len; i++) {
        const Fact *fact = &g_array_index(result->facts, Fact, i);
        /* The sensor's readings are in the table. */
        if (!result_fact(record, fact->key) && !g_str_equal(fact->key, "temperature")) {
            result_add_fact(record, fact->key, fact->label, "%s", fact->value);
        }
    }
    for (guint i = 0; i < result->notes->len && record->notes->len < MOST_NOTES; i++) {
        const char *note = result->notes->pdata[i];
        if (!g_ptr_array_find_with_equal_func(record->notes, note, g_str_equal, NULL)) {
            result_add_note(record, "%s", note);
        }
    }
    return result;
}

void study_note_fault(Study *study, const GError *fault, const GArray *cycles)
{
    if (!fault) {
        return;
    }
    if (study->record->error || (cycles && cycles_verdict(cycles) == VERDICT_FAIL)) {
        fprintf(stderr, "epdhil: %s\n", fault->message);
        result_add_note(study->record, "Afterwards: %s.", fault->message);
    } else {
        result_set_error(study->record, fault->message);
    }
}

void study_release_chamber(Study *study, const GArray *cycles)
{
    g_autoptr(GError) unreleased = NULL;
    if (!chamber_release(study->lab, study->profile, &unreleased)) {
        g_prefix_error(&unreleased, "set the chamber back by hand: ");
    }
    study_note_fault(study, unreleased, cycles);
}

void study_close(Study *study)
{
    lab_leave(study->lab, study->record);
    g_clear_pointer(&study->lab, lab_close);
}

bool study_save(const Result *record, RunFolder *folder, const char *table_name, const char *table,
                const char *html, const GError *html_error, GError **error)
{
    rig_keep_debug_log(record, folder);
    if (!run_folder_write(folder, table_name, table, -1, error) ||
        !report_commit(folder, html, html_error, error)) {
        return false;
    }
    g_autofree char *path = g_canonicalize_filename(run_folder_path(folder), NULL);
    printf("%s: %s/%s\n", html ? "Report" : "Result", path, html ? REPORT_HTML_FILE : table_name);
    return true;
}

ExitStatus study_status(const Study *study, Verdict verdict, bool saved, GError **error)
{
    const char *fault = study->record->error;
    if (fault && saved) {
        error_set(error, ERROR_RIG, "%s", fault);
    } else if (fault) {
        g_prefix_error(error, "%s\nepdhil: ", fault);
    }
    return saved && !fault ? cli_status_of(verdict) : STATUS_ERROR;
}
