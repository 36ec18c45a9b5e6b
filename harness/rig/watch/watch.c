#include <inttypes.h>
#include <math.h>
#include <stdio.h>
#include <sys/prctl.h>

#include "harness/base/interrupt.h"
#include "harness/base/process.h"
#include "harness/base/quantity.h"
#include "harness/profile/conditions.h"
#include "harness/rig/lab_private.h"
#include "harness/rig/supply_facts.h"
#include "harness/rig/watch/watch_private.h"

/* Recorded before the firmware starts, and after the capture for a meter to cover all of it. */
static const double MARGIN_S = 0.3;
/* What a command did last may take this long to show in the samples. */
static const double LATENCY_S = 0.5;
/* Just over the time after which protocol.left_powered warns. */
static const double POWERED_REST_S = 10.5;
/* What one of `meter.readings` stands for. */
static const double READING_S = 0.1;
/* For firmware to put the panel to rest after its last refresh. */
static const double WINDING_DOWN_S = 5;

static void print_news(Watch *watch)
{
    GMutexLocker *held = stream_hold(watch->stream);
    g_autofree char *news = lookout_take_news(watch->lookout);
    g_mutex_locker_free(held);
    fputs(news, stderr);
}

static bool step(Watch *watch)
{
    bool is_sound =
        watch_step(watch, false, &watch->fault) && watch_check_instruments(watch, &watch->fault);
    print_news(watch);
    return is_sound;
}

static bool start_instruments(Watch *watch)
{
    const WatchOrder *order = watch->order;
    if (!lab_open_meter(order->lab, order->profile, &watch->fault) ||
        !lab_power_on(order->lab, order->profile, &watch->fault) ||
        !watch_start_meter(watch, &watch->fault)) {
        return false;
    }
    supply_facts_add_source(order->lab, watch->result);
    supply_facts_add_voltage(order->lab, watch->result);
    Sampling sampling = rig_file_sampling(watch->file);
    watch->lookout = lookout_new(order->profile, &sampling);
    if (order->ends.updates > 0) {
        lookout_limit_updates(watch->lookout, order->ends.updates);
    }
    StreamTap tap = {lookout_admit, .context = watch->lookout};
    watch->stream = stream_start(watch->file, order->profile, order->capture_path, tap,
                                 watch->result, &watch->fault);
    return watch->stream != NULL;
}

static bool start_command(Watch *watch)
{
    const char *command = watch->order->ends.command;
    g_autoptr(GStrvBuilder) builder = g_strv_builder_new();
    const char *const *shell = watch->file->shell;
    g_autofree char *program = g_find_program_in_path(shell[0]);
    g_strv_builder_add(builder, program ? program : shell[0]);
    g_strv_builder_addv(builder, (const char **)shell + 1);
    g_strv_builder_add(builder, command);
    g_auto(GStrv) words = g_strv_builder_end(builder);
    g_autofree char *text = g_utf8_make_valid(command, -1);
    result_add_fact(watch->result, "exec", "Command watched", "%s", text);
    /* So that processes which outlive the shell can be waited for. */
    prctl(PR_SET_CHILD_SUBREAPER, 1);
    bool has_started =
        process_start((const char *const *)words, &watch->group, NULL, NULL, NULL, &watch->fault);
    watch->is_command_running = has_started;
    return has_started;
}

static void limit_time(Watch *watch, double seconds)
{
    g_autoptr(GMutexLocker) held = stream_hold(watch->stream);
    lookout_limit_time(watch->lookout, seconds);
}

static bool start_firmware(Watch *watch)
{
    while (watch->sight.now_s < MARGIN_S) {
        if (!step(watch)) {
            return false;
        }
    }
    watch->has_started = true;
    watch->started_s = watch->sight.now_s;
    limit_time(watch, watch->started_s + watch->order->ends.length_s);
    fprintf(stderr, "Watching %s on rig %s. Ctrl-C ends it.\n", watch->order->profile->id,
            watch->file->name);
    return !watch->order->ends.command || start_command(watch);
}

static End find_end(const Watch *watch)
{
    const WatchEnds *ends = &watch->order->ends;
    const Sight *sight = &watch->sight;
    double watched_s = sight->now_s - watch->started_s;
    if (ends->updates > 0 && sight->updates >= ends->updates) {
        return END_UPDATES;
    }
    if (ends->command && !watch->is_command_running) {
        return END_COMMAND;
    }
    if (watched_s >= ends->length_s) {
        return END_TIME;
    }
    if (!sight->is_working && fmin(sight->still_s, watched_s) >= ends->idle_s) {
        return END_IDLE;
    }
    return interrupt_check(NULL) ? END_NONE : END_SIGNAL;
}

static char *describe_end(const Watch *watch)
{
    const WatchEnds *ends = &watch->order->ends;
    switch (watch->end) {
    case END_UPDATES:
        return g_strdup_printf("update %" PRIu64, ends->updates);
    case END_COMMAND:
        return g_strdup("the exit of the command");
    case END_TIME:
        return g_strdup_printf("the time limit of %s", quantity_format(ends->length_s, "s").text);
    case END_IDLE:
        return g_strdup_printf("%s of a still bus", quantity_format(ends->idle_s, "s").text);
    default:
        return g_strdup("a signal");
    }
}

static bool await_end(Watch *watch)
{
    while ((watch->end = find_end(watch)) == END_NONE) {
        if (!step(watch)) {
            return false;
        }
    }
    watch->end_s = watch->sight.now_s + (watch->end == END_COMMAND ? LATENCY_S : 0);
    limit_time(watch, watch->end_s);
    g_autofree char *end = describe_end(watch);
    result_add_fact(watch->result, "ended_by", "Ended by", "%s", end);
    fprintf(stderr, "Ended by %s. Letting the panel finish and rest; Ctrl-C skips that.\n", end);
    interrupt_forget();
    return true;
}

/* Long enough to read the resting current, or to see that the booster is left on. */
static bool has_rested(const Watch *watch)
{
    const RigMeter *meter = &watch->file->meter;
    const Sight *sight = &watch->sight;
    double rest_s =
        sight->has_booster_on ? POWERED_REST_S : meter->settle_s + READING_S * meter->readings;
    if (sight->is_refreshing || sight->now_s < watch->end_s) {
        return false;
    }
    return (!sight->is_working && sight->still_s >= rest_s) ||
           sight->now_s > fmax(watch->end_s, sight->refreshed_s) + WINDING_DOWN_S + rest_s;
}

static void await_rest(Watch *watch)
{
    while (!watch->sight.is_closed && !has_rested(watch) && interrupt_check(NULL) && step(watch)) {
    }
    if (!watch->sight.is_closed && !watch->sight.is_working && watch->sight.has_booster_on) {
        result_add_note(watch->result,
                        "The firmware left the panel powered: its booster was on when the watch "
                        "ended. High voltage left on the glass can damage it.");
    }
}

/* Samples that were lost near the end show only after it. */
static void confirm_capture(Watch *watch)
{
    double until_s = watch->clock_s + MARGIN_S;
    while (!watch->fault && (watch->clock_s < until_s || lag_is_behind(&watch->lag))) {
        step(watch);
    }
}

static void suspect_probes(Watch *watch, LineSwap swap)
{
    const char *const *channels = watch->file->analyser.channels;
    g_autofree char *text =
        swap.kind == SWAP_LINES
            ? g_strdup_printf("The analyser's channel %s is taken for %s but acts like %s: check "
                              "whether the probes are swapped.",
                              channels[swap.taken_for], line_name(swap.taken_for),
                              line_name(swap.line))
            : g_strdup("The lines look like I2C, not a panel's SPI: check the probes.");
    if (swap.kind != SWAP_NONE) {
        analysis_suspect_wiring(stream_analysis(watch->stream), text, true);
    }
}

static void close_capture(Watch *watch)
{
    GMutexLocker *held = stream_hold(watch->stream);
    int64_t end_sample = lookout_close(watch->lookout);
    LineSwap swap = lookout_swap(watch->lookout);
    g_mutex_locker_free(held);
    suspect_probes(watch, swap);
    confirm_capture(watch);
    stream_finish(watch->stream, end_sample, watch->fault ? NULL : &watch->fault);
}

static void record(Watch *watch)
{
    if (start_firmware(watch) && await_end(watch)) {
        await_rest(watch);
    }
    close_capture(watch);
    if (!watch->fault) {
        watch_judge_outcome(watch);
    }
    watch_judge_current(watch);
    result_note_condition(watch->result, profile_figure(watch->order->profile, "supply.voltage"),
                          watch->file->supply_v, CONDITIONS_ALIKE_V);
    /* A supply that gave out explains whatever else went wrong. */
    GError *cause = NULL;
    if (!lab_check_supply(watch->order->lab, &cause)) {
        g_clear_error(&watch->fault);
        watch->fault = cause;
    }
}

void watch_run(const WatchOrder *order, Result *result)
{
    Watch watch = {.order = order, .file = lab_file(order->lab), .result = result};
    result->simulated = watch.file->simulated;
    result->reset_max_s = watch.file->reset_max_s;
    result_add_fact(result, "rig", "Rig", "%s", watch.file->name);
    if (start_instruments(&watch)) {
        record(&watch);
    }
    if (watch.fault) {
        result_set_error(result, watch.fault->message);
    }
    if (watch.stream) {
        watch_leave(&watch);
    }
    lab_leave(order->lab, result);
    stream_free(watch.stream);
    lookout_free(watch.lookout);
    g_clear_error(&watch.fault);
    g_clear_error(&watch.analyser_loss);
}
