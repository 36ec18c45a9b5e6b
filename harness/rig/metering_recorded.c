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

void metering_record_recorder(const RigFile *file, const Recorder *recorder, Result *result)
{
    bool is_stated = !isnan(file->meter.gain_error);
    g_autofree char *stated = metering_stated_accuracy(file);
    metering_record(file, result, recorder_description(recorder),
                    is_stated ? stated : "±10 % (Nordic's typical figure)");
    result_add_fact(result, "meter_calibration", "Meter's calibration", "%s",
                    recorder_calibration(recorder));
    if (recorder_has_user_gain(recorder)) {
        result_add_note(result,
                        "The PPK2 holds a user gain other than 1, which was not applied. Nordic's "
                        "app will read differently until it is reset there.");
    }
}

static void start(Rig *rig)
{
    Recorder *recorder = recorder_of(rig);
    metering_record_recorder(rig->file, recorder, rig->result);
    if (recorder_start(recorder, &rig->fault)) {
        await_marks(rig, 0);
    }
}

static void check_wiring(Rig *rig)
{
    await_marks(rig, live_mark_count(rig->live));
}

/* Waits until the recording has reached the latest mark. */
static RecorderProgress catch_up(Rig *rig)
{
    RecorderProgress progress = {0};
    if (rig_is_running(rig) && await_marks(rig, live_mark_count(rig->live))) {
        recorder_wait(recorder_of(rig), 0, &progress, &rig->fault);
    }
    return progress;
}

static double mean_since(Rig *rig, RecorderProgress start)
{
    RecorderProgress end = catch_up(rig);
    return end.samples > start.samples
               ? (end.sum_a - start.sum_a) / (double)(end.samples - start.samples)
               : NAN;
}

/* From the last pause or refresh on, since the peak counts from power on. */
static void measure_refresh(Rig *rig, const char *name, enum rpc_refresh kind)
{
    guint from = rig->last_pause;
    RecorderProgress start = catch_up(rig);
    rig_run_refresh(rig, name, kind, NULL);
    metering_keep_window(rig, from, false, mean_since(rig, start));
    /* The judge looks at every full refresh for its current. */
    rig->meter_unproven = kind != RPC_REFRESH_FULL;
}

static void measure_rest(Rig *rig)
{
    rig_wait(rig, rig->file->meter.settle_s);
    guint from = rig->mark.number;
    RecorderProgress start = catch_up(rig);
    rig_wait(rig, READING_S * rig->file->meter.readings);
    metering_keep_window(rig, from, true, mean_since(rig, start));
    rig->meter_unproven = true;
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

/* For times that rise. `next` is the first window that has not ended. */
static bool is_in_window(const GArray *windows, guint *next, double at)
{
    while (*next < windows->len && at >= g_array_index(windows, PowerWindow, *next).to) {
        ++*next;
    }
    return *next < windows->len && at >= g_array_index(windows, PowerWindow, *next).from;
}

bool metering_replay(const RigFile *file, Recorder *recorder, const ClockMap *map, const char *path,
                     Result *result, void (*take)(void *context, const Metered *metered),
                     void *context, GError **error)
{
    FILE *table = path ? fopen(path, "we") : NULL;
    if (table) {
        fputs("time [s],current [A]\n", table);
    }
    g_autoptr(Sketch) sketch = sketch_new(result);
    CurrentSlice slice;
    for (int64_t first = 0; recorder_next_slice(recorder, &slice); first += SLICE_SAMPLES) {
        Metered metered = {clock_map_time(map, (double)first + SLICE_SAMPLES / 2.0), slice.mean_a,
                           .peak_above_a = slice.highest_a - slice.mean_a,
                           .extra_error_a = slice.filter_error_a};
        metering_allow_for_busy(file, slice.busy_share, &metered);
        Reading reading = {metered.at, metered.amperes - metered.load_a};
        if (isnan(reading.at)) {
            continue;
        }
        sketch_add(sketch, reading);
        if (table) {
            fprintf(table, "%.6f,%.4e\n", reading.at, reading.amperes);
        }
        take(context, &metered);
    }
    sketch_finish(sketch);
    bool is_damaged = table && ferror(table);
    if (path && (!table || fclose(table) != 0 || is_damaged)) {
        return error_set(error, ERROR_OUTPUT, "%s: %s", path, g_strerror(errno));
    }
    return true;
}

typedef struct {
    Power *power;
    SeriesProof proof;
    const GArray *windows;
    guint next_window;
} Replay;

static void take_slice(void *context, const Metered *metered)
{
    Replay *replay = context;
    prove_series(&replay->proof, (Reading){metered->at, metered->amperes - metered->load_a});
    if (is_in_window(replay->windows, &replay->next_window, metered->at)) {
        power_add_metered(replay->power, metered);
    }
}

static void measure_and_save(Rig *rig, const ClockMap *map, Power *power)
{
    Replay replay = {power, {rig->result->spans, .drawn_at = NAN}, .windows = rig->power_windows};
    if (metering_replay(rig->file, recorder_of(rig), map, rig->session->readings_path, rig->result,
                        take_slice, &replay, &rig->fault) &&
        rig->windows->len > 0 && !rig->unanswered && replay.proof.undrawn > 0) {
        metering_refuse_bypassed(rig, "the meter read no refresh's current during a refresh, so it "
                                      "is not shown to carry the panel's current");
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
    g_autoptr(Power) power = metering_start_judging(rig, (PowerSetup){.ranges = makers});
    measure_and_save(rig, &map, power);
    power_finish(power);
}

const MeterKind recorder_kind = {start, check_wiring, measure_refresh, measure_rest, stop, judge};
