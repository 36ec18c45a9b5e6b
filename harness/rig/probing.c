/* The verbs that use the oscilloscope. Its traces wait until the capture has been analysed. */
#include <math.h>

#include "harness/analysis/levels.h"
#include "harness/profile/catalogue.h"
#include "harness/profile/derived.h"
#include "harness/rig/rig_private.h"
#include "harness/rig/scope_shots.h"

static const double RAILS_SPAN_S = 0.5;
/* Of a trace, with its trigger a tenth in. */
static const double LAST_QUARTER_FROM = 0.65, LAST_QUARTER_TO = 0.9;

struct Probing {
    ScopeTraces written, read, refreshing;
    uint32_t read_words;
    uint8_t answer;
    guint before_trigger, after_trigger; /* marks */
};

void rig_free_probing(Probing *probing)
{
    if (probing) {
        scope_traces_clear(&probing->written);
        scope_traces_clear(&probing->read);
        scope_traces_clear(&probing->refreshing);
        g_free(probing);
    }
}

static bool is_probed(const Rig *rig, Signal signal)
{
    return rig->file->scope.channels[signal] != NOT_PROBED;
}

static void expect_levels(Rig *rig)
{
    rig->probing = rig->probing ? rig->probing : g_new0(Probing, 1);
}

static Scope *start_scope(Rig *rig, const ScopeShot *shot)
{
    Scope *scope = rig_is_running(rig) ? scope_start(&rig->file->scope, shot, &rig->fault) : NULL;
    if (scope && !result_fact(rig->result, "scope")) {
        result_add_fact(rig->result, "scope", "Oscilloscope", "%s", scope_description(scope));
    }
    return scope;
}

static void probe_read(Rig *rig, Scope *scope)
{
    Probing *probing = rig->probing;
    LinkTally before, after;
    LinkBytes status;
    if (rig_is_running(rig) && link_tally(rig->link, false, &before, &rig->fault) &&
        scope_arm(scope, &rig->fault) &&
        rig_note_call(rig, link_read(rig->link, RPC_REGISTER_STATUS, &status, &rig->fault)) &&
        link_tally(rig->link, false, &after, &rig->fault) && status.count > 0) {
        probing->read_words = after.words - before.words;
        probing->answer = status.bytes[status.count - 1];
        scope_await_traces(scope, rig->link, &probing->read, &rig->fault);
    }
}

void rig_upload_probed(Rig *rig, const Picture *picture)
{
    expect_levels(rig);
    rig_keep_update_interval(rig);
    ScopeShot shot = scope_shot_of_bus(rig->file);
    g_autoptr(Scope) scope = is_probed(rig, shot.trigger) ? start_scope(rig, &shot) : NULL;
    if (scope && is_probed(rig, SIGNAL_SCL) && is_probed(rig, SIGNAL_SDA) &&
        rig_can(rig, RPC_CAN_READ(RPC_REGISTER_STATUS))) {
        probe_read(rig, scope);
    }
    bool is_armed = scope && rig_is_running(rig) && scope_arm(scope, &rig->fault);
    rig_upload(rig, picture, NULL);
    if (is_armed && rig_is_running(rig)) {
        scope_await_traces(scope, rig->link, &rig->probing->written, &rig->fault);
    }
}

/* Narrow about the rail, as a scope's error is a share of its screen. */
static ScopeWindow window_of(const Rig *rig, Signal signal)
{
    static const double usual_v[SIGNAL_COUNT] = {[SIGNAL_VGH] = 20,
                                                 [SIGNAL_VGL] = -20,
                                                 [SIGNAL_VSH] = 15,
                                                 [SIGNAL_VSL] = -15,
                                                 [SIGNAL_VDD] = 1.8};
    if (signal == SIGNAL_VCI) {
        return (ScopeWindow){1, rig->file->supply_v + 0.5};
    }
    if (signal == SIGNAL_VCOM) {
        return (ScopeWindow){-5, 1};
    }
    Figure figure = derived_level(rig_profile(rig), levels_rail_id(signal), rig->file->supply_v);
    double volts = isnan(figure.typical) ? usual_v[signal] : figure.typical;
    double near_v = (figure_has_limit(&figure) ? 0.7 : 0.5) * volts;
    double far_v = (figure_has_limit(&figure) ? 1.15 : 1.5) * volts;
    return (ScopeWindow){fmin(near_v, far_v), fmax(near_v, far_v)};
}

static bool trigger_between_marks(Rig *rig, Scope *scope)
{
    if (!scope_arm(scope, &rig->fault) || !rig_mark(rig, INTERVAL_TRAFFIC)) {
        return false;
    }
    rig->probing->before_trigger = rig->mark.number;
    rig->probing->after_trigger = rig->mark.number + 1;
    return scope_force_trigger(scope, &rig->fault) && rig_mark(rig, INTERVAL_REST);
}

void rig_refresh_probed(Rig *rig, const char *name)
{
    expect_levels(rig);
    rig_power_off(rig);
    ScopeShot shot = {.span_s = RAILS_SPAN_S};
    for (Signal signal = SIGNAL_VCI; signal < SIGNAL_COUNT; signal++) {
        shot.windows[signal] = window_of(rig, signal);
        shot.trigger = is_probed(rig, signal) ? signal : shot.trigger;
    }
    g_autoptr(Scope) scope = shot.trigger >= SIGNAL_VCI ? start_scope(rig, &shot) : NULL;
    bool is_triggered = scope && trigger_between_marks(rig, scope);
    rig_refresh(rig, name, RPC_REFRESH_FULL);
    if (is_triggered && rig_is_running(rig)) {
        scope_await_traces(scope, rig->link, &rig->probing->refreshing, &rig->fault);
    }
}

static const char *why_unprobed(const Rig *rig, const Check *check)
{
    if (!rig->file->scope.address.driver) {
        return "this rig has no oscilloscope";
    }
    if (check->figure.group == GROUP_RAIL) {
        return "no probe of the oscilloscope is on this rail";
    }
    if (g_str_equal(check->figure.id, "level.supply_dip")) {
        return "no probe of the oscilloscope is on VCI";
    }
    return g_str_has_prefix(check->figure.id, "level.output_")
               ? "it needs probes on SCL and SDA, and a read of the panel"
               : "no probe of the oscilloscope is on SCL or CS";
}

/* With no probe at all, the suite has shown nothing, and must not pass. */
static void list_checks(Rig *rig)
{
    const Probing *probing = rig->probing;
    bool has_any = false;
    for (Signal signal = 0; signal < SIGNAL_COUNT; signal++) {
        has_any |= probing->written.of[signal].volts || probing->refreshing.of[signal].volts;
    }
    const Descriptor *descriptor = NULL;
    for (guint place = 0; (descriptor = catalogue_at(place)); place++) {
        if (descriptor->group == GROUP_LEVEL || descriptor->group == GROUP_RAIL) {
            Figure figure = derived_level(rig_profile(rig), descriptor->id, rig->file->supply_v);
            Check *check = result_add_derived_check(rig->result, &figure);
            check->promised = !has_any && descriptor->group == GROUP_LEVEL;
            check_set_note(check, "%s", why_unprobed(rig, check));
        }
    }
}

static void judge_bus(Rig *rig)
{
    const Probing *probing = rig->probing;
    Thresholds thresholds = scope_thresholds(rig->file, rig_profile(rig));
    for (int signal = 0; signal < BUS_SIGNALS && !rig->fault; signal++) {
        const ScopeTrace *trace = &probing->written.of[signal];
        if (trace->volts && levels_moves(trace)) {
            levels_measure_input(rig->result, signal, trace, thresholds);
        } else if (trace->volts && signal != SIGNAL_DC) {
            error_set(&rig->fault, ERROR_RIG,
                      "%s does not move on the oscilloscope. Check its probe, and that its switch "
                      "agrees with scope.probe",
                      line_name(signal));
        }
    }
    if (!rig->fault && probing->read.of[SIGNAL_SDA].volts &&
        !levels_measure_output(rig->result, &probing->read, probing->read_words,
                               rig->file->spi.wires == 3 ? 9 : 8, probing->answer, thresholds)) {
        error_set(&rig->fault, ERROR_RIG,
                  "the oscilloscope's trace does not hold the %u words of the read. Check the "
                  "probe on SCL",
                  probing->read_words);
    }
}

static Doubts doubts_on_refresh(const Rig *rig, const ScopeTrace *trace)
{
    double length_s = trace->step_s * (double)trace->count;
    double from =
        live_mark_time(rig->live, rig->probing->before_trigger) + LAST_QUARTER_FROM * length_s;
    double to = live_mark_time(rig->live, rig->probing->after_trigger) + LAST_QUARTER_TO * length_s;
    for (guint i = 0; i < rig->result->spans->len; i++) {
        const Span *span = &g_array_index(rig->result->spans, Span, i);
        if (span->kind == SPAN_FULL_REFRESH && !span->doubts && span->from <= from &&
            span->to >= to) {
            return 0;
        }
    }
    return DOUBT_BIT(DOUBT_BOOSTER_OFF);
}

void rig_judge_levels(Rig *rig)
{
    if (!rig->probing) {
        return;
    }
    list_checks(rig);
    judge_bus(rig);
    for (Signal signal = SIGNAL_VCI; signal < SIGNAL_COUNT; signal++) {
        const ScopeTrace *trace = &rig->probing->refreshing.of[signal];
        if (trace->volts && signal == SIGNAL_VCI) {
            levels_measure_dip(rig->result, trace, doubts_on_refresh(rig, trace));
        } else if (trace->volts) {
            levels_measure_rail(rig->result, rig_profile(rig), signal, trace,
                                doubts_on_refresh(rig, trace));
        }
    }
}
