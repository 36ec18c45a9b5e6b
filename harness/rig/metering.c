/* The verbs that measure current, and what the kinds of meter share. */
#include <math.h>

#include "harness/base/quantity.h"
#include "harness/rig/rig_private.h"

void rig_start_metering(Rig *rig)
{
    if (!rig_file_has_meter(rig->file)) {
        return;
    }
    rig->metering = rig->file->meter.recorder.address.driver ? &recorder_kind : &polled_meter_kind;
    rig->metering->start(rig);
}

/* Without a refresh to read, nothing would show that the meter is in series. */
bool rig_has_meter(const Rig *rig)
{
    return rig->metering && !rig_can(rig, RPC_SLEEPS_AFTER_REFRESH);
}

void rig_meter_refresh(Rig *rig, const char *name, enum rpc_refresh kind)
{
    if (rig_has_meter(rig)) {
        rig->metering->measure_refresh(rig, name, kind);
    } else {
        rig_run_refresh(rig, name, kind, NULL);
    }
}

RigValue rig_measure_rest(Rig *rig)
{
    guint window = rig->windows->len;
    if (rig_has_meter(rig)) {
        rig->metering->measure_rest(rig);
    }
    return rig_value_of_rest(rig, window);
}

void metering_keep_window(Rig *rig, guint from, bool is_rest, double estimate_a)
{
    if (!rig->proving_meter) {
        MarkedWindow window = {{from, rig->mark.number}, is_rest, estimate_a};
        g_array_append_val(rig->windows, window);
    }
}

Power *metering_start_judging(Rig *rig, PowerSetup setup)
{
    for (guint i = 0; i < rig->windows->len; i++) {
        const MarkedWindow *marked = &g_array_index(rig->windows, MarkedWindow, i);
        /* One that is never read has a count of 0. */
        PowerWindow window = {live_mark_time(rig->live, marked->marks.from),
                              live_mark_time(rig->live, marked->marks.to),
                              .is_rest = marked->is_rest};
        g_array_append_val(rig->power_windows, window);
    }
    setup.gain_error = rig->file->meter.gain_error;
    setup.offset_a = rig->file->meter.offset_a;
    setup.supply_v = rig->file->supply_v;
    setup.windows = rig->power_windows;
    return power_new(rig->result, &setup);
}

void rig_judge_current(Rig *rig)
{
    if (rig->metering) {
        rig->metering->judge(rig);
    } else {
        power_explain_skips(rig->result, "this rig has no meter");
    }
}

void metering_allow_for_busy(const RigFile *file, double busy_share, Metered *reading)
{
    const BusyLoad *load = &file->busy_load;
    reading->has_unknown_load = isnan(load->ohms) && busy_share > 0;
    if (isfinite(load->ohms)) {
        reading->load_a = busy_share * file->supply_v / load->ohms;
        reading->load_error_a = load->tolerance * reading->load_a;
    }
}

void metering_record(const RigFile *file, Result *result, const char *description,
                     const char *accuracy)
{
    const BusyLoad *load = &file->busy_load;
    result_add_fact(result, "meter", "Meter", "%s, %s", description, accuracy);
    if (isfinite(load->ohms)) {
        result_add_fact(result, "busy_load", "Load on BUSY",
                        "%s ±%g %%: %s is taken off each reading with BUSY high",
                        quantity_format(load->ohms, "Ω").text, 100 * load->tolerance,
                        quantity_format(file->supply_v / load->ohms, "A").text);
    } else {
        result_add_fact(result, "busy_load", "Load on BUSY",
                        isnan(load->ohms) ? "not stated" : "none");
    }
}

char *metering_stated_accuracy(const RigFile *file)
{
    const RigMeter *meter = &file->meter;
    return g_strdup_printf("±(%g %% + %s)", 100 * meter->gain_error,
                           quantity_format(meter->offset_a, "A").text);
}

void metering_refuse_bypassed(Rig *rig, const char *evidence)
{
    error_set(&rig->fault, ERROR_RIG,
              "%s. Check that it is in series with the panel's supply, the right way round, and "
              "that its fuse is whole",
              evidence);
}
