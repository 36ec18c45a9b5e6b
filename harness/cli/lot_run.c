/* `epdhil lot run`: one run for each panel that is fitted, and then the lot's report. */
#include <stdio.h>

#include "harness/base/interrupt.h"
#include "harness/base/process.h"
#include "harness/cli/inspection.h"
#include "harness/cli/lot_report.h"
#include "harness/cli/operator.h"
#include "harness/cli/rig_options.h"
#include "harness/lot/readings.h"
#include "harness/lot/serial_list.h"
#include "harness/result/own_checks.h"
#include "reports/lot/words.h"
#include "reports/reports.h"

enum { FAULTS_IN_A_ROW = 3, HANDLER_TIMEOUT_S = 600 };

typedef struct {
    JobFlags job;
    RigFlags rig;
    LotFlags flags;
    char *serials_path, *handler, *results, *instrument;
    gboolean inspects;

    Plan plan;
    Profile *profile;
    char **serials; /* NULL if the operator gives them */
    Lab *lab;
    bool simulated;
    Lot *lot;   /* as the run folders have it now */
    int faults; /* in a row */
} LotRun;

static void lot_run_clear(LotRun *run)
{
    lab_close(run->lab);
    lot_free(run->lot);
    profile_free(run->profile);
    g_strfreev(run->serials);
    g_free(run->serials_path);
    g_free(run->handler);
    g_free(run->instrument);
    g_free(run->results);
    lot_flags_clear(&run->flags);
    rig_flags_clear(&run->rig);
    job_flags_clear(&run->job);
}
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(LotRun, lot_run_clear)

static bool parse(LotRun *run, int argc, char **argv, GError **error)
{
    JobFlags *job = &run->job;
    const GOptionEntry entries[] = {
        {"panel", 0, 0, CLI_TEXT, &job->panel, "The panel's id, or the path of a profile", "ID"},
        {"lot", 0, 0, CLI_TEXT, &job->lot, "The lot's name", "ID"},
        {"limits", 0, 0, CLI_TEXT, &job->limits, "House limits to lay over the profile's", "FILE"},
        {"serials", 0, 0, CLI_TEXT, &run->serials_path,
         "A list or CSV of the serials to test (default: scan or type each)", "FILE"},
        {"handler", 0, 0, CLI_TEXT, &run->handler,
         "A shell command that fits the panel named in $EPDHIL_SERIAL", "COMMAND"},
        {"inspect", 0, 0, G_OPTION_ARG_NONE, &run->inspects,
         "Show the datasheet's patterns, and ask for readings and defects", NULL},
        {"instrument", 0, 0, CLI_TEXT, &run->instrument,
         "Likewise, with colours from a shell command such as 'spotread -O -N'", "COMMAND"},
        {"results", 0, 0, CLI_TEXT, &run->results,
         "Where the runs go, and resume from (default: results)", "DIR"},
        {"out", 0, 0, CLI_TEXT, &job->out,
         "A new or empty folder for the lot's report (default: under the results)", "DIR"},
        {"no-report", 0, 0, G_OPTION_ARG_NONE, &job->no_report, "Write no HTML report or plots",
         NULL},
        {0},
    };
    g_autoptr(GOptionContext) context =
        cli_context("--rig FILE|virtual --panel ID --lot ID --size N",
                    "Tests one panel after another, and accepts or rejects their lot.\n"
                    "Exit status: 0 accept, 1 reject, 3 incomplete.");
    rig_flags_add(&run->rig, context);
    g_option_context_add_main_entries(context, entries, NULL);
    job_flags_add_suite(job, context);
    lot_flags_add(&run->flags, context);
    g_auto(GStrv) none = cli_parse(context, argc, argv, 0, 0, error);
    run->results = run->results ? run->results : g_strdup(RUN_FOLDER_PARENT);
    return none && ((job->lot && *g_strstrip(job->lot)) ||
                    error_set(error, ERROR_INPUT, "--lot is missing: name the lot"));
}

/* A lot that is resumed under another suite or stricter limits is held to those. */
static Terms terms_of(const LotRun *run)
{
    const Script *script = job_script(&run->job);
    return (Terms){.figures = run->profile->checks,
                   .suite = suite_identity(run->job.suite->name, script ? script->digest : NULL)};
}

/* The run folders are the only record, so what other rigs have added counts too. */
static bool take_stock(LotRun *run, GError **error)
{
    lot_free(run->lot);
    Lot *lot = run->lot = lot_new(run->job.lot, NULL);
    lot->terms = terms_of(run);
    if (!g_file_test(run->results, G_FILE_TEST_EXISTS)) {
        return true;
    }
    if (!lot_gather(lot, (const char *[]){run->results, NULL}, error) ||
        (g_strcmp0(lot->panel, run->profile->id) == 0 &&
         !lot_read_inspections(lot, run->profile, error)) ||
        (lot->units->len > 0 && !lot_judge(lot, &run->plan, NULL, error))) {
        return false;
    }
    bool alike = lot->units->len == lot->untested ||
                 (g_str_equal(lot->panel, run->profile->id) && lot->simulated == run->simulated);
    return alike || error_set(error, ERROR_INPUT,
                              "lot %s in %s is of %s %s panels, and this would add %s %s ones: "
                              "give another --lot or --results",
                              lot->id, run->results, lot->simulated ? "simulated" : "real",
                              lot->panel, run->simulated ? "simulated" : "real", run->profile->id);
}

static bool take_rig(LotRun *run, const char *extra, GError **error)
{
    g_clear_pointer(&run->lab, lab_close);
    run->lab = rig_flags_open(&run->rig, run->job.panel, extra, error);
    Link *link = run->lab ? lab_connect(run->lab, NULL, error) : NULL;
    if (!link) {
        return false;
    }
    run->simulated = lab_file(run->lab)->simulated || link_target(link)->simulated;
    return lab_power_off(run->lab, error);
}

static bool prepare(LotRun *run, GError **error)
{
    run->profile =
        job_load_suite(&run->job, NULL, error) ? job_load_profile(&run->job, error) : NULL;
    if (!run->profile || !lot_flags_plan(&run->flags, &run->plan, error) ||
        (!run->job.no_report && !gnuplot_check(error))) {
        return false;
    }
    if (run->serials_path) {
        run->serials = serial_list_load(run->serials_path, run->job.lot, error);
    }
    if ((run->serials_path && !run->serials) || !take_rig(run, NULL, error)) {
        return false;
    }
    lab_limit_profile(run->lab, run->profile);
    return take_stock(run, error);
}

static guint tested(const Lot *lot)
{
    return lot->passed + lot->failed + lot->inconclusive;
}

static Verdict standing(const LotRun *run, const char *serial)
{
    const Unit *unit = lot_unit(run->lot, serial);
    return unit ? unit->verdict : VERDICT_SKIPPED;
}

static bool is_decided(const LotRun *run, const char *serial)
{
    return standing(run, serial) == VERDICT_PASS || standing(run, serial) == VERDICT_FAIL;
}

static bool has_room_for(const LotRun *run, const char *serial, GError **error)
{
    return standing(run, serial) != VERDICT_SKIPPED || (int)tested(run->lot) < run->plan.size ||
           error_set(error, ERROR_INPUT, "%s would be one more than the %d panels of --size",
                     serial, run->plan.size);
}

static const char *swap_words(const LotRun *run)
{
    return rig_file_switches_power(lab_file(run->lab))
               ? "The supply is off. Fit"
               : "Switch the panel's supply off while you fit";
}

static bool fit(LotRun *run, const char *serial, GError **error)
{
    if (run->handler) {
        g_autofree char *quoted = g_shell_quote(serial);
        g_autofree char *command =
            g_strdup_printf("export EPDHIL_SERIAL=%s; %s", quoted, run->handler);
        if (!process_run_shell(command, "fits the panel", HANDLER_TIMEOUT_S, error)) {
            return false;
        }
    }
    if (rig_flags_name_virtual(&run->rig)) {
        g_autofree char *unit = g_strconcat("bench.serial=", serial, NULL);
        return take_rig(run, unit, error);
    }
    if (run->handler || !run->serials) {
        return true;
    }
    /* Otherwise one panel would be tested under every name in the list. */
    g_autofree char *answer = operator_ask("%s %s, then press Enter: ", swap_words(run), serial);
    return answer ||
           (interrupt_check(error) &&
            error_set(error, ERROR_INPUT,
                      "nobody is there to fit %s: an unattended rig needs --handler", serial));
}

static void show_outcome(const LotRun *run, const Result *result)
{
    const Unit *unit = lot_unit(run->lot, result->serial);
    if (result->error || !unit) {
        operator_show(VERDICT_ERROR, result->serial, result->simulated,
                      result->error ? result->error : "its run folder cannot be read back");
        return;
    }
    g_autofree char *findings = words_findings(unit);
    bool redeemed = unit->verdict != result_verdict(result, NULL) && unit->verdict == VERDICT_FAIL;
    g_autofree char *detail = g_strconcat(
        findings, redeemed ? ", in an earlier attempt, which stands" : "",
        attempt_is_misdriven(result) ? ". The rig drove the panel out of specification" : "", NULL);
    operator_show(unit->verdict, result->serial, result->simulated, detail);
}

static void show_code(const char *serial)
{
    SerialFields fields;
    for (SerialField field = 0; field < SERIAL_FIELD_COUNT && serial_split(serial, &fields);
         field++) {
        fprintf(stderr, "  %-18s%s\n", serial_field_label(field), fields.text[field]);
    }
}

/* An inspection that is cut short leaves the unit without a verdict, so that it is tested again. */
static void inspect(const LotRun *run, Result *result, RunFolder *folder)
{
    if (!(run->inspects || run->instrument) || result_verdict(result, NULL) >= VERDICT_FAIL) {
        return;
    }
    g_autoptr(GError) cause = NULL;
    Inspection inspection = {run->lab, run->profile, result->serial, run->instrument};
    if (!inspection_lead(&inspection, folder, &cause)) {
        result_set_error(result, cause->message);
    }
}

static bool test_unit(LotRun *run, const char *serial, GError **error)
{
    g_autoptr(RunFolder) folder =
        run_folder_begin_under(run->results, run->profile->id, serial, error);
    if (!folder || !job_keep_script(&run->job, folder, error) || !fit(run, serial, error)) {
        return false;
    }
    fprintf(stderr, "Testing %s (%u of %d done)\n", serial, tested(run->lot), run->plan.n);
    show_code(serial);
    JobFlags job = run->job;
    job.serial = (char *)serial;
    g_autoptr(Result) result =
        rig_run_suite_in_brief(run->lab, run->profile, job.suite, &job, folder);
    inspect(run, result, folder);
    /* The run is saved even if the supply stays on, but nobody is then asked to swap. */
    bool off = lab_leave(run->lab, result) ? lab_power_off(run->lab, error)
                                           : error_set(error, ERROR_RIG, "%s", result->error);
    rig_keep_debug_log(result, folder);
    if (!report_save(result, folder, !job.no_report, off ? error : NULL) || !off ||
        !take_stock(run, error)) {
        return false;
    }
    /* The next panel would meet the same error. */
    if (result_fact(result, FACT_SCRIPT_ERROR)) {
        return error_set(error, ERROR_INPUT, "%s", result->error);
    }
    show_outcome(run, result);
    run->faults = result->error || attempt_is_misdriven(result) ? run->faults + 1 : 0;
    return interrupt_check(error) &&
           (run->faults < FAULTS_IN_A_ROW ||
            error_set(error, ERROR_RIG, "%d rig faults in a row; `epdhil doctor` checks the rig",
                      run->faults));
}

static bool follow_list(LotRun *run, GError **error)
{
    for (char **serial = run->serials; *serial; serial++) {
        if (!is_decided(run, *serial) &&
            (!has_room_for(run, *serial, error) || !test_unit(run, *serial, error))) {
            return false;
        }
    }
    return true;
}

static bool follow_operator(LotRun *run, GError **error)
{
    g_autofree char *repeated = NULL;
    for (;;) {
        g_autofree char *serial = operator_ask(
            "\n%u of %d tested, %u failed. %s the next panel.\nIts serial, or `done`: ",
            tested(run->lot), run->plan.n, run->lot->failed, swap_words(run));
        if (!serial || g_ascii_strcasecmp(serial, "done") == 0) {
            return interrupt_check(error);
        }
        g_autoptr(GError) refusal = NULL;
        if (!*serial) {
            continue;
        }
        if (!serial_check(serial, &refusal) || !has_room_for(run, serial, &refusal)) {
            fprintf(stderr, "Not tested: %s.\n", refusal->message);
        } else if (is_decided(run, serial) && g_strcmp0(serial, repeated) != 0) {
            fprintf(stderr, "%s has its verdict: %s. Give its serial once more to test it again.\n",
                    serial, verdict_name(standing(run, serial)));
            g_free(repeated);
            repeated = g_strdup(serial);
        } else {
            g_clear_pointer(&repeated, g_free);
            if (!test_unit(run, serial, error)) {
                return false;
            }
        }
    }
}

ExitStatus command_lot_run(int argc, char **argv, GError **error)
{
    g_auto(LotRun) run = {0};
    if (!parse(&run, argc, argv, error) || !prepare(&run, error)) {
        return STATUS_ERROR;
    }
    if (tested(run.lot) > 0) {
        fprintf(stderr, "Resuming lot %s with %s tested\n", run.lot->id,
                listing_count(tested(run.lot), "unit").text);
    }
    if (!(run.serials ? follow_list(&run, error) : follow_operator(&run, error))) {
        fputs("The runs so far are saved, and the same command resumes the lot.\n", stderr);
        return STATUS_ERROR;
    }
    g_clear_pointer(&run.lab, lab_close);
    if (run.lot->units->len == 0) {
        puts("No panel was tested.");
        return STATUS_INCONCLUSIVE;
    }
    putchar('\n');
    return lot_report(&run.flags, &run.job, terms_of(&run), (const char *[]){run.results, NULL},
                      run.results, error);
}
