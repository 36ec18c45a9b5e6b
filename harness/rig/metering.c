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
static bool can_measure(const Rig *rig)
{
    return rig->metering && !rig_can(rig, RPC_SLEEPS_AFTER_REFRESH);
}

void rig_refresh_metered(Rig *rig, const char *name)
{
    if (can_measure(rig)) {
        rig->metering->measure_refresh(rig, name);
    } else {
        rig_run_refresh(rig, name, RPC_REFRESH_FULL, NULL);
    }
}

void rig_measure_rest(Rig *rig)
{
    if (can_measure(rig)) {
        rig->metering->measure_rest(rig);
    }
}

void rig_judge_current(Rig *rig)
{
    if (rig->metering) {
        rig->metering->judge(rig);
    } else {
        power_explain_skips(rig->result, "this rig has no meter");
    }
}

void metering_allow_for_busy(const Rig *rig, double busy_share, Metered *reading)
{
    const BusyLoad *load = &rig->file->busy_load;
    reading->has_unknown_load = isnan(load->ohms) && busy_share > 0;
    if (isfinite(load->ohms)) {
        reading->load_a = busy_share * rig->file->supply_v / load->ohms;
        reading->load_error_a = load->tolerance * reading->load_a;
    }
}

void metering_record(Rig *rig, const char *description, const char *accuracy)
{
    const BusyLoad *load = &rig->file->busy_load;
    result_add_fact(rig->result, "meter", "Meter", "%s, %s", description, accuracy);
    if (isfinite(load->ohms)) {
        result_add_fact(rig->result, "busy_load", "Load on BUSY",
                        "%s ±%g %%: %s is taken off each reading with BUSY high",
                        quantity_format(load->ohms, "Ω").text, 100 * load->tolerance,
                        quantity_format(rig->file->supply_v / load->ohms, "A").text);
    } else {
        result_add_fact(rig->result, "busy_load", "Load on BUSY",
                        isnan(load->ohms) ? "not stated" : "none");
    }
}

char *metering_stated_accuracy(const Rig *rig)
{
    const RigMeter *meter = &rig->file->meter;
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
