/* The verbs that read the meter, and the judging of what they read. */
#include <math.h>

#include "harness/analysis/power.h"
#include "harness/base/quantity.h"
#include "harness/rig/rig_private.h"

enum { READING_TIMEOUT_MS = 4000 };
/* BUSY may outlast the booster by this much. */
static const double REFRESH_TAIL_S = 0.5;

/* A meter that sends readings unasked would pile them up between measurements, so each has a
 * meter that was just opened. */
Meter *rig_start_meter(Rig *rig)
{
    const InstrumentAddress *address = &rig->file->meter.address;
    /* Without a refresh to read, nothing would show that the meter is in series. */
    bool usable = address->driver && !rig_can(rig, RPC_SLEEPS_AFTER_REFRESH);
    return usable && rig_is_running(rig) ? meter_start(address, &rig->fault) : NULL;
}

bool rig_take_reading(Rig *rig, Meter *meter, MarkInterval during)
{
    MarkedReading reading;
    if (!meter_read(meter, READING_TIMEOUT_MS, &reading.amperes, &rig->fault) ||
        !rig_mark(rig, during)) {
        return false;
    }
    if (during == INTERVAL_REFRESH && reading.amperes >= POWER_LEAST_REFRESH_A) {
        rig->meter_unproven = false;
        rig->carried_s = rig->mark.target_s;
    }
    if (rig->proving_meter) {
        return true;
    }
    rig->meter_unproven |= during == INTERVAL_REST;
    rig->read_s = rig->mark.target_s;
    reading.mark = rig->mark.number;
    g_array_append_val(rig->readings, reading);
    if (during == INTERVAL_REFRESH) {
        rig->refresh_peak_a = fmax(rig->refresh_peak_a, reading.amperes);
    }
    return true;
}

void rig_measure_rest(Rig *rig)
{
    if (!rig->file->meter.address.driver) {
        return;
    }
    rig_wait(rig, rig->file->meter.settle_s);
    g_autoptr(Meter) meter = rig_start_meter(rig);
    if (!meter || !rig_mark(rig, INTERVAL_REST)) {
        return;
    }
    for (int i = 0; i < rig->file->meter.readings && rig_is_running(rig); i++) {
        rig_take_reading(rig, meter, INTERVAL_REST);
    }
}

/* A meter that is bypassed reads next to nothing, which would pass every limit. */
static void require_meter_in_series(Rig *rig)
{
    static const char advice[] = "Check that it is in series with the panel's supply, the right "
                                 "way round, and that its fuse is whole";
    if (rig->readings->len == 0 || rig->fault || rig->unanswered) {
        return;
    }
    if (!(rig->refresh_peak_a >= POWER_LEAST_REFRESH_A)) {
        error_set(&rig->fault, ERROR_RIG,
                  "the meter read at most %s during a refresh, so it is not shown to carry the "
                  "panel's current. %s",
                  quantity_format(rig->refresh_peak_a, "A").text, advice);
    } else if (rig->meter_unproven || rig->read_s > rig->carried_s + REFRESH_TAIL_S) {
        error_set(&rig->fault, ERROR_RIG,
                  "the meter showed the current of a refresh at first, but no longer after its "
                  "last measurement. %s",
                  advice);
    }
}

void rig_judge_current(Rig *rig)
{
    const MeterSettings *meter = &rig->file->meter;
    if (!meter->address.driver) {
        power_explain_skips(rig->result, "this rig has no meter");
        return;
    }
    require_meter_in_series(rig);
    g_autoptr(Power) power = power_new(
        rig->result, &(PowerSetup){meter->gain_error, meter->offset_a, rig->file->supply_v});
    for (guint i = 0; i < rig->readings->len; i++) {
        const MarkedReading *marked = &g_array_index(rig->readings, MarkedReading, i);
        double at = (live_mark_time(rig->live, marked->mark - 1) +
                     live_mark_time(rig->live, marked->mark)) /
                    2;
        if (!isnan(at)) {
            Reading reading = {at, marked->amperes};
            g_array_append_val(rig->result->readings, reading);
            power_add(power, at, marked->amperes);
        }
    }
    power_finish(power);
}
