#include <math.h>

#include "harness/analysis/power.h"
#include "harness/base/interrupt.h"
#include "harness/base/quantity.h"
#include "harness/profile/conditions.h"
#include "harness/rig/rig_private.h"
#include "harness/rig/supply_facts.h"

void session_record_target(const Lab *lab, const Link *link, const LinkClocks *clocks,
                           Result *result)
{
    const LinkTarget *target = link_target(link);
    result->simulated |= target->simulated;
    result_add_fact(result, "board", "Board", "%s", target->board);
    result_add_fact(result, "firmware", "Firmware build", "%s", target->build);
    result_add_fact(result, "baud", "Serial link", "%u baud", link_baud(link));
    result_add_fact(result, "bus", "Bus", "%u wires, writing at %s and reading at %s",
                    lab_file(lab)->spi.wires, quantity_format(clocks->write_hz, "Hz").text,
                    quantity_format(clocks->read_hz, "Hz").text);
    supply_facts_add_source(lab, result);
}

static bool connect_target(Rig *rig)
{
    LinkClocks clocks;
    rig->link = lab_select(rig->session->lab, rig->session->profile, &clocks, &rig->fault);
    if (!rig->link) {
        return false;
    }
    rig->bus = rig->file->spi;
    session_record_target(rig->session->lab, rig->link, &clocks, rig->result);
    supply_facts_add_voltage(rig->session->lab, rig->result);
    return true;
}

static uint32_t busy_timeout_ms(const Rig *rig)
{
    return (uint32_t)(1000 * rig->session->profile->busy_timeout_s);
}

static void park(Rig *rig)
{
    g_autoptr(GError) cause = NULL;
    LinkFailure before = link_failure(rig->link);
    bool unreachable = before == LINK_FAILURE_PORT_LOST || before == LINK_FAILURE_SILENCE;
    if (!unreachable && link_park(rig->link, rig->unanswered ? 0 : busy_timeout_ms(rig), &cause)) {
        return;
    }
    static const char warning[] = "The panel could not be put to sleep: switch its supply off";
    if (rig->fault) {
        g_autoptr(GError) first = g_steal_pointer(&rig->fault);
        error_set(&rig->fault, first->code, "%s. %s", first->message, warning);
    } else if (rig->unanswered) {
        result_add_note(rig->result, "%s.", warning);
    } else {
        error_set(&rig->fault, ERROR_RIG, "%s. %s", cause ? cause->message : "the target is gone",
                  warning);
    }
}

static void place_steps(Rig *rig)
{
    for (guint i = 0; i < rig->steps->len; i++) {
        const MarkedStep *marked = &g_array_index(rig->steps, MarkedStep, i);
        double from = live_mark_time(rig->live, marked->mark);
        double to = i + 1 < rig->steps->len ? live_mark_time(rig->live, marked[1].mark) : NAN;
        if (!isnan(from)) {
            Step step = {g_strdup(marked->name), from, fmin(to, rig->result->capture_to)};
            g_array_append_val(rig->result->steps, step);
        }
    }
}

/* Those that this rig or this panel gives no occasion to measure. */
static bool is_excused(const Rig *rig, const Check *check)
{
    static const char *const need_dc[] = {"write.dc_setup", "write.dc_hold", NULL};
    return check->figure.severity == SEVERITY_INFO ||
           (rig->file->spi.wires == 3 && g_strv_contains(need_dc, check->figure.id));
}

static void keep_promises(Rig *rig)
{
    for (guint i = 0; i < rig->result->checks->len; i++) {
        Check *check = g_ptr_array_index(rig->result->checks, i);
        bool is_promised =
            rig->promised_groups[check->figure.group] ||
            g_ptr_array_find_with_equal_func(rig->promises, check->figure.id, g_str_equal, NULL);
        check->promised = is_promised && !is_excused(rig, check);
        if (!rig->file->spi.readable && check->figure.group == GROUP_READ) {
            check_set_note(check, "this rig cannot read the data line back");
        }
    }
    Check *partial = result_check(rig->result, "refresh.partial");
    if (partial && rig->lacks_partial_waveform) {
        check_set_note(partial, "the panel's OTP is not known to hold a partial waveform: give one "
                                "with rig.partial_waveform");
    }
}

static void note_condition(Rig *rig, const char *id, double value, double tolerance)
{
    result_note_condition(rig->result, profile_figure(rig->session->profile, id), value, tolerance);
}

/* The target's word alone does not fail a panel: the capture must show it too. */
static void confirm_unanswered(Rig *rig)
{
    const Check *check = result_check(rig->result, "protocol.busy_answers");
    if (check && check->verdict == VERDICT_FAIL) {
        result_add_note(rig->result, "The suite was cut short: %s.", rig->unanswered);
    } else {
        error_set(&rig->fault, ERROR_RIG,
                  "%s. The capture does not show the panel at fault: check the wire to BUSY",
                  rig->unanswered);
    }
}

static void settle(Rig *rig)
{
    live_finish(rig->live, rig->fault ? NULL : &rig->fault);
    rig->has_settled = true;
    place_steps(rig);
    keep_promises(rig);
    rig_judge_current(rig);
    rig_judge_levels(rig);
    rig_judge_own_checks(rig);
    rig_judge_glass(rig);
    rig_report_own_driver(rig);
    note_condition(rig, "supply.voltage", rig->file->supply_v, CONDITIONS_ALIKE_V);
    note_condition(rig, "temperature.test", rig->sensor_c, CONDITIONS_ALIKE_C);
    if (rig->unanswered && !rig->fault) {
        confirm_unanswered(rig);
    }
    rig_excuse_own_settings(rig);
}

/* A supply that gave out explains whatever else went wrong. */
static void check_supply(Rig *rig)
{
    GError *cause = NULL;
    if (!rig->has_crashed && !lab_check_supply(rig->session->lab, &cause)) {
        g_clear_error(&rig->fault);
        rig->fault = cause;
    }
}

static void stop_metering(Rig *rig)
{
    if (rig->metering) {
        rig->metering->stop(rig);
    }
}

static void do_afterwards(Rig *rig)
{
    const Session *session = rig->session;
    for (guint i = 0; i < rig->afterwards->len && rig_is_running(rig); i++) {
        g_array_index(rig->afterwards, RigAfterwards *, i)(session->lab, session->profile,
                                                           rig->result, &rig->fault);
    }
}

static void record(Rig *rig)
{
    const Session *session = rig->session;
    rig_start_metering(rig);
    if (!rig->fault && interrupt_check(&rig->fault)) {
        rig->live = live_start(rig->file, rig->link, session->profile, session->capture_path,
                               rig->result, &rig->fault);
    }
    if (!rig->live) {
        stop_metering(rig);
        return;
    }
    if (rig->metering) {
        rig->metering->check_wiring(rig);
    }
    rig_identify(rig);
    session->procedure(rig);
    rig_explain_crash(rig);
    if (rig_is_running(rig)) {
        rig_note_call(rig, link_park(rig->link, busy_timeout_ms(rig), &rig->fault));
    }
    if (!rig->fault) {
        live_conclude(rig->live, &rig->fault);
    }
    stop_metering(rig);
    /* The reset that frees a stuck panel must stay out of the capture, where it breaks a rule. */
    park(rig);
    settle(rig);
    do_afterwards(rig);
    check_supply(rig);
}

static void clear_step(void *step)
{
    g_free(((MarkedStep *)step)->name);
}

static void note_end(const Rig *rig, SessionEnd *end)
{
    end->has_overrun = rig->fault && rig->fault->code == ERROR_OVERRUN;
    for (guint i = 0; i < rig->result->checks->len; i++) {
        const Check *check = g_ptr_array_index(rig->result->checks, i);
        /* A capture that ends early lacks the last picture, which is no fault of the panel. */
        if (check->verdict == VERDICT_FAIL && check->figure.group != GROUP_PICTURE) {
            g_ptr_array_add(end->failed, g_strdup(check->figure.id));
        }
    }
}

void session_run(const Session *session, Result *result, SessionEnd *end)
{
    g_autoptr(GArray) windows = g_array_new(FALSE, FALSE, sizeof(MarkedWindow));
    g_autoptr(GArray) power_windows = g_array_new(FALSE, FALSE, sizeof(PowerWindow));
    g_autoptr(GArray) own_settings = g_array_new(FALSE, FALSE, sizeof(MarkedSpan));
    g_autoptr(Ledger) ledger = ledger_new();
    g_autoptr(GArray) steps = g_array_new(FALSE, FALSE, sizeof(MarkedStep));
    g_array_set_clear_func(steps, clear_step);
    g_autoptr(GArray) readings = g_array_new(FALSE, FALSE, sizeof(MarkedReading));
    g_autoptr(GPtrArray) promises = g_ptr_array_new_with_free_func(g_free);
    g_autoptr(GArray) returns = g_array_new(FALSE, FALSE, sizeof(guint));
    g_autoptr(GArray) afterwards = g_array_new(FALSE, FALSE, sizeof(RigAfterwards *));
    g_autoptr(Picture) ram =
        picture_new(session->profile->width, session->profile->height, COLOUR_UNKNOWN);
    g_autoptr(Picture) glass = picture_copy(ram);
    Rig rig = {
        .session = session,
        .file = lab_file(session->lab),
        .result = result,
        .steps = steps,
        .readings = readings,
        .windows = windows,
        .power_windows = power_windows,
        .own_settings = own_settings,
        .ledger = ledger,
        .promises = promises,
        .returns = returns,
        .afterwards = afterwards,
        .ram = ram,
        .glass = glass,
        .refresh_peak_a = NAN,
        .sensor_c = NAN,
        .refreshed_s = NAN,
    };
    result->simulated = rig.file->simulated;
    result->reset_max_s = rig.file->reset_max_s;
    result_add_fact(result, "rig", "Rig", "%s", rig.file->name);
    rig_add_panel_checks(&rig);
    if (rig_start_camera(&rig) && connect_target(&rig)) {
        record(&rig);
    }
    if (end) {
        note_end(&rig, end);
    }
    if (rig.fault) {
        result_set_error(result, rig.fault->message);
    }
    live_free(rig.live);
    rig_free_camera(rig.camera);
    rig_free_probing(rig.probing);
    g_clear_error(&rig.fault);
    g_free(rig.unanswered);
}
