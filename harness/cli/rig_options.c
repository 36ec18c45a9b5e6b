#include "harness/cli/rig_options.h"

#include "harness/base/debug_log.h"
#include "harness/base/interrupt.h"
#include "harness/cli/operator.h"
#include "harness/cli/progress.h"

void rig_flags_clear(RigFlags *flags)
{
    g_free(flags->rig);
    g_free(flags->wires);
    g_strfreev(flags->assignments);
}

void rig_flags_add(RigFlags *flags, GOptionContext *context)
{
    const GOptionEntry entries[] = {
        {"rig", 0, 0, CLI_TEXT, &flags->rig, "A rig file, or `virtual` (default: $EPDHIL_RIG)",
         "FILE"},
        {"set", 0, 0, G_OPTION_ARG_FILENAME_ARRAY, &flags->assignments,
         "Override a key of the rig file or the virtual bench", "SECTION.KEY=VALUE"},
        {"wires", 0, 0, CLI_TEXT, &flags->wires, "The same as --set spi.wires", "3|4"},
        {"debug", 0, 0, G_OPTION_ARG_NONE, &flags->debug,
         "Show what is said to the target and the instruments, and save it", NULL},
        {0},
    };
    g_option_context_add_main_entries(context, entries, NULL);
}

static const char *rig_of(const RigFlags *flags)
{
    return flags->rig ? flags->rig : g_getenv("EPDHIL_RIG");
}

bool rig_flags_name_virtual(const RigFlags *flags)
{
    return rig_of(flags) && g_ascii_strcasecmp(rig_of(flags), LAB_VIRTUAL) == 0;
}

Lab *rig_flags_open(const RigFlags *flags, const char *panel, const char *extra, GError **error)
{
    const char *rig = rig_of(flags);
    if (!rig || !*rig) {
        error_set(error, ERROR_INPUT,
                  "--rig is missing: name a rig file, or `virtual` to try it with no hardware");
        return NULL;
    }
    g_autoptr(GStrvBuilder) builder = g_strv_builder_new();
    if (extra) {
        g_strv_builder_add(builder, extra);
    }
    for (char **assignment = flags->assignments; assignment && *assignment; assignment++) {
        g_strv_builder_add(builder, *assignment);
    }
    if (flags->wires) {
        g_autofree char *wires = g_strconcat("spi.wires=", flags->wires, NULL);
        g_strv_builder_add(builder, wires);
    }
    g_auto(GStrv) assignments = g_strv_builder_end(builder);
    if (flags->debug) {
        debug_log_show();
    }
    interrupt_catch();
    return lab_open(rig, panel, (const char *const *)assignments, error);
}

typedef struct {
    const JobFlags *job;
    const Profile *profile;
    const Suite *suite;
} Order;

static Result *make_blank(const void *context)
{
    const Order *order = context;
    Result *result = job_blank_result(order->job, "run", order->profile);
    result->suite = g_strdup(order->suite->name);
    return result;
}

static Result *run_suite(Lab *lab, const Profile *profile, const Suite *suite, const JobFlags *job,
                         RunFolder *folder, bool brief)
{
    g_autofree char *readings_path = folder ? run_folder_file(folder, "readings.csv") : NULL;
    g_autofree char *capture_path = folder ? run_folder_file(folder, "capture.sr") : NULL;
    ProgressLine line;
    Progress progress = progress_line_open(&line);
    line.brief = brief;
    ScriptRun script = {suite->script, job->serial,   job->lot,
                        job->cycle,    operator_tell, operator_ask_while};
    Session session = {lab,      profile,       suite->procedure, capture_path,
                       progress, readings_path, &script,          false};
    Result *result = session_run_with_repeats(&session, make_blank, &(Order){job, profile, suite});
    progress_line_clear();
    return result;
}

Result *rig_run_suite(Lab *lab, const Profile *profile, const Suite *suite, const JobFlags *job,
                      RunFolder *folder)
{
    return run_suite(lab, profile, suite, job, folder, false);
}

Result *rig_run_suite_in_brief(Lab *lab, const Profile *profile, const Suite *suite,
                               const JobFlags *job, RunFolder *folder)
{
    return run_suite(lab, profile, suite, job, folder, true);
}

void rig_keep_debug_log(const Result *result, RunFolder *folder)
{
    g_autofree char *text = debug_log_take();
    if (*text && (result->error || result_fact(result, "repeats") || debug_log_is_shown())) {
        /* A log that cannot be written must not cost the result. */
        run_folder_write(folder, DEBUG_LOG_FILE, text, -1, NULL);
    }
}
