/* The verbs that order and pace a procedure. */
#include <math.h>

#include "harness/base/interrupt.h"
#include "harness/base/quantity.h"
#include "harness/rig/rig_private.h"

/* Between two looks at signals and the analyser, and two marks. */
enum { SLICE_MS = 250 };
/* Past a timeout, so that the capture shows it beyond doubt. */
static const double TIMEOUT_MARGIN = 1.03;

const Profile *rig_profile(const Rig *rig)
{
    return rig->session->profile;
}

const void *rig_context(const Rig *rig)
{
    return rig->session->context;
}

bool rig_can(const Rig *rig, uint32_t capabilities)
{
    return (rig->capabilities & capabilities) == capabilities;
}

bool rig_is_running(Rig *rig)
{
    return !rig->fault && interrupt_check(&rig->fault) && !rig->unanswered;
}

void rig_abort(Rig *rig, GError *error)
{
    g_propagate_error(rig->fault ? NULL : &rig->fault, error);
}

bool rig_mark(Rig *rig, MarkInterval before)
{
    Recorder *recorder = lab_recorder(rig->session->lab);
    RecorderProgress progress;
    return (!recorder || recorder_wait(recorder, 0, &progress, &rig->fault)) &&
           live_mark(rig->live, before, &rig->mark, &rig->fault);
}

static void report_waiting(const Rig *rig, double elapsed_s, double expected_s)
{
    const Progress *progress = &rig->session->progress;
    if (progress->waiting) {
        progress->waiting(progress->context, elapsed_s, expected_s);
    }
}

double rig_await_idle(Rig *rig, Meter *meter)
{
    const Figure *usual = profile_figure(rig_profile(rig), "refresh.full");
    double timeout_s = rig_profile(rig)->busy_timeout_s;
    if (!rig_mark(rig, INTERVAL_TRAFFIC)) {
        return NAN;
    }
    double start_s = rig->mark.target_s;
    for (bool idle = false; !idle && interrupt_check(&rig->fault);) {
        double elapsed_s = rig->mark.target_s - start_s;
        if (elapsed_s > TIMEOUT_MARGIN * timeout_s) {
            rig->unanswered = g_strdup_printf("BUSY was still active after %s",
                                              quantity_format(timeout_s, "s").text);
            return NAN;
        }
        report_waiting(rig, elapsed_s, usual ? usual->typical : NAN);
        bool reads = meter && (!rig->proving_meter || rig->meter_unproven);
        bool waited = reads ? rig_take_reading(rig, meter, INTERVAL_REFRESH) &&
                                  link_wait_idle(rig->link, 0, &idle, &rig->fault)
                            : link_wait_idle(rig->link, SLICE_MS, &idle, &rig->fault) &&
                                  rig_mark(rig, INTERVAL_REFRESH);
        if (!waited) {
            return NAN;
        }
    }
    return rig->mark.target_s - start_s;
}

bool rig_note_call(Rig *rig, bool succeeded)
{
    LinkFailure failure = succeeded ? LINK_FAILURE_NONE : link_failure(rig->link);
    if (failure != LINK_FAILURE_BUSY_SILENT && failure != LINK_FAILURE_BUSY_STUCK) {
        return succeeded;
    }
    /* BUSY answered when the panel was identified, so this may well be the panel's failure.
     * Go on recording until the capture can show it. */
    g_autoptr(GError) cause = g_steal_pointer(&rig->fault);
    if (failure == LINK_FAILURE_BUSY_STUCK) {
        rig_await_idle(rig, NULL);
    } else {
        link_delay(rig->link, SLICE_MS, &rig->fault);
    }
    if (!rig->unanswered) {
        rig->unanswered = g_strdup(cause->message);
    }
    return false;
}

void rig_step(Rig *rig, const char *name)
{
    if (!rig_is_running(rig) || !rig_mark(rig, INTERVAL_TRAFFIC)) {
        return;
    }
    MarkedStep step = {g_strdup(name), rig->mark.number};
    g_array_append_val(rig->steps, step);
    const Progress *progress = &rig->session->progress;
    if (progress->step) {
        progress->step(progress->context, name);
    }
}

void rig_promise(Rig *rig, const char *id)
{
    g_ptr_array_add(rig->promises, g_strdup(id));
}

void rig_promise_group(Rig *rig, Group group)
{
    rig->promised_groups[group] = true;
}

void rig_afterwards(Rig *rig, RigAfterwards *work)
{
    g_array_append_val(rig->afterwards, work);
}

void rig_record(Rig *rig, const char *key, const char *label, const char *text)
{
    result_add_fact(rig->result, key, label, "%s", text);
}

bool rig_keep_alive(Rig *rig)
{
    /* A virtual bench's time, and with it every instrument, moves only when the target waits. */
    enum { NUDGE_MS = 10 };
    return rig_is_running(rig) && link_delay(rig->link, NUDGE_MS, &rig->fault) &&
           rig_mark(rig, INTERVAL_TRAFFIC);
}

void rig_wait(Rig *rig, double seconds)
{
    if (!rig_is_running(rig) || !rig_mark(rig, INTERVAL_TRAFFIC)) {
        return;
    }
    double total_ms = ceil(1000 * seconds);
    for (int64_t done_ms = 0; (double)done_ms < total_ms && rig_is_running(rig);
         done_ms += SLICE_MS) {
        report_waiting(rig, (double)done_ms / 1000, seconds);
        if (link_delay(rig->link, (uint32_t)fmin(SLICE_MS, total_ms - (double)done_ms),
                       &rig->fault)) {
            rig_mark(rig, INTERVAL_REST);
        }
    }
    rig->last_pause = rig->mark.number;
}
