#include "harness/rig/watch/watch.h"

#include "harness/base/quantity.h"
#include "harness/cli/current_options.h"
#include "harness/cli/provenance.h"
#include "harness/cli/rig_options.h"
#include "harness/controllers/controller.h"
#include <math.h>

/* A sketch never ends, and nobody presses Ctrl-C on a CI runner. */
static const double SKETCH_IDLE_S = 30, SKETCH_LENGTH_S = 600;
static const double LONGEST_S = 90 * 86400;

/* As typed. Start from {0}. */
typedef struct {
    char *command, *sketch, *length, *idle, *updates;
} WatchFlags;

static void watch_flags_clear(WatchFlags *flags)
{
    g_free(flags->command);
    g_free(flags->sketch);
    g_free(flags->length);
    g_free(flags->idle);
    g_free(flags->updates);
}
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(WatchFlags, watch_flags_clear)

static void watch_flags_add(WatchFlags *flags, GOptionContext *context)
{
    const GOptionEntry entries[] = {
        {"exec", 0, 0, CLI_TEXT, &flags->command, "Run this shell command, and end when it does",
         "COMMAND"},
        {"for", 0, 0, CLI_TEXT, &flags->length, "End after this long, such as 90s or 1h", "TIME"},
        {"updates", 0, 0, CLI_TEXT, &flags->updates, "End after this many refreshes", "N"},
        {"idle", 0, 0, CLI_TEXT, &flags->idle, "End when the bus has been still for this long",
         "TIME"},
        {"sketch", 0, 0, CLI_TEXT, &flags->sketch,
         "On the virtual bench, run this ELF or HEX file on an Arduino Uno", "FILE"},
        {0},
    };
    g_option_context_add_main_entries(context, entries, NULL);
}

/* Leaves *seconds as it is if the flag was not given. */
static bool parse_time(const char *flag, const char *text, double *seconds, GError **error)
{
    if (text && !quantity_parse(text, "s", seconds, error)) {
        g_prefix_error(error, "%s: ", flag);
        return false;
    }
    return !text || (*seconds > 0 && *seconds <= LONGEST_S) ||
           error_set(error, ERROR_INPUT, "%s: '%s' must be over 0, and at most 90 days", flag,
                     text);
}

static bool parse_updates(const char *text, const Profile *profile, uint64_t *updates,
                          GError **error)
{
    guint64 count = 0;
    if (text && !g_ascii_string_to_unsigned(text, 10, 1, G_MAXUINT32, &count, NULL)) {
        return error_set(error, ERROR_INPUT, "--updates: '%s' must be a whole number, from 1",
                         text);
    }
    *updates = count;
    return !text || controller_find(profile->controller) ||
           error_set(error, ERROR_INPUT,
                     "--updates cannot count the refreshes of an unknown controller: give --for");
}

static bool names_sketch(const RigFlags *rig)
{
    static const char key[] = "bench.firmware";
    for (char **assignment = rig->assignments; assignment && *assignment; assignment++) {
        if (g_ascii_strncasecmp(*assignment, key, sizeof key - 1) == 0) {
            return true;
        }
    }
    return false;
}

static bool hand_sketch_to_bench(const char *sketch, RigFlags *rig, GError **error)
{
    if (!rig_flags_name_virtual(rig)) {
        return error_set(error, ERROR_INPUT,
                         "--sketch needs --rig virtual. On a real rig, flash the board yourself");
    }
    g_autoptr(GStrvBuilder) builder = g_strv_builder_new();
    g_autofree char *assignment = g_strconcat("bench.firmware=", sketch, NULL);
    if (rig->assignments) {
        g_strv_builder_addv(builder, (const char **)rig->assignments);
    }
    g_strv_builder_add(builder, assignment);
    g_strfreev(rig->assignments);
    rig->assignments = g_strv_builder_end(builder);
    return true;
}

static bool read_ends(const WatchFlags *flags, const RigFlags *rig, const Profile *profile,
                      WatchEnds *ends, GError **error)
{
    bool needs_end = names_sketch(rig) && !flags->length;
    *ends = (WatchEnds){flags->command, needs_end ? SKETCH_LENGTH_S : INFINITY,
                        needs_end ? SKETCH_IDLE_S : INFINITY, 0};
    if (flags->command && !*flags->command) {
        return error_set(error, ERROR_INPUT, "--exec is empty");
    }
    if (rig_flags_name_virtual(rig) && !names_sketch(rig) && !flags->command && !flags->length) {
        return error_set(error, ERROR_INPUT,
                         "the virtual bench has nothing to run: give a Linux program with --exec, "
                         "or an Arduino's firmware with --sketch");
    }
    return parse_time("--for", flags->length, &ends->length_s, error) &&
           parse_time("--idle", flags->idle, &ends->idle_s, error) &&
           parse_updates(flags->updates, profile, &ends->updates, error);
}

static Result *watch_into(RunFolder *folder, WatchOrder order, const JobFlags *job)
{
    g_autofree char *capture_path = run_folder_file(folder, "capture.sr");
    g_autofree char *readings_path = run_folder_file(folder, "readings.csv");
    order.capture_path = capture_path;
    order.readings_path = readings_path;
    Result *result = job_blank_result(job, "watch", order.profile);
    watch_run(&order, result);
    return result;
}

ExitStatus command_watch(int argc, char **argv, GError **error)
{
    g_auto(JobFlags) job = {0};
    g_auto(RigFlags) rig = {0};
    g_auto(WatchFlags) flags = {0};
    g_auto(BatteryFlags) battery = {0};
    g_autoptr(GOptionContext) context = cli_context("--rig FILE|virtual --panel ID",
                                                    "Judges your own firmware live, with no stub, "
                                                    "until the first of the ends given or Ctrl-C.");
    watch_flags_add(&flags, context);
    rig_flags_add(&rig, context);
    job_flags_add(&job, context);
    job_flags_add_baseline(&job, context);
    battery_flags_add(&battery, context);
    g_auto(GStrv) none = cli_parse(context, argc, argv, 0, 0, error);
    if (!none || !battery_flags_check(&battery, error) || !job_load_baseline(&job, error) ||
        (flags.sketch && !hand_sketch_to_bench(flags.sketch, &rig, error))) {
        return STATUS_ERROR;
    }
    g_autoptr(Profile) profile = job_load_profile(&job, error);
    WatchEnds ends;
    if (!profile || !read_ends(&flags, &rig, profile, &ends, error)) {
        return STATUS_ERROR;
    }
    g_autoptr(RunFolder) folder = run_folder_begin(job.out, profile->id, job.serial, error);
    g_autoptr(Lab) lab = folder ? rig_flags_open(&rig, job.panel, RIG_FILE_NO_STUB, error) : NULL;
    if (!lab) {
        return STATUS_ERROR;
    }
    job_warn_of_no_report(&job);
    lab_limit_profile(lab, profile);
    g_autoptr(Result) result = watch_into(folder, (WatchOrder){lab, profile, .ends = ends}, &job);
    g_clear_pointer(&lab, lab_close);
    if (flags.sketch) {
        provenance_add_file(result, "sketch", "Sketch", flags.sketch);
    }
    rig_keep_debug_log(result, folder);
    battery_flags_apply(&battery, result);
    return job_conclude(&job, result, folder, error);
}
