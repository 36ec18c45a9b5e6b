#include <math.h>
#include <stdio.h>

#include "harness/cli/study.h"
#include "reports/characterize/characterize.h"
#include "reports/characterize/soak_log.h"
#include "reports/reports.h"

enum {
    HOUR_S = 3600,
    USUAL_DURATION_S = 240 * HOUR_S,
    MOST_CYCLES = 100000,
    REDRAW_US = 60 * G_USEC_PER_SEC,
};

typedef struct {
    Study *study;
    SoakLog *log;
    GArray *cycles;
    double duration_s, interval_s;
    gint64 drawn_us;
} Soak;

static bool plan(Soak *soak, const char *duration, const char *interval, GError **error)
{
    const Figure *least = profile_figure(soak->study->profile, "protocol.update_interval");
    soak->duration_s = USUAL_DURATION_S;
    soak->interval_s = study_interval_s(soak->study->profile, NAN);
    if (!soak->study->job.out) {
        return error_set(error, ERROR_INPUT,
                         "--out is missing: name the soak's folder, from which it also resumes");
    }
    if (!study_parse_time("--duration", duration, &soak->duration_s, error) ||
        !study_parse_time("--interval", interval, &soak->interval_s, error)) {
        return false;
    }
    if (least && soak->interval_s < least->min) {
        return error_set(
            error, ERROR_INPUT,
            "--interval must be %g s or more, as this panel asks between refreshes (%s)",
            least->min, least->source);
    }
    return soak->duration_s / soak->interval_s <= MOST_CYCLES ||
           error_set(error, ERROR_INPUT,
                     "a soak has at most %d cycles: shorten --duration or lengthen --interval",
                     MOST_CYCLES);
}

/* Unknown with --suite, which shows what it likes. */
static Colour next_colour(const Soak *soak)
{
    if (soak->study->job.suite_name) {
        return COLOUR_UNKNOWN;
    }
    /* One that met a rig fault is made again. */
    guint done = soak->cycles->len - cycles_count(soak->cycles, VERDICT_ERROR);
    return done % 2 ? COLOUR_WHITE : COLOUR_BLACK;
}

/* Only after a white cycle: the datasheets have panels stored white. */
static bool is_over(const Soak *soak)
{
    return cycles_elapsed_s(soak->cycles) >= soak->duration_s && next_colour(soak) != COLOUR_WHITE;
}

static bool draw(Soak *soak, GError **error)
{
    soak->drawn_us = g_get_monotonic_time();
    if (soak->study->job.no_report) {
        return true;
    }
    g_autofree char *html = soak_html(soak->study->record, soak->cycles, soak->duration_s, error);
    return html && soak_log_write(soak->log, REPORT_HTML_FILE, html, error);
}

static bool run_cycles(Soak *soak, GError **error)
{
    Lab *lab = soak->study->lab;
    for (int faults = 0; !is_over(soak);) {
        double rest_s = soak->cycles->len > 0 ? soak->interval_s : 0;
        CycleOrder order = {next_colour(soak), cycles_elapsed_s(soak->cycles), rest_s, NAN};
        if (!lab_wait(lab, rest_s, error) ||
            !study_run_cycle(soak->study, soak->log, soak->cycles, order, error)) {
            return false;
        }
        const Cycle *last = &g_array_index(soak->cycles, Cycle, soak->cycles->len - 1);
        faults = last->verdict == VERDICT_ERROR ? faults + 1 : 0;
        if (faults > 0 && !study_bear_fault(soak->study, faults, last->reason, error)) {
            return false;
        }
        if (g_get_monotonic_time() - soak->drawn_us > REDRAW_US) {
            /* A report that cannot be drawn now is no reason to stop. The last one says why. */
            draw(soak, NULL);
        }
    }
    return true;
}

static ExitStatus conclude(Soak *soak, GError **error)
{
    const Study *study = soak->study;
    g_autofree char *reason = NULL;
    Verdict verdict = soak_verdict(study->record, soak->cycles, soak->duration_s, &reason);
    printf("\n%s%s: %s\n", verdict_name(verdict), study->record->simulated ? " (simulated)" : "",
           reason);
    if (!is_over(soak)) {
        puts("The same command resumes it.");
    }
    bool saved = draw(soak, error);
    if (saved) {
        g_autofree char *path = g_canonicalize_filename(study->job.out, NULL);
        printf("%s: %s/%s\n", study->job.no_report ? "Result" : "Report", path,
               study->job.no_report ? SOAK_TABLE_FILE : REPORT_HTML_FILE);
    }
    return study_status(study, verdict, saved, error);
}

ExitStatus command_soak(int argc, char **argv, GError **error)
{
    g_auto(Study) study = {.usual_suite = "default"};
    g_autofree char *duration = NULL;
    g_autofree char *interval = NULL;
    const GOptionEntry entries[] = {
        {"duration", 0, 0, CLI_TEXT, &duration, "Of the whole test (default: 240h)", "TIME"},
        {"interval", 0, 0, CLI_TEXT, &interval,
         "The rest between cycles (default: 150s, or what the panel asks)", "TIME"},
        {0},
    };
    Soak soak = {.study = &study};
    if (!study_parse(&study,
                     "Shows black and white by turns, or repeats a suite, and plots the drift.\n"
                     "It needs --out, and resumes a soak that it finds there.",
                     entries, argc, argv, error) ||
        !plan(&soak, duration, interval, error) || !study_open(&study, "soak", error)) {
        return STATUS_ERROR;
    }
    result_add_fact(study.record, "interval", "Rest between cycles", "%g s", soak.interval_s);
    g_autoptr(SoakLog) log = soak_log_open(study.job.out, study.record, error);
    g_autoptr(GArray) cycles = log ? soak_log_load(log, error) : NULL;
    const Script *script = job_script(&study.job);
    if (!cycles || (script && !script_save(script, study.job.out, error))) {
        return STATUS_ERROR;
    }
    soak.log = log;
    soak.cycles = cycles;
    if (cycles->len > 0) {
        printf("Resuming after cycle %u\n", cycles->len);
        result_add_note(study.record, "The test was resumed after cycle %u. Stops do not count.",
                        cycles->len);
    }
    g_autoptr(GError) fault = NULL;
    run_cycles(&soak, &fault);
    study_note_fault(&study, fault, cycles);
    study_close(&study);
    return conclude(&soak, error);
}
