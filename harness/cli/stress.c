/* One reliability row: measure, stress, recover, measure again, compare. Each step first asks the
 * folder whether it is done, which is all that resuming takes. */
#include "harness/cli/stress.h"

#include <errno.h>
#include <math.h>
#include <stdio.h>

#include "harness/base/interrupt.h"
#include "harness/cli/operator.h"
#include "harness/cli/provenance.h"
#include "reports/characterize/stress_log.h"
#include "reports/characterize/stress_report.h"
#include "reports/compare/compare.h"
#include "reports/reports.h"
#include "reports/text.h"
#include "suites/procedures.h"

static void stress_clear(Stress *stress)
{
    soak_log_close(stress->folder);
    g_clear_pointer(&stress->entries, g_array_unref);
    g_clear_pointer(&stress->cycles, g_array_unref);
    result_free(stress->before);
    result_free(stress->after);
}
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Stress, stress_clear)

/* A run that a rig fault or a power cut ended is kept under another name. */
static bool set_aside(const char *path, GError **error)
{
    for (int number = 1;; number++) {
        g_autofree char *aside = g_strdup_printf("%s-unfinished-%d", path, number);
        if (!g_file_test(aside, G_FILE_TEST_EXISTS)) {
            return rename(path, aside) == 0 ||
                   error_set(error, ERROR_OUTPUT, "cannot rename %s: %s", path, g_strerror(errno));
        }
    }
}

/* *run stays NULL if it is still to be made. The log says by `made` that it was. */
static bool load_run(const Stress *stress, const char *name, StressEvent made, Result **run,
                     GError **error)
{
    g_autofree char *path = soak_log_path(stress->folder, name);
    g_autofree char *file = g_build_filename(path, RUN_FOLDER_RESULT, NULL);
    if (g_file_test(file, G_FILE_TEST_EXISTS)) {
        *run = result_load(path, error);
        if (!*run || !(*run)->error) {
            return *run != NULL;
        }
        g_clear_pointer(run, result_free);
    }
    if (stress->tally.events[made]) {
        return error_set(error, ERROR_INPUT,
                         "%s is gone, and cannot be measured again: put it back", path);
    }
    return !g_file_test(path, G_FILE_TEST_EXISTS) || set_aside(path, error);
}

static void add_terms(const Stress *stress)
{
    Result *record = stress->study->record;
    g_autofree char *conditions = reliability_conditions(stress->row);
    result_add_fact(record, "row", "Row", "%s", stress->row->id);
    result_add_fact(record, "conditions", "Conditions", "%s", conditions);
    result_add_fact(record, "method", "Applied", "%s",
                    stress->is_by_hand ? "by hand" : "by the chamber");
    if (!isnan(stress->planned_s)) {
        result_add_fact(record, "duration", "Planned duration", "%g h",
                        stress->planned_s / STRESS_HOUR_S);
    }
    if (stress->row->kind == ROW_OPERATING) {
        result_add_fact(record, "interval", "Rest between cycles", "%g s", stress->interval_s);
    }
    result_add_fact(record, "recovery", "Recovery", "%g h%s", stress->recovery_s / STRESS_HOUR_S,
                    isnan(stress->row->recovery_s) ? ", by default: the row gives no time" : "");
    if (stress->study->job.tolerances_path) {
        provenance_add_file(record, "tolerances", "Tolerances", stress->study->job.tolerances_path);
    }
}

static bool open_folder(Stress *stress, GError **error)
{
    add_terms(stress);
    stress->folder = soak_log_open(stress->study->job.out, stress->study->record, error);
    stress->cycles = stress->folder ? soak_log_load(stress->folder, error) : NULL;
    stress->entries = stress->cycles ? stress_log_load(stress->folder, error) : NULL;
    if (!stress->entries) {
        return false;
    }
    for (guint i = 0; i < stress->entries->len; i++) {
        stress_tally_add(&stress->tally, &g_array_index(stress->entries, StressEntry, i));
    }
    if (stress->is_done && !stress->tally.events[STRESS_BEGUN]) {
        return error_set(error, ERROR_INPUT,
                         "--done is too early: %s holds no measurement from before the stress",
                         stress->study->job.out);
    }
    return load_run(stress, STRESS_BEFORE, STRESS_BEGUN, &stress->before, error) &&
           load_run(stress, STRESS_AFTER, STRESS_MEASURED, &stress->after, error);
}

static bool measure(Stress *stress, const char *name, Result **run, GError **error)
{
    Study *study = stress->study;
    g_autofree char *path = soak_log_path(stress->folder, name);
    g_autoptr(RunFolder) folder = run_folder_begin(path, NULL, NULL, error);
    if (!folder || !job_keep_script(&study->job, folder, error)) {
        return false;
    }
    fprintf(stderr, "Measuring %s the stress\n", name);
    study->job.cycle = 0;
    g_autoptr(Result) result = study_run(study, study->job.suite, folder);
    if (result->error && !interrupt_check(error)) {
        return false;
    }
    if (!report_save(result, folder, !study->job.no_report, error)) {
        return false;
    }
    if (result->error) {
        return error_set(error, ERROR_RIG, "%s the stress: %s", name, result->error);
    }
    g_autofree char *reason = NULL;
    Verdict verdict = result_verdict(result, &reason);
    printf("Measured %s the stress: %s. %s\n", name, verdict_name(verdict), reason);
    fflush(stdout);
    /* As a later command would find it. */
    *run = result_load(path, error);
    return *run != NULL;
}

/* The default suite ends on white, and another may not. */
static bool leave_white(Stress *stress, GError **error)
{
    Study *study = stress->study;
    if (!study->job.suite_name) {
        return true;
    }
    const Suite white = {"white", .procedure = suite_soak_white};
    if (!lab_wait(study->lab, stress->interval_s, error)) {
        return false;
    }
    g_autoptr(Result) result = study_run(study, &white, NULL);
    const Check *picture = result_check(result, "picture.match");
    return (!result->error && picture && picture->verdict == VERDICT_PASS) ||
           error_set(error, ERROR_RIG, "the panel could not be left white: %s",
                     result->error ? result->error : "the capture does not show that picture");
}

static bool has_failed(const Result *run)
{
    return run && result_verdict(run, NULL) == VERDICT_FAIL;
}

static bool begin(Stress *stress, GError **error)
{
    if (*stress->row->note) {
        operator_tell(stress->row->note);
    }
    if (!stress->is_by_hand && !stress_return_to_room(stress, 0, error)) {
        return false;
    }
    if (!stress->before && !measure(stress, STRESS_BEFORE, &stress->before, error)) {
        return false;
    }
    return has_failed(stress->before) ||
           (leave_white(stress, error) && stress_note(stress, STRESS_BEGUN, 0, error));
}

static bool says_done(void)
{
    g_autofree char *answer =
        operator_ask("Type `done` when the panel is back on the rig, or Enter to go on later: ");
    return answer && g_ascii_strcasecmp(answer, "done") == 0;
}

/* The rig is given up meanwhile, so that it can be unplugged or used by others. */
static bool lead_operator(Stress *stress, GError **error)
{
    Study *study = stress->study;
    if (!stress->is_done) {
        g_autofree char *conditions = reliability_conditions(stress->row);
        g_clear_pointer(&study->lab, lab_close);
        fprintf(
            stderr,
            "The panel is white and at rest. Cut its supply, and take it off the rig.\n%s: %s.\n",
            stress->row->title, conditions);
        if (!says_done()) {
            return true;
        }
    }
    int64_t away_s = g_get_real_time() / G_USEC_PER_SEC - stress->tally.begun_s;
    if ((double)away_s < stress->planned_s) {
        return error_set(error, ERROR_INPUT,
                         "the stress takes %g h, and the panel was handed over only %.2f h ago",
                         stress->planned_s / STRESS_HOUR_S, (double)away_s / STRESS_HOUR_S);
    }
    return stress_note(stress, STRESS_APPLIED, fmax(stress->planned_s, 0), error) &&
           (study->lab || study_take_rig(study, error));
}

static bool recover(Stress *stress, GError **error)
{
    if (stress->recovery_s > 0) {
        fprintf(stderr, "Recovering for %g h\n", stress->recovery_s / STRESS_HOUR_S);
    }
    return stress->is_by_hand ? lab_wait(stress->study->lab, stress->recovery_s, error)
                              : stress_return_to_room(stress, stress->recovery_s, error);
}

static bool run_row(Stress *stress, GError **error)
{
    const guint *events = stress->tally.events;
    /* A power cut may have left the supply on. */
    if (!lab_power_off(stress->study->lab, error)) {
        return false;
    }

    if (events[STRESS_BEGUN] && !stress->is_by_hand) {
        printf("Resuming after %.2f h\n", stress->tally.counted_s / STRESS_HOUR_S);
    }
    if (!(events[STRESS_BEGUN] ? stress_note(stress, STRESS_RESUMED, 0, error)
                               : begin(stress, error)) ||
        !lab_power_off(stress->study->lab, error)) {
        return false;
    }
    if (has_failed(stress->before)) {
        return true;
    }
    if (!stress->is_by_hand && !stress_expose(stress, error)) {
        return false;
    }
    if (stress->is_by_hand && !events[STRESS_APPLIED] && !lead_operator(stress, error)) {
        return false;
    }
    if (stress->is_by_hand && !events[STRESS_APPLIED]) {
        return true;
    }
    return recover(stress, error) && measure(stress, STRESS_AFTER, &stress->after, error) &&
           stress_note(stress, STRESS_MEASURED, 0, error);
}

static void run_and_make_safe(Stress *stress)
{
    Study *study = stress->study;
    g_autoptr(GError) fault = NULL;
    run_row(stress, &fault);
    study_note_fault(study, fault, stress->cycles);
    if (!stress->is_by_hand) {
        lab_leave(study->lab, study->record);
        study_release_chamber(study, stress->cycles);
    }
}

/* Takes `text`, which is NULL if it could not be made. */
static bool save(const Stress *stress, const char *name, char *text, GError **error)
{
    g_autofree char *owned = text;
    return owned && soak_log_write(stress->folder, name, owned, error);
}

static bool save_reports(const Stress *stress, const StressEvidence *evidence,
                         const StressOutcome *outcome, GError **error)
{
    const Result *record = stress->study->record;
    const Comparison *comparison = evidence->comparison;
    if (!save(stress, STRESS_JSON_FILE, stress_json(record, evidence, outcome), error) ||
        (comparison && !save(stress, COMPARE_JSON_FILE, compare_json(comparison), error))) {
        return false;
    }
    if (stress->study->job.no_report) {
        return true;
    }
    return (!comparison ||
            save(stress, COMPARE_HTML_FILE, compare_html(comparison, error), error)) &&
           save(stress, REPORT_HTML_FILE, stress_html(record, evidence, outcome, error), error);
}

static void print_outcome(const Stress *stress, const StressOutcome *outcome)
{
    g_autofree char *reason = text_printable(outcome->reason, false);
    printf("\n%s%s: %s\n", verdict_name(outcome->verdict),
           stress->study->record->simulated ? " (simulated)" : "", reason);
    for (guint i = 0; i < outcome->notes->len; i++) {
        puts(outcome->notes->pdata[i]);
    }
    const guint *events = stress->tally.events;
    if (stress->is_by_hand && events[STRESS_BEGUN] && !events[STRESS_APPLIED]) {
        puts("When the stress is over and the panel is back, give the same command with --done.");
    } else if (!outcome->is_finished) {
        puts("The same command resumes it.");
    }
}

static ExitStatus conclude(const Stress *stress, GError **error)
{
    const Study *study = stress->study;
    g_autoptr(Comparison) comparison =
        stress->before && stress->after
            ? comparison_new(stress->before, stress->after, study->job.tolerances)
            : NULL;
    const StressEvidence evidence = {stress->row,         stress->planned_s, stress->is_by_hand,
                                     stress->entries,     stress->tally,     stress->cycles,
                                     stress->before,      stress->after,     comparison,
                                     study->record->error};
    g_autoptr(StressOutcome) outcome = stress_judge(&evidence);
    print_outcome(stress, outcome);
    bool saved = save_reports(stress, &evidence, outcome, error);
    if (saved) {
        g_autofree char *path = g_canonicalize_filename(study->job.out, NULL);
        printf("%s: %s/%s\n", study->job.no_report ? "Result" : "Report", path,
               study->job.no_report ? STRESS_JSON_FILE : REPORT_HTML_FILE);
    }
    return study_status(study, outcome->verdict, saved, error);
}

static bool load_tolerances(JobFlags *job, GError **error)
{
    job->tolerances = job->tolerances_path ? tolerances_load(job->tolerances_path, error) : NULL;
    return job->tolerances || !job->tolerances_path;
}

ExitStatus command_stress(int argc, char **argv, GError **error)
{
    g_auto(Study) study = {.usual_suite = "default", .operand_name = "[ROW]"};
    g_auto(Stress) stress = {.study = &study};
    g_autofree char *duration = NULL;
    const GOptionEntry entries[] = {
        {"duration", 0, 0, CLI_TEXT, &duration,
         "Shorten the row to try it out; it cannot then pass", "TIME"},
        {"by-hand", 0, 0, G_OPTION_ARG_NONE, &stress.is_by_hand,
         "Apply a chamber's row yourself, away from the rig", NULL},
        {"done", 0, 0, G_OPTION_ARG_NONE, &stress.is_done,
         "The stress was applied by hand, and the panel is back", NULL},
        {"beyond-rating", 0, 0, G_OPTION_ARG_NONE, &stress.may_pass_rating,
         "Run a row that passes the panel's storage rating", NULL},
        {"tolerances", 0, 0, CLI_TEXT, &study.job.tolerances_path,
         "How far each check may move (default: 5 %)", "FILE"},
        {0},
    };
    if (!study_parse(
            &study,
            "Runs a row of the datasheet's reliability table: measures, stresses, lets the panel\n"
            "recover, measures again and compares. It needs --out, and resumes what it finds "
            "there.\n"
            "With no ROW, it lists the panel's rows.",
            entries, argc, argv, error)) {
        return STATUS_ERROR;
    }
    if (!study.operand) {
        stress_list_rows(study.profile);
        return STATUS_PASS;
    }
    if (!stress_plan(&stress, study.operand, duration, error) ||
        !load_tolerances(&study.job, error) || !study_open(&study, "stress", error) ||
        !stress_suits_rig(&stress, error) || !open_folder(&stress, error)) {
        return STATUS_ERROR;
    }
    if (!stress.after && !has_failed(stress.before)) {
        run_and_make_safe(&stress);
    }
    if (study.lab) {
        study_close(&study);
    }
    return conclude(&stress, error);
}
