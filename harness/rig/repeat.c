/* A run that an overrun has spoiled is made again from its start. A capture has one unbroken time
 * base, and each step needs the state in which the one before left the panel. */
#include <glib/gstdio.h>

#include "harness/base/interrupt.h"
#include "harness/rig/session.h"

static void prepare_repeat(const Session *session)
{
    const Figure *interval = profile_figure(session->profile, "protocol.update_interval");
    if (session->progress.step) {
        session->progress.step(session->progress.context, "Samples were lost: starting again");
    }
    if (session->capture_path) {
        g_unlink(session->capture_path);
    }
    if (interval && interval->min > 0 && lab_file(session->lab)->keep_update_interval) {
        lab_wait(session->lab, interval->min, NULL);
    }
}

/* An overrun must not be a panel's second chance. */
static void refuse_lost_failures(Result *result, const GPtrArray *failed)
{
    for (guint i = 0; i < failed->len && result_verdict(result, NULL) < VERDICT_FAIL; i++) {
        g_autofree char *message =
            g_strdup_printf("%s failed in a try that an overrun spoiled, and not in its repeat. "
                            "Mend the overruns, and run again",
                            (const char *)failed->pdata[i]);
        result_set_error(result, message);
    }
}

static void tell_of_repeats(Result *result, int repeats, const char *first_error)
{
    result_add_fact(result, "repeats", "Repeats after an overrun", "%d", repeats);
    result_add_note(result,
                    "The suite was started again after an overrun. The first try ended so: %s.",
                    first_error);
    if (result->error) {
        g_autofree char *message =
            g_strdup_printf("%s. On try %d: %s", first_error, repeats + 1, result->error);
        result_set_error(result, message);
    }
}

Result *session_run_with_repeats(const Session *session, Result *(*make_blank)(const void *context),
                                 const void *context)
{
    g_autoptr(GPtrArray) failed = g_ptr_array_new_with_free_func(g_free);
    SessionEnd end = {.failed = failed};
    Result *result = make_blank(context);
    session_run(session, result, &end);
    g_autofree char *first_error = g_strdup(result->error);
    int repeats = 0;
    for (; end.has_overrun && repeats < lab_file(session->lab)->repeats && interrupt_check(NULL);
         repeats++) {
        result_free(result);
        prepare_repeat(session);
        result = make_blank(context);
        session_run(session, result, &end);
    }
    if (repeats > 0) {
        tell_of_repeats(result, repeats, first_error);
        refuse_lost_failures(result, failed);
    }
    return result;
}
