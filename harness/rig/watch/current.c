/* The current of a watch. A PPK2 records all of it, and BUSY puts that on the capture's clock. */
#include <math.h>

#include "harness/controllers/controller.h"
#include "harness/current/accuracy.h"
#include "harness/rig/metering.h"
#include "harness/rig/watch/watch_private.h"

/* A slice, and the block of samples that a PPK2 can lose unseen. */
static const double TIMING_ERROR_S = 2.0 * SLICE_SAMPLES / RECORDER_RATE_HZ;

bool watch_start_meter(Watch *watch, GError **error)
{
    watch->recorder = lab_recorder(watch->order->lab);
    if (!watch->recorder) {
        return true;
    }
    metering_record_recorder(watch->file, watch->recorder, watch->result);
    return recorder_start(watch->recorder, error);
}

static void take_slice(void *power, const Metered *slice)
{
    power_add_metered(power, slice);
}

static void measure(Watch *watch, Power *power)
{
    const GArray *edges = recorder_edges(watch->recorder, LINE_BUSY);
    g_autoptr(GArray) samples = g_array_new(FALSE, FALSE, sizeof(int64_t));
    g_autoptr(GArray) times = g_array_new(FALSE, FALSE, sizeof(double));
    BusyRecording recording = {edges, RECORDER_RATE_HZ, watch->recorder_lead_s};
    g_autoptr(GError) cause = NULL;
    if (!clock_map_from_busy(&recording, watch->result, samples, times, &cause)) {
        watch_add_shortfall(watch, "the current cannot be lined up with the capture: %s",
                            cause->message);
        return;
    }
    ClockMap map = {(const int64_t *)samples->data, (const double *)times->data, samples->len,
                    RECORDER_RATE_HZ};
    if (map.count > 0) {
        metering_replay(watch->file, watch->recorder, &map, watch->order->readings_path,
                        watch->result, take_slice, power, &watch->fault);
    }
}

static void judge_recording(Watch *watch)
{
    const RigFile *file = watch->file;
    if (!watch->sight.has_seen_busy_move && recorder_edges(watch->recorder, LINE_BUSY)->len > 2) {
        error_set(&watch->fault, ERROR_RIG,
                  "BUSY moves on the meter's input D%d, but not on the analyser's channel %s: "
                  "check that probe",
                  file->meter.recorder.busy_input, file->analyser.channels[LINE_BUSY]);
        return;
    }
    const MeterRange stated = {INFINITY, file->meter.gain_error, file->meter.offset_a};
    const MeterRange *ranges =
        isnan(stated.gain_error) ? accuracy_of_maker(MAKER_NORDIC)->ranges : &stated;
    g_autoptr(Power) power = power_new_for_trace(
        watch->result, &(TraceSetup){ranges, file->supply_v, .timing_error_s = TIMING_ERROR_S});
    measure(watch, power);
    power_finish(power);
}

void watch_judge_current(Watch *watch)
{
    Result *result = watch->result;
    if (!watch->recorder) {
        power_explain_skips(result, rig_file_has_meter(watch->file)
                                        ? "a bench meter stays on its high range, as the firmware "
                                          "may wake the panel at any time: use a PPK2"
                                        : "this rig has no meter");
        return;
    }
    recorder_stop(watch->recorder, watch->fault ? NULL : &watch->fault);
    if (!watch->fault && controller_find(watch->order->profile->controller)) {
        judge_recording(watch);
    }
}
