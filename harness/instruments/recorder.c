#include "harness/instruments/recorder.h"

#include <errno.h>
#include <stdio.h>

#include "harness/instruments/child.h"

enum { ANSWER_TIMEOUT_MS = 4000, MOST_EDGES = 1 << 20 };

struct Recorder {
    Child *child;
    GThread *reader; /* NULL unless it records */
    FILE *slices;
    GArray *mark_edges, *busy_edges;
    uint32_t levels;

    GMutex lock; /* guards the rest */
    GCond changed;
    RecorderProgress progress;
    bool has_ended;
    GError *loss;    /* of this recording */
    GError *failure; /* of the child */
};

Recorder *recorder_open(const RecorderSettings *settings, double volts, GError **error)
{
    g_autoptr(GStrvBuilder) builder = g_strv_builder_new();
    child_add_number(builder, "volts", volts);
    child_add_number(builder, "current-limit", settings->current_limit_a);
    child_add_number(builder, "mark-input", settings->mark_input);
    child_add_number(builder, "busy-input", settings->busy_input);
    if (settings->is_source) {
        g_strv_builder_add(builder, "--source");
    }
    g_auto(GStrv) arguments = g_strv_builder_end(builder);
    Child *child = child_start("meter", &settings->address, arguments, error);
    if (!child) {
        return NULL;
    }
    Recorder *recorder = g_new0(Recorder, 1);
    recorder->child = child;
    recorder->mark_edges = g_array_new(FALSE, FALSE, sizeof(int64_t));
    recorder->busy_edges = g_array_new(FALSE, FALSE, sizeof(int64_t));
    g_mutex_init(&recorder->lock);
    g_cond_init(&recorder->changed);
    return recorder;
}

static bool report(const Recorder *recorder, GError **error)
{
    const GError *cause = recorder->failure ? recorder->failure : recorder->loss;
    if (cause) {
        g_propagate_error(error, g_error_copy(cause));
    }
    return !cause;
}

bool recorder_close(Recorder *recorder, GError **error)
{
    recorder_stop(recorder, NULL);
    child_request_stop(recorder->child);
    bool is_off = !recorder->failure && child_receive(recorder->child, ANSWER_TIMEOUT_MS,
                                                      "switch off", &recorder->failure);
    if (!is_off) {
        g_propagate_error(error, g_steal_pointer(&recorder->failure));
    }
    child_free(recorder->child);
    g_clear_pointer(&recorder->slices, fclose);
    g_array_unref(recorder->mark_edges);
    g_array_unref(recorder->busy_edges);
    g_clear_error(&recorder->loss);
    g_cond_clear(&recorder->changed);
    g_mutex_clear(&recorder->lock);
    g_free(recorder);
    return is_off;
}

const char *recorder_description(const Recorder *recorder)
{
    return child_description(recorder->child);
}

const char *recorder_calibration(const Recorder *recorder)
{
    return child_details(recorder->child)[0];
}

bool recorder_has_user_gain(const Recorder *recorder)
{
    return child_details(recorder->child)[1] != NULL;
}

bool recorder_has_failed(const Recorder *recorder)
{
    return recorder->failure != NULL;
}

static bool ask(Recorder *recorder, Request request, const char *awaited, GError **error)
{
    g_clear_error(&recorder->loss);
    if (!recorder->failure) {
        child_request(recorder->child, request);
        child_receive(recorder->child, ANSWER_TIMEOUT_MS, awaited, &recorder->failure);
    }
    return report(recorder, error);
}

bool recorder_switch_on(Recorder *recorder, GError **error)
{
    return ask(recorder, REQUEST_OUTPUT_ON, "switch on", error);
}

static void keep_changes(Recorder *recorder, const Change *changes, size_t count)
{
    for (const Change *change = changes; change < changes + count; change++) {
        uint32_t moved = change->sample > 0 ? change->levels ^ recorder->levels : 0;
        recorder->levels = change->levels;
        if ((moved & LINE_BIT(LINE_MARK)) && recorder->mark_edges->len < MOST_EDGES) {
            g_array_append_val(recorder->mark_edges, change->sample);
        }
        if ((moved & LINE_BIT(LINE_BUSY)) && recorder->busy_edges->len < MOST_EDGES) {
            g_array_append_val(recorder->busy_edges, change->sample);
        }
    }
}

static void keep(Recorder *recorder, const Message *message)
{
    size_t size = message->header.payload_bytes;
    if (message->header.kind == MESSAGE_CHANGES) {
        keep_changes(recorder, message->changes, size / sizeof(Change));
        return;
    }
    bool is_kept = fwrite(message->slices, 1, size, recorder->slices) == size;
    g_autoptr(GMutexLocker) held = g_mutex_locker_new(&recorder->lock);
    if (!is_kept && !recorder->loss) {
        error_set(&recorder->loss, ERROR_OUTPUT,
                  "cannot keep the meter's samples in a temporary file: %s", g_strerror(errno));
    }
    recorder->progress.samples += (int64_t)(size / sizeof(CurrentSlice)) * SLICE_SAMPLES;
    for (size_t i = 0; i < size / sizeof(CurrentSlice); i++) {
        recorder->progress.sum_a += (double)message->slices[i].mean_a * SLICE_SAMPLES;
    }
    recorder->progress.mark_edges = recorder->mark_edges->len;
    g_cond_broadcast(&recorder->changed);
}

/* Returns whether more will come. */
static bool take_error(Recorder *recorder, GError *error)
{
    g_autoptr(GMutexLocker) held = g_mutex_locker_new(&recorder->lock);
    bool child_lives = child_last_kind(recorder->child) == MESSAGE_BROKEN;
    GError **place = child_lives ? &recorder->loss : &recorder->failure;
    if (*place) {
        g_error_free(error);
    } else {
        *place = error;
    }
    g_cond_broadcast(&recorder->changed);
    return child_lives;
}

static void *read_stream(void *context)
{
    Recorder *recorder = context;
    for (bool goes_on = true; goes_on;) {
        GError *error = NULL;
        const Message *message = child_receive(recorder->child, -1, "stream", &error);
        goes_on = message ? message->header.kind != MESSAGE_DONE : take_error(recorder, error);
        if (message && goes_on) {
            keep(recorder, message);
        }
    }
    g_autoptr(GMutexLocker) held = g_mutex_locker_new(&recorder->lock);
    recorder->has_ended = true;
    g_cond_broadcast(&recorder->changed);
    return NULL;
}

bool recorder_start(Recorder *recorder, GError **error)
{
    g_clear_pointer(&recorder->slices, fclose);
    recorder->slices = tmpfile();
    if (!recorder->slices) {
        return error_set(error, ERROR_OUTPUT,
                         "cannot make a temporary file for the meter's samples: %s",
                         g_strerror(errno));
    }
    g_array_set_size(recorder->mark_edges, 0);
    g_array_set_size(recorder->busy_edges, 0);
    recorder->progress = (RecorderProgress){0};
    recorder->has_ended = false;
    if (!ask(recorder, REQUEST_START_STREAM, "start to record", error)) {
        return false;
    }
    recorder->reader = g_thread_new("recorder", read_stream, recorder);
    return true;
}

bool recorder_wait(Recorder *recorder, int timeout_ms, RecorderProgress *progress, GError **error)
{
    g_autoptr(GMutexLocker) held = g_mutex_locker_new(&recorder->lock);
    if (timeout_ms > 0 && report(recorder, NULL)) {
        g_cond_wait_until(&recorder->changed, &recorder->lock,
                          g_get_monotonic_time() + timeout_ms * G_TIME_SPAN_MILLISECOND);
    }
    *progress = recorder->progress;
    return report(recorder, error);
}

static void await_end(Recorder *recorder)
{
    gint64 until_us = g_get_monotonic_time() + ANSWER_TIMEOUT_MS * G_TIME_SPAN_MILLISECOND;
    g_autoptr(GMutexLocker) held = g_mutex_locker_new(&recorder->lock);
    while (!recorder->has_ended &&
           g_cond_wait_until(&recorder->changed, &recorder->lock, until_us)) {
    }
    if (!recorder->has_ended && !recorder->failure) {
        child_fail(recorder->child, &recorder->failure,
                   "it did not stop when asked. Unplug it and plug it in again");
        child_abandon(recorder->child);
    }
}

bool recorder_stop(Recorder *recorder, GError **error)
{
    if (recorder->reader) {
        child_request(recorder->child, REQUEST_END_STREAM);
        await_end(recorder);
        g_thread_join(g_steal_pointer(&recorder->reader));
        if (fseek(recorder->slices, 0, SEEK_SET) != 0 && !recorder->loss) {
            error_set(&recorder->loss, ERROR_OUTPUT,
                      "cannot keep the meter's samples in a temporary file: %s", g_strerror(errno));
        }
    }
    return report(recorder, error);
}

const GArray *recorder_edges(const Recorder *recorder, Line line)
{
    return line == LINE_MARK ? recorder->mark_edges : recorder->busy_edges;
}

bool recorder_next_slice(Recorder *recorder, CurrentSlice *slice)
{
    return fread(slice, sizeof *slice, 1, recorder->slices) == 1;
}
