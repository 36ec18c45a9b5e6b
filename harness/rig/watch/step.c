#include <math.h>
#include <sys/wait.h>

#include "harness/base/process.h"
#include "harness/base/quantity.h"
#include "harness/rig/lab_private.h"
#include "harness/rig/watch/watch_private.h"

enum { PAUSE_US = 10000, BATCH_WAIT_MS = 50, BACKLOG_WAIT_MS = 20, SILENCE_S = 4 };

/* No multiples of an analyser's blocks, so that some steps end just after one. */
static const double BENCH_STEP_S = 0.2537, BRIEF_BENCH_STEP_S = 0.0537;

static double sampled_s(const Watch *watch)
{
    return (double)analyser_samples(stream_analyser(watch->stream)) /
           (double)watch->file->analyser.samplerate_hz;
}

static bool await_batch(const Watch *watch, int timeout_ms)
{
    Analyser *analyser = stream_analyser(watch->stream);
    return !watch->analyser_loss &&
           analyser_wait(analyser, analyser_samples(analyser) + 1, timeout_ms, NULL);
}

/* The clock is read as a batch comes, when the lag is least. */
static void let_host_time_pass(Watch *watch)
{
    g_usleep(PAUSE_US);
    await_batch(watch, BATCH_WAIT_MS);
    watch->clock_s = 1e-6 * (double)g_get_monotonic_time();
}

/* The bench then stands still. The longer the samples are behind, the longer they are waited for,
 * so that a busy machine is not taken for a loss. */
static bool let_bench_time_pass(Watch *watch, bool is_brief, GError **error)
{
    BenchStep step = !watch->has_started ? BENCH_HOLD : watch->group ? BENCH_FOLLOW : BENCH_RUN;
    if (!virtual_bench_step(watch->order->lab->bench, step,
                            is_brief ? BRIEF_BENCH_STEP_S : BENCH_STEP_S, &watch->clock_s, error)) {
        return false;
    }
    int patience_ms = (int)(BACKLOG_WAIT_MS * (1 + 5 * watch->late_s));
    while (
        (!watch->has_started || lag_excess_s(&watch->lag, watch->clock_s, sampled_s(watch)) > 0) &&
        await_batch(watch, patience_ms)) {
    }
    return true;
}

static void check_analyser(Watch *watch)
{
    Analyser *analyser = stream_analyser(watch->stream);
    if (watch->analyser_loss || !analyser_check(analyser, &watch->analyser_loss)) {
        return;
    }
    watch->late_s = lag_observe(&watch->lag, watch->clock_s, sampled_s(watch));
    if (watch->late_s > LAG_LOST_AFTER_S) {
        double behind_s = lag_excess_s(&watch->lag, watch->clock_s, sampled_s(watch));
        error_set(&watch->analyser_loss, ERROR_RIG,
                  "the analyser (%s) has lost samples, or stalled: the capture is %s short since "
                  "about %.1f s. Give it a USB port of its own, or lower analyser.samplerate",
                  analyser_description(analyser), quantity_format(behind_s, "s").text,
                  fmax(sampled_s(watch) + behind_s - watch->late_s, 0));
    }
}

static void follow_command(Watch *watch)
{
    if (watch->is_command_running && process_has_ended(watch->group)) {
        watch->command_status = process_reap(watch->group, 0);
        watch->is_command_running = false;
    }
    while (watch->group && !watch->is_command_running) {
        pid_t ended = waitpid(-watch->group, NULL, WNOHANG);
        if (ended == 0) {
            return;
        }
        watch->group = ended < 0 ? 0 : watch->group;
    }
}

static void follow_recorder(Watch *watch)
{
    int64_t before = watch->recorded.samples;
    recorder_wait(watch->recorder, 0, &watch->recorded, NULL);
    if (watch->recorded.samples != before || watch->recorded_at_s == 0) {
        watch->recorded_at_s = watch->clock_s;
    }
    if (!watch->has_started) {
        watch->recorder_lead_s =
            (double)watch->recorded.samples / RECORDER_RATE_HZ - sampled_s(watch);
    }
}

bool watch_step(Watch *watch, bool is_brief, GError **error)
{
    if (!watch->order->lab->bench) {
        let_host_time_pass(watch);
    } else if (!let_bench_time_pass(watch, is_brief, error)) {
        return false;
    }
    check_analyser(watch);
    follow_command(watch);
    if (watch->recorder) {
        follow_recorder(watch);
    }
    int64_t samples = analyser_samples(stream_analyser(watch->stream));
    g_autoptr(GMutexLocker) held = stream_hold(watch->stream);
    watch->sight = lookout_look(watch->lookout, samples);
    return true;
}

bool watch_check_instruments(Watch *watch, GError **error)
{
    if (watch->analyser_loss) {
        g_propagate_error(error, g_error_copy(watch->analyser_loss));
        return false;
    }
    RecorderProgress progress;
    if (!watch->recorder || !recorder_wait(watch->recorder, 0, &progress, error)) {
        return !watch->recorder;
    }
    return watch->clock_s - watch->recorded_at_s < SILENCE_S ||
           error_set(error, ERROR_RIG, "the meter (%s) is silent: it has sent no sample for %d s",
                     recorder_description(watch->recorder), SILENCE_S);
}
