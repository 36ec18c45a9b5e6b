#include "harness/cli/current_options.h"
#include "harness/cli/rig_options.h"

ExitStatus command_run(int argc, char **argv, GError **error)
{
    g_auto(JobFlags) job = {0};
    g_auto(RigFlags) rig = {0};
    g_auto(BatteryFlags) battery = {0};
    g_autoptr(GOptionContext) context =
        cli_context("--rig FILE|virtual --panel ID",
                    "Drives a panel, measures it and judges it against its datasheet.");
    rig_flags_add(&rig, context);
    job_flags_add_suite(&job, context);
    job_flags_add(&job, context);
    job_flags_add_baseline(&job, context);
    battery_flags_add(&battery, context);
    g_auto(GStrv) none = cli_parse(context, argc, argv, 0, 0, error);
    if (!none || !battery_flags_check(&battery, error) || !job_load_suite(&job, NULL, error) ||
        !job_load_baseline(&job, error)) {
        return STATUS_ERROR;
    }
    g_autoptr(Profile) profile = job_load_profile(&job, error);
    g_autoptr(RunFolder) folder =
        profile ? run_folder_begin(job.out, profile->id, job.serial, error) : NULL;
    if (!folder || !job_keep_script(&job, folder, error)) {
        return STATUS_ERROR;
    }
    g_autoptr(Lab) lab = rig_flags_open(&rig, job.panel, NULL, error);
    if (!lab) {
        return STATUS_ERROR;
    }
    job_warn_of_no_report(&job);
    lab_limit_profile(lab, profile);
    g_autoptr(Result) result = rig_run_suite(lab, profile, job.suite, &job, folder);
    lab_leave(lab, result);
    g_clear_pointer(&lab, lab_close);
    rig_keep_debug_log(result, folder);
    battery_flags_apply(&battery, result);
    return job_conclude(&job, result, folder, error);
}
