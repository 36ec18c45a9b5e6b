#include "suites/shmoo.h"

#include <math.h>
#include <stdio.h>

#include "harness/cli/study.h"
#include "reports/characterize/characterize.h"

enum { VOLTAGE_STEPS = 4 };

/* NAN stands for whatever the rig feeds the panel. */
static GArray *usual_voltages(const Study *study)
{
    GArray *voltages = g_array_new(FALSE, FALSE, sizeof(double));
    const Figure *range = profile_figure(study->profile, "supply.voltage");
    if (!lab_file(study->lab)->level_shifted || !range || !(range->min < range->max)) {
        return g_array_append_vals(voltages, &(double){NAN}, 1);
    }
    for (int step = 0; step <= VOLTAGE_STEPS; step++) {
        double volts = range->min + (range->max - range->min) * step / VOLTAGE_STEPS;
        volts = CLAMP(round(100 * volts) / 100, range->min, range->max);
        g_array_append_val(voltages, volts);
    }
    return voltages;
}

static bool allows(const Study *study, const GArray *voltages, GError **error)
{
    for (guint i = 0; i < voltages->len; i++) {
        if (!lab_allows_voltage(study->lab, study->profile, g_array_index(voltages, double, i),
                                error)) {
            return false;
        }
    }
    return true;
}

static bool sweep(Study *study, const GArray *voltages, bool commands_too, GArray *sweeps,
                  GError **error)
{
    for (guint i = 0; i < voltages->len; i++) {
        double volts = g_array_index(voltages, double, i);
        if (!isnan(volts)) {
            fprintf(stderr, "Stepping at %g V\n", volts);
        }
        if ((!isnan(volts) && !lab_set_voltage(study->lab, study->profile, volts, error)) ||
            !shmoo_run(study->lab, study->profile, commands_too, sweeps, study->record, error) ||
            !lab_check_supply(study->lab, error)) {
            return false;
        }
    }
    return true;
}

ExitStatus command_shmoo(int argc, char **argv, GError **error)
{
    g_auto(Study) study = {0};
    g_autofree char *listed = NULL;
    gboolean commands_too = false;
    const GOptionEntry entries[] = {
        {"voltages", 0, 0, CLI_TEXT, &listed,
         "Supply voltages (default: five across the datasheet's range, if the rig can)", "V,V..."},
        {"commands-too", 0, 0, G_OPTION_ARG_NONE, &commands_too,
         "Also send commands too fast. A corrupted one can program the panel's OTP for good", NULL},
        {0},
    };
    if (!study_parse(
            &study,
            "Steps the clocks and the CS and data times until the RAM no longer reads back.",
            entries, argc, argv, error)) {
        return STATUS_ERROR;
    }
    g_autoptr(GArray) voltages = listed ? study_parse_list("--voltages", listed, "V", error) : NULL;
    g_autoptr(RunFolder) folder =
        listed && !voltages ? NULL
                            : run_folder_begin(study.job.out, "shmoo", study.job.serial, error);
    if (!folder || !study_open(&study, "shmoo", error) ||
        (voltages && !allows(&study, voltages, error))) {
        return STATUS_ERROR;
    }
    voltages = voltages ? voltages : usual_voltages(&study);
    g_autoptr(GArray) sweeps = shmoo_new();
    g_autoptr(GError) fault = NULL;
    if (!sweep(&study, voltages, commands_too, sweeps, &fault) && sweeps->len == 0) {
        g_propagate_error(error, g_steal_pointer(&fault));
        return STATUS_ERROR;
    }
    study_note_fault(&study, fault, NULL);
    study_close(&study);
    result_add_fact(study.record, "stepped", "Sent out of spec", "%s",
                    commands_too ? "commands and pixels" : "pixels only");

    g_autofree char *text = shmoo_terminal(study.record, sweeps);
    fputs(text, stdout);
    g_autofree char *table = shmoo_csv(study.record, sweeps);
    g_autoptr(GError) undrawn = NULL;
    g_autofree char *html = study.job.no_report ? NULL : shmoo_html(study.record, sweeps, &undrawn);
    bool saved = study_save(study.record, folder, "shmoo.csv", table, html, undrawn, error);
    return study_status(&study, shmoo_worst_verdict(sweeps), saved, error);
}
