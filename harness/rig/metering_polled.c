/* Current from a meter that is asked for each reading, with a mark between one and the next. */
#include <math.h>

#include "harness/base/quantity.h"
#include "harness/rig/rig_private.h"

enum { READING_TIMEOUT_MS = 4000 };

/* For the booster's current to die away, before the meter's shunt is made larger. */
static const double BEFORE_LOW_RANGE_S = 0.4;

static Meter *meter_of(const Rig *rig)
{
    return lab_meter(rig->session->lab);
}

/* A missing meter should stop the run now, and not minutes into it. */
static void start(Rig *rig)
{
    Meter *meter = meter_of(rig);
    if (!meter_begin(meter, &rig->fault)) {
        return;
    }
    meter_end(meter);
    g_autofree char *accuracy = metering_stated_accuracy(rig->file);
    metering_record(rig->file, rig->result, meter_description(meter), accuracy);
    if (meter_held_ranges(meter)) {
        result_add_fact(rig->result, "meter_ranges", "Meter's ranges", "%s",
                        meter_held_ranges(meter));
    }
}

static void do_nothing(Rig *rig G_GNUC_UNUSED)
{
}

bool rig_take_reading(Rig *rig, Meter *meter, MarkInterval during)
{
    MeterReading read;
    bool was_busy_high = rig->mark.busy_high;
    if (!meter_read(meter, READING_TIMEOUT_MS, &read, &rig->fault) || !rig_mark(rig, during)) {
        return false;
    }
    MarkedReading reading = {rig->mark.number,
                             {.amperes = read.amperes, .extra_error_a = read.range_error_a}};
    metering_allow_for_busy(rig->file, (was_busy_high + rig->mark.busy_high) / 2.0,
                            &reading.metered);
    double drawn_a = read.amperes - reading.metered.load_a - read.range_error_a;
    if (during == INTERVAL_REFRESH && drawn_a >= POWER_LEAST_REFRESH_A) {
        rig->meter_unproven = false;
        rig->carried_s = rig->mark.target_s;
    }
    if (rig->proving_meter) {
        return true;
    }
    rig->meter_unproven |= during == INTERVAL_REST && !meter_is_bypassed(meter);
    rig->read_s = rig->mark.target_s;
    g_array_append_val(rig->readings, reading);
    if (during == INTERVAL_REFRESH) {
        rig->refresh_peak_a = fmax(rig->refresh_peak_a, drawn_a);
    }
    return true;
}

static void keep_window(Rig *rig, guint from, bool is_rest)
{
    double sum_a = 0;
    guint count = 0;
    for (; count < rig->readings->len; count++) {
        const MarkedReading *reading =
            &g_array_index(rig->readings, MarkedReading, rig->readings->len - 1 - count);
        if (reading->mark <= from) {
            break;
        }
        sum_a += reading->metered.amperes - reading->metered.load_a;
    }
    metering_keep_window(rig, from, is_rest, count ? sum_a / count : NAN);
}

static void measure_refresh(Rig *rig, const char *name, enum rpc_refresh kind)
{
    Meter *meter = meter_of(rig);
    if (meter_is_bypassed(meter)) {
        rig_run_refresh(rig, name, kind, NULL);
        return;
    }
    /* No reading can be marked during a call that blocks. */
    bool repeats = rig_can(rig, RPC_REFRESH_BLOCKS);
    if (repeats) {
        rig_run_refresh(rig, name, kind, NULL);
        rig_keep_update_interval(rig);
    }
    if (rig_is_running(rig) && meter_begin(meter, &rig->fault)) {
        guint from = rig->mark.number;
        rig_run_refresh(rig, name, repeats ? RPC_REFRESH_REPEAT : kind, meter);
        meter_end(meter);
        keep_window(rig, from, false);
    }
}

static void read_at_rest(Rig *rig, Meter *meter)
{
    rig_wait(rig, rig->file->meter.settle_s - BEFORE_LOW_RANGE_S);
    if (!rig_is_running(rig) || !meter_begin(meter, &rig->fault)) {
        return;
    }
    rig_mark(rig, INTERVAL_REST);
    guint from = rig->mark.number;
    for (int i = 0; i < rig->file->meter.readings && rig_is_running(rig); i++) {
        rig_take_reading(rig, meter, INTERVAL_REST);
    }
    meter_end(meter);
    keep_window(rig, from, true);
}

static void measure_rest(Rig *rig)
{
    Meter *meter = meter_of(rig);
    rig_wait(rig, BEFORE_LOW_RANGE_S);
    if (!rig_is_running(rig)) {
        return;
    }
    if (meter_prepare(meter, METER_FOR_REST, &rig->fault)) {
        read_at_rest(rig, meter);
    }
    meter_prepare(meter, METER_FOR_WORK, rig->fault ? NULL : &rig->fault);
}

/* A meter that is bypassed reads next to nothing, which would pass every limit. */
static void require_meter_in_series(Rig *rig)
{
    if (rig->readings->len == 0 || rig->fault || rig->unanswered ||
        meter_is_bypassed(meter_of(rig))) {
        return;
    }
    if (rig->refresh_peak_a < POWER_LEAST_REFRESH_A) {
        g_autofree char *evidence =
            g_strdup_printf("the meter read at most %s during a refresh, so it is not shown to "
                            "carry the panel's current",
                            quantity_format(fmax(rig->refresh_peak_a, 0), "A").text);
        metering_refuse_bypassed(rig, evidence);
    } else if (rig->meter_unproven && isnan(rig->refresh_peak_a)) {
        metering_refuse_bypassed(rig, "the meter read no refresh's current during a refresh, so it "
                                      "is not shown to carry the panel's current");
    } else if (rig->meter_unproven || rig->read_s > rig->carried_s + METERING_REFRESH_TAIL_S) {
        metering_refuse_bypassed(rig, "the meter showed the current of a refresh at first, but no "
                                      "longer after its last measurement");
    }
}

static bool has_breach(const Result *result, const char *id)
{
    const Check *check = result_check(result, id);
    for (guint i = 0; check && i < check->measurements->len; i++) {
        if (g_array_index(check->measurements, Measurement, i).breach == BREACH_FULL) {
            return true;
        }
    }
    return false;
}

/* A panel that is starved looks just like one that does not carry its refresh out. */
static void rule_out_starving(Rig *rig)
{
    const Meter *meter = meter_of(rig);
    if (meter_held_ranges(meter) || rig->file->meter.has_low_burden || rig->fault) {
        return;
    }
    if (has_breach(rig->result, "refresh.full") ||
        has_breach(rig->result, "protocol.busy_answers")) {
        error_set(&rig->fault, ERROR_RIG,
                  "a refresh was not carried out, and the meter may have starved the panel: %s. If "
                  "no range of this meter can, set meter.low_burden = yes",
                  meter_is_bypassed(meter) ? "check that meter.bypass closes its relay"
                                           : "it chooses its own range. Use driver scpi or ppk2, "
                                             "or a relay with meter.bypass");
    } else if (!meter_is_bypassed(meter)) {
        result_add_note(rig->result,
                        "The meter chose its own range, and on a low one its shunt may starve the "
                        "panel. Use driver scpi or ppk2, or meter.bypass.");
    }
}

static void excuse_refresh_currents(Rig *rig)
{
    static const char *const ids[] = {"power.update_mean", "power.update_charge",
                                      "power.update_power", "power.update_peak"};
    for (size_t i = 0; i < G_N_ELEMENTS(ids); i++) {
        Check *check = result_check(rig->result, ids[i]);
        if (check) {
            check_set_note(check, "the meter is bypassed during a refresh");
            check->promised &= figure_has_limit(&check->figure);
        }
    }
}

static void judge(Rig *rig)
{
    bool is_bypassed = meter_is_bypassed(meter_of(rig));
    rule_out_starving(rig);
    require_meter_in_series(rig);
    g_autoptr(Power) power =
        metering_start_judging(rig, (PowerSetup){.sees_no_refresh = is_bypassed});
    for (guint i = 0; i < rig->readings->len; i++) {
        const MarkedReading *marked = &g_array_index(rig->readings, MarkedReading, i);
        Metered metered = marked->metered;
        metered.at = (live_mark_time(rig->live, marked->mark - 1) +
                      live_mark_time(rig->live, marked->mark)) /
                     2;
        if (!isnan(metered.at)) {
            Reading reading = {metered.at, metered.amperes - metered.load_a};
            g_array_append_val(rig->result->readings, reading);
            power_add_metered(power, &metered);
        }
    }
    power_finish(power);
    if (is_bypassed) {
        excuse_refresh_currents(rig);
    }
}

const MeterKind polled_meter_kind = {start,        do_nothing, measure_refresh,
                                     measure_rest, do_nothing, judge};
