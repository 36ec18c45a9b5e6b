/* Current from a PPK2, which records the whole run. The suite says which parts are judged. */
#include <errno.h>
#include <math.h>
#include <stdio.h>

#include "harness/base/quantity.h"
#include "harness/current/accuracy.h"
#include "harness/current/sketch.h"
#include "harness/rig/clock_map.h"
#include "harness/rig/rig_private.h"

enum { NUDGE_MS = 10, BATCH_WAIT_MS = 20, SILENCE_S = 4, OVERDUE_S = 2 };

/* What one of `meter.readings` stands for. */
static const double READING_S = 0.1;
static const double BUSY_SLACK_S = 200e-6;
static const double SHORTEST_REFRESH_S = 0.1;

static Recorder *recorder_of(const Rig *rig)
{
    return lab_recorder(rig->session->lab);
}

static bool refuse_mark_input(Rig *rig)
{
    return error_set(&rig->fault, ERROR_RIG,
                     "the meter's input D%d does not follow MARK. Check meter.mark, that wire, and "
                     "that the VCC pin of its logic port is fed",
                     rig->file->meter.recorder.mark_input);
}

/* Lets the target's time pass until the recording has begun, and shows this many edges. */
static bool await_marks(Rig *rig, guint marks)
{
    Recorder *recorder = recorder_of(rig);
    RecorderProgress first, now;
    if (!recorder_wait(recorder, 0, &first, &rig->fault)) {
        return false;
    }
    gint64 progress_us = g_get_monotonic_time();
    for (now = first; now.samples == 0 || now.mark_edges < marks;) {
        int64_t before = now.samples;
        if (!link_delay(rig->link, NUDGE_MS, &rig->fault) ||
            !recorder_wait(recorder, BATCH_WAIT_MS, &now, &rig->fault)) {
            return false;
        }
        progress_us = now.samples > before ? g_get_monotonic_time() : progress_us;
        if (g_get_monotonic_time() - progress_us > SILENCE_S * G_USEC_PER_SEC) {
            return error_set(&rig->fault, ERROR_RIG,
                             "the meter (%s) is silent: it has sent no sample for %d s",
                             recorder_description(recorder), SILENCE_S);
        }
        if (now.samples - first.samples > OVERDUE_S * RECORDER_RATE_HZ) {
            return refuse_mark_input(rig);
        }
    }
    return now.mark_edges == marks || refuse_mark_input(rig);
}

static void start(Rig *rig)
{
    Recorder *recorder = recorder_of(rig);
    bool is_stated = !isnan(rig->file->meter.gain_error);
    g_autofree char *stated = metering_stated_accuracy(rig);
    metering_record(rig, recorder_description(recorder),
                    is_stated ? stated : "±10 % (Nordic's typical figure)");
    result_add_fact(rig->result, "meter_calibration", "Meter's calibration", "%s",
                    recorder_calibration(recorder));
    if (recorder_has_user_gain(recorder)) {
        result_add_note(rig->result,
                        "The PPK2 holds a user gain other than 1, which was not applied. Nordic's "
                        "app will read differently until it is reset there.");
    }
    if (recorder_start(recorder, &rig->fault)) {
        await_marks(rig, 0);
    }
}

static void check_wiring(Rig *rig)
{
    await_marks(rig, live_mark_count(rig->live));
}

static void keep_window(Rig *rig, guint from)
{
    MarkedWindow window = {from, rig->mark.number};
    g_array_append_val(rig->windows, window);
}

/* From the last pause or refresh on, since the peak counts from power on. */
static void measure_refresh(Rig *rig, const char *name)
{
    guint from = rig->last_pause;
    rig_run_refresh(rig, name, RPC_REFRESH_FULL, NULL);
    keep_window(rig, from);
}

static void measure_rest(Rig *rig)
{
    rig_wait(rig, rig->file->meter.settle_s);
    guint from = rig->mark.number;
    rig_wait(rig, READING_S * rig->file->meter.readings);
    keep_window(rig, from);
}

static void stop(Rig *rig)
{
    if (rig->live && !rig->fault) {
        check_wiring(rig);
    }
    recorder_stop(recorder_of(rig), rig->fault ? NULL : &rig->fault);
}

static bool has_busy_edge_at(const Rig *rig, const ClockMap *map, double at)
{
    const GArray *edges = recorder_edges(recorder_of(rig), LINE_BUSY);
    for (guint i = 0; i < edges->len; i++) {
        if (fabs(clock_map_time(map, (double)g_array_index(edges, int64_t, i)) - at) <=
            BUSY_SLACK_S) {
            return true;
        }
    }
    return false;
}

static bool is_whole_refresh(const Span *span)
{
    return span->kind == SPAN_FULL_REFRESH && !span->cut && !span->doubts &&
           span->to - span->from >= SHORTEST_REFRESH_S;
}

static bool check_busy_input(Rig *rig, const ClockMap *map)
{
    for (guint i = 0; i < rig->result->spans->len; i++) {
        const Span *span = &g_array_index(rig->result->spans, Span, i);
        if (is_whole_refresh(span) && !has_busy_edge_at(rig, map, span->to)) {
            return error_set(&rig->fault, ERROR_RIG,
                             "the meter's input D%d does not show the refresh that ends at %.3f s. "
                             "Check meter.busy, and that wire",
                             rig->file->meter.recorder.busy_input, span->to);
        }
    }
    return true;
}

/* Follows the slices through the refreshes, each of which must draw current up to its end. */
typedef struct {
    const GArray *spans;
    guint next;
    double drawn_at; /* when a refresh's current was last read */
    int undrawn;
} SeriesProof;

static void prove_series(SeriesProof *proof, Reading reading)
{
    for (; proof->next < proof->spans->len; proof->next++) {
        const Span *span = &g_array_index(proof->spans, Span, proof->next);
        if (span->to > reading.at) {
            break;
        }

        proof->undrawn += is_whole_refresh(span) &&
                          !(proof->drawn_at > fmax(span->from, span->to - METERING_REFRESH_TAIL_S));
    }
    proof->drawn_at = reading.amperes >= POWER_LEAST_REFRESH_A ? reading.at : proof->drawn_at;
}

static bool is_in_window(const Rig *rig, const ClockMap *map, double at)
{
    for (guint i = 0; i < rig->windows->len; i++) {
        const MarkedWindow *window = &g_array_index(rig->windows, MarkedWindow, i);
        if (at >= map->times[window->from] && at < map->times[window->to]) {
            return true;
        }
    }
    return false;
}

/* `file` may be NULL. */
static void take_slices(Rig *rig, const ClockMap *map, Power *power, FILE *file)
{
    g_autoptr(Sketch) sketch = sketch_new(rig->result);
    SeriesProof proof = {rig->result->spans, .drawn_at = NAN};
    CurrentSlice slice;
    for (int64_t first = 0; recorder_next_slice(recorder_of(rig), &slice); first += SLICE_SAMPLES) {
        Metered metered = {clock_map_time(map, (double)first + SLICE_SAMPLES / 2.0), slice.mean_a,
                           .peak_above_a = slice.highest_a - slice.mean_a,
                           .extra_error_a = slice.filter_error_a};
        metering_allow_for_busy(rig, slice.busy_share, &metered);
        Reading reading = {metered.at, metered.amperes - metered.load_a};
        if (isnan(reading.at)) {
            continue;
        }
        prove_series(&proof, reading);
        sketch_add(sketch, reading);
        if (file) {
            fprintf(file, "%.6f,%.4e\n", reading.at, reading.amperes);
        }
        if (is_in_window(rig, map, reading.at)) {
            power_add_metered(power, &metered);
        }
    }
    sketch_finish(sketch);
    if (rig->windows->len > 0 && !rig->unanswered && proof.undrawn > 0) {
        metering_refuse_bypassed(rig, "the meter read no refresh's current during a refresh, so it "
                                      "is not shown to carry the panel's current");
    }
}

static void measure_and_save(Rig *rig, const ClockMap *map, Power *power)
{
    const char *path = rig->session->readings_path;
    FILE *file = path ? fopen(path, "we") : NULL;
    if (file) {
        fputs("time [s],current [A]\n", file);
    }
    take_slices(rig, map, power, file);
    bool is_damaged = file && ferror(file);
    if (path && (!file || fclose(file) != 0 || is_damaged) && !rig->fault) {
        error_set(&rig->fault, ERROR_OUTPUT, "%s: %s", path, g_strerror(errno));
    }
}

static void judge(Rig *rig)
{
    if (rig->fault) {
        return;
    }
    const RigMeter *meter = &rig->file->meter;
    const GArray *edges = recorder_edges(recorder_of(rig), LINE_MARK);
    g_autofree double *times = g_new(double, edges->len);
    for (guint i = 0; i < edges->len; i++) {
        times[i] = live_mark_time(rig->live, i);
    }
    ClockMap map = {&g_array_index(edges, int64_t, 0), times, edges->len, RECORDER_RATE_HZ};
    if (!clock_map_check(&map, &rig->fault) || !check_busy_input(rig, &map)) {
        return;
    }
    const MeterRange *makers =
        isnan(meter->gain_error) ? accuracy_of_maker(MAKER_NORDIC)->ranges : NULL;
    g_autoptr(Power) power =
        power_new(rig->result, &(PowerSetup){meter->gain_error, meter->offset_a,
                                             rig->file->supply_v, .ranges = makers});
    measure_and_save(rig, &map, power);
    power_finish(power);
}

const MeterKind recorder_kind = {start, check_wiring, measure_refresh, measure_rest, stop, judge};
