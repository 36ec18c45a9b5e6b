#include <math.h>
#include <stdio.h>

#include "harness/base/quantity.h"
#include "harness/cli/study.h"
#include "harness/rig/chamber.h"
#include "reports/characterize/characterize.h"
#include "reports/characterize/cycle_table.h"

enum { STEP_C = 10 };

/* The ends of the operating range, and each ten degrees and the datasheet's own between them. */
static GArray *usual_points(const Profile *profile)
{
    GArray *points = g_array_new(FALSE, FALSE, sizeof(double));
    const Figure *range = profile_figure(profile, "temperature.operating");
    double stated_c = study_stated_c(profile);
    double celsius = range ? range->min : NAN;
    while (range && celsius < range->max) {
        g_array_append_val(points, celsius);
        celsius = fmin(STEP_C * (floor(celsius / STEP_C) + 1), stated_c > celsius ? stated_c : NAN);
    }
    celsius = range ? range->max : NAN;
    return g_array_append_val(points, celsius);
}

static bool allows(const Study *study, const GArray *points, GError **error)
{
    for (guint i = 0; i < points->len; i++) {
        if (!chamber_allows(study->lab, study->profile, g_array_index(points, double, i), error)) {
            return false;
        }
    }
    return true;
}

/* A row of a sweep has no report of its own, so its reason must give the numbers. */
static void tell_excesses(const Result *result, Cycle *cycle)
{
    g_autoptr(GString) text = g_string_new(cycle->reason);
    for (guint i = 0; i < result->checks->len; i++) {
        const Check *check = g_ptr_array_index(result->checks, i);
        const Figure *figure = &check->figure;
        if (!study_varies_with_temperature(check) || check->verdict < VERDICT_WARN ||
            !(check_margin(check) < 0)) {
            continue;
        }
        bool is_by_house =
            check->worst > figure->max ? figure->house_sets_max : figure->house_sets_min;
        g_string_append_printf(text, "%s%s is %s, which is %s past the %s limit.",
                               text->len ? " " : "", figure->id,
                               quantity_format(check->worst, figure->unit).text,
                               quantity_format(-check_margin(check), figure->unit).text,
                               is_by_house ? "house" : "datasheet's");
        cycle->verdict = MAX(cycle->verdict, VERDICT_WARN);
    }
    g_free(cycle->reason);
    cycle->reason = text->len ? g_strdup(text->str) : NULL;
}

static bool measure_at(Study *study, double celsius, GArray *cycles, GError **error)
{
    fprintf(stderr, "Waiting for %g °C\n", celsius);
    if (!chamber_reach(study->lab, study->profile, celsius, error)) {
        return false;
    }
    study->job.cycle = cycles->len + 1;
    g_autoptr(Result) result = study_run(study, study->job.suite, NULL);
    if (result->error) {
        return error_set(error, ERROR_RIG, "at %g °C: %s", celsius, result->error);
    }
    study_judge_at(study, result, celsius);
    Cycle cycle = cycle_of(result);
    cycle.chamber_c = celsius;
    if (isnan(cycle.sensor_c) && cycle.verdict == VERDICT_PASS) {
        cycle.verdict = VERDICT_INCONCLUSIVE;
        cycle.reason =
            g_strdup("The panel's sensor cannot be read, so nothing shows its temperature.");
    }
    tell_excesses(result, &cycle);
    g_array_append_val(cycles, cycle);
    g_autofree char *line = cycle_describe(&cycle, study->record);
    printf("%g °C: %s\n", celsius, line);
    fflush(stdout);
    return true;
}

static void sweep(Study *study, const GArray *points, GArray *cycles)
{
    g_autoptr(GError) fault = NULL;
    for (guint i = 0; i < points->len && !fault; i++) {
        measure_at(study, g_array_index(points, double, i), cycles, &fault);
    }
    study_note_fault(study, fault, cycles);
    study_release_chamber(study, cycles);
}

ExitStatus command_temperature(int argc, char **argv, GError **error)
{
    g_auto(Study) study = {.usual_suite = "power"};
    g_autofree char *listed = NULL;
    const GOptionEntry entries[] = {
        {"points", 0, 0, CLI_TEXT, &listed,
         "Degrees C, in order (default: each 10 across the operating range)", "C,C..."},
        {0},
    };
    if (!study_parse(&study, "Measures refresh time, charge and currents against temperature.",
                     entries, argc, argv, error)) {
        return STATUS_ERROR;
    }
    g_autoptr(GArray) points =
        listed ? study_parse_list("--points", listed, "degC", error) : usual_points(study.profile);
    g_autoptr(RunFolder) folder =
        points ? run_folder_begin(study.job.out, "temperature", study.job.serial, error) : NULL;
    if (!folder || !job_keep_script(&study.job, folder, error) ||
        !study_open(&study, "temperature", error) || !allows(&study, points, error)) {
        return STATUS_ERROR;
    }
    g_autoptr(GArray) cycles = cycles_new();
    sweep(&study, points, cycles);
    study_close(&study);
    if (cycles->len == 0) {
        return study_status(&study, VERDICT_ERROR, true, error);
    }
    Verdict verdict = cycles_verdict(cycles);
    if (!study.record->error) {
        g_autofree char *reason = temperature_reason(cycles);
        printf("\n%s%s: %s\n", verdict_name(verdict), study.record->simulated ? " (simulated)" : "",
               reason);
    }
    g_autofree char *table = cycle_table_format(cycles, study.record->simulated);
    g_autoptr(GError) undrawn = NULL;
    g_autofree char *html =
        study.job.no_report
            ? NULL
            : temperature_html(study.record, cycles, study_stated_c(study.profile), &undrawn);
    bool saved = study_save(study.record, folder, "temperature.csv", table, html, undrawn, error);
    return study_status(&study, verdict, saved, error);
}
