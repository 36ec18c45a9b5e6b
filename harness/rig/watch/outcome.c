/* The checks that only a watch has. */
#include <inttypes.h>
#include <math.h>
#include <string.h>
#include <sys/wait.h>

#include "harness/controllers/controller.h"
#include "harness/profile/catalogue.h"
#include "harness/result/judge.h"
#include "harness/rig/watch/watch_private.h"

static const Descriptor COMMAND = {"recording.command",
                                   "",
                                   "Command ended well",
                                   GROUP_RECORDING,
                                   USE_RULE,
                                   BLAME_DRIVER,
                                   .remedy = "Read what the command printed. One that hangs may "
                                             "wait for the wrong level or pin of BUSY."};

static const Descriptor COMPLETE = {
    "recording.complete",
    "",
    "Recording holds all that was asked for",
    GROUP_RECORDING,
    USE_RULE,
    BLAME_RIG,
    .remedy = "Check the wires, start the firmware after the watch has begun, and let it finish."};

/* The statuses with which a shell says that it could not run a program. */
enum { NOT_EXECUTABLE = 126, NOT_FOUND = 127 };

/* `text` is NULL for BREACH_NONE. */
static void judge(Result *result, const Descriptor *rule, Breach breach, const char *text)
{
    catalogue_register(rule, NULL);
    Figure figure = figure_of(rule->id);
    figure.source = g_intern_string("the options of epdhil watch");
    Check *check = result_add_check(result, &figure);
    if (text) {
        Finding finding = {NAN, g_strdup(text), NULL};
        g_array_append_val(check->findings, finding);
    }
    judge_add(result, check, measurement_of_occasion(breach, NAN));
}

void watch_add_shortfall(Watch *watch, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    g_autofree char *text = g_strdup_vprintf(format, arguments);
    va_end(arguments);
    judge(watch->result, &COMPLETE, BREACH_FULL, text);
}

static char *describe_failure(int status)
{
    if (WIFSIGNALED(status)) {
        return g_strdup_printf("the command was killed by SIG%s", sigabbrev_np(WTERMSIG(status)));
    }
    return g_strdup_printf("the command exited with %d", WEXITSTATUS(status));
}

static void judge_command(Watch *watch)
{
    int status = watch->command_status;
    if (watch->is_command_running) {
        bool is_overdue = watch->end == END_TIME || watch->end == END_IDLE;
        judge(watch->result, &COMMAND, is_overdue ? BREACH_MINOR : BREACH_NONE,
              is_overdue ? "the command was still running when the time was up" : NULL);
        return;
    }
    g_autofree char *failure = status ? describe_failure(status) : NULL;
    bool has_not_run = WIFEXITED(status) &&
                       (WEXITSTATUS(status) == NOT_EXECUTABLE || WEXITSTATUS(status) == NOT_FOUND);
    if (failure && (has_not_run || watch->result->words == 0)) {
        error_set(&watch->fault, ERROR_RIG, "%s, %s: %s", failure,
                  has_not_run ? "as a shell does when it cannot run a program"
                              : "and the capture holds no word",
                  watch->order->ends.command);
        return;
    }
    judge(watch->result, &COMMAND, failure ? BREACH_FULL : BREACH_NONE, failure);
}

void watch_judge_outcome(Watch *watch)
{
    const WatchEnds *ends = &watch->order->ends;
    if (ends->command) {
        judge_command(watch);
    }
    uint64_t updates = watch->sight.updates;
    /* A command that has ended has shown all that it does. */
    bool may_be_early = (!ends->command || watch->is_command_running) &&
                        controller_find(watch->order->profile->controller);
    if (updates < ends->updates) {
        watch_add_shortfall(watch, "it ended after %" PRIu64 " of %" PRIu64 " updates", updates,
                            ends->updates);
    } else if (watch->result->words == 0 || (updates == 0 && may_be_early)) {
        watch_add_shortfall(watch, "it ended before the firmware had made an update");
    } else {
        judge(watch->result, &COMPLETE, BREACH_NONE, NULL);
    }
}
