#include "suites/shmoo_trial.h"

#include <math.h>

#include "harness/analysis/bus.h"
#include "harness/result/decision.h"
#include "harness/rig/watch.h"

enum { ROW_BYTES = 8, ROWS = 16, BYTES = ROW_BYTES * ROWS };
static const struct rpc_window WINDOW = {0, 0, 8 * ROW_BYTES, ROWS};
/* Of the clock's low half, which leaves the rest for the data's setup. */
static const double LONGEST_DATA_DELAY = 0.6;

struct Trial {
    const RigFile *file;
    Link *link;
    const Profile *profile;
    bool commands_too;
    Sampling sampling;
    GRand *random;
    Watch *watch;
    Bus *bus; /* this and the tally belong to whoever holds the watch */
    LinkTally decoded;
};

static void count_words(void *context, const BusEvent *events, size_t count)
{
    for (const BusEvent *event = events; event < events + count; event++) {
        if (event->type == BUS_WORD) {
            link_tally_add(context, event->flags & BUS_DATA, event->value);
        }
    }
}

Trial *trial_new(const RigFile *file, Link *link, const Profile *profile, bool commands_too,
                 GError **error)
{
    g_autoptr(Trial) trial = g_new(Trial, 1);
    *trial = (Trial){file,
                     link,
                     profile,
                     commands_too,
                     rig_file_sampling(file),
                     .random = g_rand_new_with_seed(1)};
    trial->bus = bus_new(&trial->sampling, controller_find(profile->controller),
                         (BusEventSink){count_words, &trial->decoded});
    trial->watch = link_init(link, error)
                       ? watch_start(&file->analyser, link, bus_sink(trial->bus), error)
                       : NULL;
    return trial->watch ? g_steal_pointer(&trial) : NULL;
}

void trial_free(Trial *trial)
{
    if (trial) {
        watch_free(trial->watch);
        bus_free(trial->bus);
        g_rand_free(trial->random);
        g_free(trial);
    }
}

const char *trial_analyser(const Trial *trial)
{
    return analyser_description(watch_analyser(trial->watch));
}

static double data_hold_limit_s(const Trial *trial)
{
    const Figure *hold = profile_figure(trial->profile, "write.data_hold");
    return hold ? fmax(hold->min, 0) : 0;
}

static LinkSettings stepped_settings(const Trial *trial, Timing timing, double asked)
{
    LinkSettings settings = trial->file->spi;
    LinkFrameTiming *frame = &settings.write;
    if (timing == TIMING_CLOCK) {
        /* So that the data hold is not what ends the sweep before the clock's own limit. */
        double half_s = 0.5 / asked;
        frame->clock_hz = (uint32_t)llround(asked);
        settings.data_delay_ns = (uint32_t)llround(
            1e9 * CLAMP(data_hold_limit_s(trial) - half_s, 0, LONGEST_DATA_DELAY * half_s));
    } else {
        *(timing == TIMING_CS_SETUP  ? &frame->cs_setup_ns
          : timing == TIMING_CS_HOLD ? &frame->cs_hold_ns
                                     : &frame->cs_high_ns) = (uint32_t)llround(1e9 * asked);
    }
    return settings;
}

static bool write_pixels(Trial *trial, const LinkSettings *stepped, const uint8_t *pixels,
                         uint32_t *clock_hz, GError **error)
{
    Link *link = trial->link;
    LinkClocks clocks = {0};
    /* Under a plane timing each word has a frame of its own. On 3 wires, each call has. */
    bool has_plane_timing = stepped->wires == 4;
    size_t part = has_plane_timing ? BYTES : 1;
    bool sent =
        (!trial->commands_too || link_configure(link, stepped, &clocks, error)) &&
        (!has_plane_timing || link_set_plane_timing(link, &stepped->write, stepped->data_delay_ns,
                                                    &clocks.write_hz, error)) &&
        link_begin_plane(link, RPC_PLANE_IMAGE, &WINDOW, error);
    for (size_t done = 0; sent && done < BYTES; done += part) {
        sent = link_data(link, pixels + done, part, error);
    }
    *clock_hz = clocks.write_hz;
    return sent && link_configure(link, &trial->file->spi, NULL, error);
}

/* The mean of the shortest intervals, which are the stepped ones: they differ only by the sample
 * that their phase decides. NAN if there is none. */
static double shortest_s(const Trial *trial, Timing timing)
{
    const Intervals *intervals = &bus_measures(trial->bus)->intervals[SIDE_WRITE][timing];
    int64_t samples = intervals->shortest.samples;
    double mean = (double)samples;
    if (samples < 0) {
        return NAN;
    }
    if (samples + 1 < INTERVALS_EXACT) {
        mean += (double)intervals->exact[samples + 1] /
                (double)(intervals->exact[samples] + intervals->exact[samples + 1]);
    }
    return mean / (double)trial->sampling.samplerate_hz;
}

static void measure(const Trial *trial, Timing timing, bool wire_was_right, uint32_t clock_hz,
                    ShmooPoint *point)
{
    double doubt_s = decision_uncertainty_s(&trial->sampling);
    bool saw_every_frame = bus_measures(trial->bus)->frames > BYTES;
    point->known_by = KNOWN_BY_ANALYSER;
    if (timing == TIMING_CLOCK && wire_was_right) {
        double word_s = shortest_s(trial, TIMING_WORD);
        point->value = (trial->sampling.wires == 3 ? 8 : 7) / word_s;
        point->uncertainty = point->value * doubt_s / word_s;
    } else if (timing != TIMING_CLOCK && wire_was_right && saw_every_frame) {
        point->value = shortest_s(trial, timing);
        point->uncertainty = doubt_s;
    } else {
        point->known_by = timing == TIMING_CLOCK ? KNOWN_BY_TARGET : KNOWN_AS_ASKED;
        point->value = timing == TIMING_CLOCK ? clock_hz : point->asked;
        point->uncertainty = NAN;
    }
}

/* A board's hardware SPI cannot delay its data, so only half a period of hold is certain. */
static bool is_inside_limits(const Trial *trial, Timing timing, const ShmooPoint *point,
                             uint32_t clock_hz)
{
    const char *id = timing == TIMING_CS_SETUP  ? "write.cs_setup"
                     : timing == TIMING_CS_HOLD ? "write.cs_hold"
                                                : "write.cs_high";
    const Figure *clock = profile_figure(trial->profile, "write.clock");
    return clock && clock_hz <= clock->max && 0.5 / clock_hz >= data_hold_limit_s(trial) &&
           (timing == TIMING_CLOCK ||
            llround(1e9 * point->asked) >= llround(1e9 * profile_figure(trial->profile, id)->min));
}

static bool start_afresh(Trial *trial, GError **error)
{
    if (!watch_catch_up(trial->watch, error) || !link_tally(trial->link, true, NULL, error)) {
        return false;
    }
    g_autoptr(GMutexLocker) held = watch_hold(trial->watch);
    bus_measures_clear(bus_measures(trial->bus));
    trial->decoded = (LinkTally){0};
    return true;
}

bool trial_run(Trial *trial, Timing timing, double asked, ShmooPoint *point, double *clock_hz,
               GError **error)
{
    uint8_t written[BYTES];
    uint8_t found[BYTES];
    for (size_t i = 0; i < BYTES; i++) {
        written[i] = (uint8_t)g_rand_int(trial->random);
    }
    LinkSettings stepped = stepped_settings(trial, timing, asked);
    uint32_t made_hz = 0;
    LinkTally sent;
    if (!start_afresh(trial, error) || !write_pixels(trial, &stepped, written, &made_hz, error) ||
        !link_read_ram(trial->link, RPC_PLANE_IMAGE, &WINDOW, found, BYTES, error) ||
        !link_tally(trial->link, false, &sent, error) || !watch_catch_up(trial->watch, error)) {
        return false;
    }
    *point = (ShmooPoint){.asked = asked};
    *clock_hz = made_hz;
    for (size_t i = 0; i < BYTES; i++) {
        point->wrong_bytes += found[i] != written[i];
    }
    g_autoptr(GMutexLocker) held = watch_hold(trial->watch);
    bool wire_was_right = trial->decoded.words == sent.words && trial->decoded.crc == sent.crc;
    measure(trial, timing, wire_was_right, made_hz, point);
    point->beyond_reproach = wire_was_right && is_inside_limits(trial, timing, point, made_hz);
    g_clear_pointer(&held, g_mutex_locker_free);
    /* Garbled words may have left the controller in any state. */
    return point->wrong_bytes == 0 ||
           (link_reset(trial->link, error) && link_init(trial->link, error));
}

bool trial_check_probes(Trial *trial, GError **error)
{
    ShmooPoint point;
    double clock_hz = 0;
    return trial_run(trial, TIMING_CLOCK, trial->file->spi.write.clock_hz, &point, &clock_hz,
                     error) &&
           (point.known_by == KNOWN_BY_ANALYSER ||
            error_set(error, ERROR_RIG,
                      "the analyser does not see the words that the target sends at spi.clock; "
                      "`epdhil doctor` checks the probes"));
}
