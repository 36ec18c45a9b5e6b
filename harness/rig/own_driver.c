/* A driver from outside: what a run leaves out for it, and the faults that only its calls show. */
#include <math.h>

#include "harness/base/quantity.h"
#include "harness/result/judge.h"
#include "harness/rig/rig_private.h"

#define LACKS "the driver under test "

/* The operation is missing if the capabilities under `mask` equal `missing`. */
static const struct {
    uint32_t mask, missing;
    const char *operation;
    const char *checks[8]; /* those that may go unmeasured for it */
    const char *reason;
} gaps[] = {
    {RPC_SLEEPS_AFTER_REFRESH,
     RPC_SLEEPS_AFTER_REFRESH,
     "currents",
     {"power.update_mean", "power.update_charge", "power.update_power", "power.update_peak",
      "power.standby", "power.sleep", "power.deep_sleep"},
     LACKS "returns from a refresh only once the panel is asleep"},
    {RPC_CAN_PARTIAL_REFRESH, 0, "windows", {"refresh.partial"}, LACKS "has no window refresh"},
    {RPC_LACKS_POWER_OFF,
     RPC_LACKS_POWER_OFF,
     "power off as a call of its own",
     {"power.standby", "power.sleep"},
     LACKS "leaves the booster on, and has no call that turns it off"},
    {RPC_LACKS_SLEEP,
     RPC_LACKS_SLEEP,
     "deep sleep",
     {"power.deep_sleep", "protocol.wake_by_reset"},
     LACKS "has no deep sleep"},
    {RPC_CAN_READ(RPC_REGISTER_STATUS), 0, "register and RAM reads", {NULL}, NULL},
};

static bool has_gap(const Rig *rig, size_t gap)
{
    return rig_can(rig, RPC_OWN_DRIVER) &&
           (rig->capabilities & gaps[gap].mask) == gaps[gap].missing;
}

static void excuse(Rig *rig, const char *id, const char *reason)
{
    Check *check = result_check(rig->result, id);
    if (check && check->verdict == VERDICT_SKIPPED) {
        check->promised = false;
        check_set_note(check, "%s", reason);
    }
}

static void excuse_gaps(Rig *rig)
{
    /* Backwards, so that the first reason of the table is the one that stays. */
    for (size_t gap = G_N_ELEMENTS(gaps); gap-- > 0;) {
        for (const char *const *id = gaps[gap].checks; has_gap(rig, gap) && *id; id++) {
            excuse(rig, *id, gaps[gap].reason);
        }
    }
}

/* The work that BUSY shows at this time, and shows to end; NULL if there is none. */
static const Span *work_at(const Result *result, double at)
{
    for (guint i = 0; i < result->spans->len; i++) {
        const Span *span = &g_array_index(result->spans, Span, i);
        if (span->kind <= SPAN_OTHER_BUSY && span->from <= at && at < span->to && !span->cut &&
            !span->doubts) {
            return span;
        }
    }
    return NULL;
}

/* The rig waits for BUSY itself, so no command of the driver's would ever show this. */
static void judge_returns(Rig *rig)
{
    Check *check = result_check(rig->result, "protocol.busy_respected");
    for (guint i = 0; check && i < rig->returns->len && !rig->unanswered; i++) {
        double at = live_mark_time(rig->live, g_array_index(rig->returns, guint, i));
        const Span *work = work_at(rig->result, at);
        if (!work) {
            continue;
        }
        bool refreshes = work->kind == SPAN_FULL_REFRESH || work->kind == SPAN_PARTIAL_REFRESH;
        judge_add(rig->result, check,
                  measurement_of_occasion(refreshes ? BREACH_FULL : BREACH_MINOR, at));
        if (check->findings->len < RESULT_MAX_FINDINGS) {
            Finding finding = {
                at,
                g_strdup_printf("The driver's refresh call returned %s before BUSY did. If its "
                                "caller is meant to wait, set returns_while_busy in its adapter",
                                quantity_format(work->to - at, "s").text),
                g_strdup("")};
            g_array_append_val(check->findings, finding);
        }
    }
}

void rig_explain_crash(Rig *rig)
{
    static const char *const members[] = {
        [RPC_INIT] = "init",   [RPC_BEGIN_PLANE] = "begin_plane",    [RPC_DATA] = "write",
        [RPC_FILL] = "write",  [RPC_REFRESH] = "display or refresh", [RPC_POWER] = "power_off",
        [RPC_SLEEP] = "sleep", [RPC_PACKED_DATA] = "write"};
    LinkFailure failure = link_failure(rig->link);
    enum rpc_call call = link_failed_call(rig->link);
    bool is_lost = failure == LINK_FAILURE_PORT_LOST || failure == LINK_FAILURE_SILENCE ||
                   failure == LINK_FAILURE_TARGET_RESET;
    if (!rig->fault || !is_lost || !rig_can(rig, RPC_OWN_DRIVER) || call >= G_N_ELEMENTS(members) ||
        !members[call]) {
        return;
    }
    g_autoptr(GError) seen = g_steal_pointer(&rig->fault);
    int ended_by = lab_crash_signal(rig->session->lab);
    rig->has_crashed = ended_by != 0;
    if (rig->has_crashed) {
        error_set(&rig->fault, ERROR_RIG, "the driver under test crashed in its %s call (%s)",
                  members[call], g_strsignal(ended_by));
    } else {
        error_set(&rig->fault, ERROR_RIG,
                  "the driver under test may have crashed in its %s call: %s", members[call],
                  seen->message);
    }
}

void rig_report_own_driver(Rig *rig)
{
    if (!rig_can(rig, RPC_OWN_DRIVER)) {
        return;
    }
    g_autoptr(GString) list = g_string_new(NULL);
    for (size_t gap = 0; gap < G_N_ELEMENTS(gaps); gap++) {
        if (has_gap(rig, gap)) {
            g_string_append_printf(list, "%s%s", list->len ? ", " : "", gaps[gap].operation);
        }
    }
    result_add_fact(rig->result, "driver", "Driver", "from outside libepd");
    result_add_fact(rig->result, "left_out", "Left out for this driver", "%s", list->str);
    result_add_note(rig->result,
                    "An outside driver was under test, on libepd's bus. libepd identified the "
                    "panel before it, and parked the panel after it. Left out: %s.",
                    list->str);
    if (rig_can(rig, RPC_REFRESH_BLOCKS) && !isnan(rig->refresh_peak_a)) {
        result_add_note(rig->result,
                        "The driver returns only when a refresh is over, so the update current was "
                        "read over a repeat of that refresh, from the same picture to itself.");
    }
    excuse_gaps(rig);
    judge_returns(rig);
}
