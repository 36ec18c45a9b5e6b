#include "harness/analysis/analysis.h"
#include "harness/analysis/levels.h"
#include "harness/base/quantity.h"
#include "harness/cli/capture_options.h"
#include "harness/cli/current_options.h"
#include "harness/cli/job.h"
#include "harness/profile/conditions.h"
#include "harness/profile/derived.h"

static void record_capture(Result *result, const Capture *capture, const char *path)
{
    const CaptureInfo *info = capture_info(capture);
    result->simulated = info->simulated;
    result_add_fact(result, "capture", "Capture", "%s (%s)", path, info->format);
    result_add_fact(result, "map", "Channels", "%s", info->map);
    result_add_fact(result, "samplerate", "Sample rate", "%s, from %s",
                    quantity_format((double)result->sampling.samplerate_hz, "S/s").text,
                    info->rate_source);
    for (const char *const *note = capture_notes(capture); *note; note++) {
        result_add_note(result, "%s", *note);
    }
}

static bool analyse(Capture *capture, const Profile *profile, Result *result, GError **error)
{
    g_autoptr(Analysis) analysis =
        analysis_new(profile, capture_sampling(capture), (BusEventSink){0}, result);
    int64_t end_sample = 0;
    if (!capture_read(capture, analysis_sink(analysis), &end_sample, error)) {
        return false;
    }
    const CaptureInfo *info = capture_info(capture);
    analysis_suspect_wiring(analysis, info->suspicion, info->is_wrong_bus);
    analysis_finish(analysis, end_sample);
    levels_measure_edge(result, &info->slowest_edge);
    if (info->has_voltages) {
        result_credit_instrument(result, INSTRUMENT_SCOPE);
    }
    return true;
}

static bool has_recording(const char *capture, const CurrentFlags *current, GError **error)
{
    if (capture) {
        return true;
    }
    if (!current->path) {
        return error_set(error, ERROR_INPUT,
                         "a capture or --current FILE is missing; see `%s --help`",
                         g_get_prgname());
    }
    return !current->offset ||
           error_set(error, ERROR_INPUT,
                     "--current-offset lines a trace up with a capture, and there is none");
}

static Capture *open_capture(CaptureFlags *reading, const CurrentFlags *current,
                             const Profile *profile, const char *path, GError **error)
{
    LogicLevels *levels = &reading->levels;
    derived_thresholds(profile, &levels->low_share, &levels->high_share);
    if (!current_flags_supply(current, &levels->supply_v, error) ||
        (levels->supply_v > 0 && !conditions_allow_supply(profile, levels->supply_v, error))) {
        return NULL;
    }
    return capture_flags_open(reading, path, error);
}

static void skip_the_bus(Result *result)
{
    result->currents_only = true;
    for (guint i = 0; i < result->checks->len; i++) {
        Check *check = result->checks->pdata[i];
        if (check->figure.group != GROUP_POWER) {
            check_set_note(check, "there is no capture");
        }
    }
}

ExitStatus command_check(int argc, char **argv, GError **error)
{
    g_auto(JobFlags) job = {0};
    g_auto(CaptureFlags) reading = {0};
    g_auto(CurrentFlags) current = {0};
    g_auto(BatteryFlags) battery = {0};
    g_autoptr(GOptionContext) context =
        cli_context("[CAPTURE] --panel ID", "Judges a recording of any firmware against a panel's "
                                            "datasheet: of its bus, of its current, or of both.");
    job_flags_add(&job, context);
    job_flags_add_baseline(&job, context);
    capture_flags_add(&reading, context);
    current_flags_add(&current, context);
    battery_flags_add(&battery, context);
    g_auto(GStrv) paths = cli_parse(context, argc, argv, 0, 1, error);
    g_autoptr(Profile) profile = paths && has_recording(paths[0], &current, error) &&
                                         battery_flags_check(&battery, error) &&
                                         job_load_baseline(&job, error)
                                     ? job_load_profile(&job, error)
                                     : NULL;
    g_autoptr(Capture) capture =
        profile && paths[0] ? open_capture(&reading, &current, profile, paths[0], error) : NULL;
    bool is_ready = profile && (capture || !paths[0]);
    g_autoptr(RunFolder) folder =
        is_ready &&
                current_flags_open(&current, capture && capture_info(capture)->has_voltages, error)
            ? run_folder_begin(job.out, profile->id, job.serial, error)
            : NULL;
    if (!folder) {
        return STATUS_ERROR;
    }
    g_autoptr(Result) result = job_blank_result(&job, "check", profile);
    if (!capture) {
        skip_the_bus(result);
    } else if (analyse(capture, profile, result, error)) {
        record_capture(result, capture, paths[0]);
    } else {
        return STATUS_ERROR;
    }
    if (!current_flags_judge(&current, profile, result, error)) {
        return STATUS_ERROR;
    }
    battery_flags_apply(&battery, result);
    return job_conclude(&job, result, folder, error);
}
