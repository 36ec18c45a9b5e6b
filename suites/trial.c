/* The start and the end of a series of trials, and what its observations mean. */
#include <math.h>

#include "harness/base/quantity.h"
#include "harness/result/decision.h"
#include "harness/rig/session.h"
#include "suites/trial_private.h"

typedef bool Call(Trial *trial, GError **error);

bool trial_can(const Trial *trial, uint32_t capabilities)
{
    return (trial->capabilities & capabilities) == capabilities;
}

struct rpc_window trial_window(const Trial *trial, int first_row, int rows)
{
    return (struct rpc_window){0, (uint16_t)first_row,
                               (uint16_t)(link_pixels_per_byte(trial->link) * TRIAL_ROW_BYTES),
                               (uint16_t)rows};
}

void trial_draw_pixels(Trial *trial)
{
    for (size_t i = 0; i < TRIAL_BYTES; i++) {
        trial->pixels[i] = (uint8_t)g_rand_int(trial->random);
    }
}

bool trial_start_afresh(Trial *trial, GError **error)
{
    return link_reset(trial->link, error) && link_init(trial->link, error) &&
           link_power(trial->link, false, error);
}

static bool send_commands(Trial *trial, GError **error)
{
    struct rpc_window window = trial_window(trial, 0, TRIAL_ROWS);
    return link_begin_plane(trial->link, RPC_PLANE_IMAGE, &window, error);
}

static bool send_pixels(Trial *trial, GError **error)
{
    trial_draw_pixels(trial);
    return link_data(trial->link, trial->pixels, TRIAL_BYTES, error);
}

static bool read_status(Trial *trial, GError **error)
{
    return link_read(trial->link, RPC_REGISTER_STATUS, &(LinkBytes){0}, error);
}

static bool check_stream(const Trial *trial, const DecodedBurst *streamed, GError **error)
{
    LinkTally sent;
    LinkTally decoded = {0};
    for (guint i = 0; i < streamed->words->len; i++) {
        const BusEvent *word = &g_array_index(streamed->words, BusEvent, i);
        link_tally_add(&decoded, word->flags & BUS_DATA, word->value);
    }
    return link_tally(trial->link, false, &sent, error) &&
           ((decoded.words == sent.words && decoded.crc == sent.crc) ||
            error_set(error, ERROR_RIG,
                      "the analyser does not see the words that the target sends at spi.clock; "
                      "`epdhil doctor` checks the probes"));
}

/* One call at the rig's own timing, seen by the analyser and by the burst's instrument. */
static bool compare_instruments(Trial *trial, BurstTaker *stream, Call *call, GError **error)
{
    BurstTaker *taker = trial->taker;
    bool is_apart = taker != stream;
    g_auto(Burst) slow = {0};
    g_auto(Burst) fast = {0};
    if (!link_tally(trial->link, true, NULL, error) || !stream->arm(stream, error) ||
        (is_apart && !taker->arm(taker, error)) || !call(trial, error) ||
        (is_apart && !burst_take(taker, &fast, error)) || !burst_take(stream, &slow, error)) {
        return false;
    }
    const Controller *controller = controller_find(trial->profile->controller);
    g_auto(DecodedBurst) streamed = {0};
    burst_decode(&slow, -1, controller, &streamed);
    trial->guard_band_ns =
        fmax(trial->guard_band_ns,
             1e9 * decision_uncertainty_s(is_apart ? &fast.sampling : &slow.sampling));
    if (!check_stream(trial, &streamed, error)) {
        return false;
    }
    if (!is_apart) {
        return true;
    }
    g_auto(DecodedBurst) decoded = {0};
    burst_decode(&fast, -1, controller, &decoded);
    bool tells_reads = fast.sampling.wires == 3 || (fast.sampling.lines & LINE_BIT(LINE_DC));
    if (trial->options.timing_result && (call != read_status || tells_reads)) {
        burst_add_timing(&decoded, taker->instrument, trial->options.timing_result);
    }
    return burst_cross_check(&decoded, &streamed, taker->description, error);
}

static void record_instruments(const Trial *trial, const BurstTaker *stream, Result *record)
{
    if (!result_fact(record, "analyser")) {
        result_add_fact(record, "analyser", "Analyser", "%s at %s", stream->description,
                        quantity_format((double)trial->file->analyser.samplerate_hz, "S/s").text);
    }
    if (trial->taker != stream && !result_fact(record, "burst")) {
        result_add_fact(
            record, "burst", "Bursts", "%s, to within %s; its clock agrees with the analyser's",
            trial->taker->description, quantity_format(1e-9 * trial->guard_band_ns, "s").text);
    }
}

static bool open_instruments(Trial *trial, Result *record, GError **error)
{
    const RigFile *file = trial->file;
    /* On 3 wires each stepped word is a call of its own, and a burst holds one call. */
    bool needs_stream = file->spi.wires == 3 && trial->options.commands_too;
    BurstSource source = needs_stream ? BURST_NONE : burst_choose(file, trial->link);
    BurstTaker *stream = burst_taker_open(BURST_NONE, file, trial->link, trial->profile, error);
    if (!stream) {
        return false;
    }
    trial->taker = source == BURST_NONE
                       ? stream
                       : burst_taker_open(source, file, trial->link, trial->profile, error);
    bool agree = trial->taker && compare_instruments(trial, stream, send_commands, error) &&
                 compare_instruments(trial, stream, send_pixels, error) &&
                 (!trial_can(trial, RPC_CAN_READ(RPC_REGISTER_STATUS)) ||
                  compare_instruments(trial, stream, read_status, error));
    if (agree) {
        record_instruments(trial, stream, record);
    }
    if (trial->taker != stream) {
        burst_taker_close(stream);
    }
    return agree;
}

Trial *trial_start(Lab *lab, const Profile *profile, TrialOptions options, Result *record,
                   GError **error)
{
    LinkClocks clocks;
    LinkIdentity identity;
    Link *link = lab_select(lab, profile, &clocks, error);
    if (!link || !link_identify(link, &identity, error)) {
        return NULL;
    }
    if (!result_fact(record, "board")) {
        session_record_target(lab, link, &clocks, record);
    }
    Trial *trial = g_new(Trial, 1);
    *trial = (Trial){lab_file(lab),
                     profile,
                     link,
                     options,
                     identity.capabilities,
                     .random = g_rand_new_with_seed(1)};
    bool is_ready =
        trial_can(trial, RPC_CAN_WINDOW) ||
        error_set(error, ERROR_INPUT,
                  "trials need a window of the RAM, which this driver or wiring cannot write");
    if (!is_ready || !trial_start_afresh(trial, error) || !open_instruments(trial, record, error)) {
        trial_end(trial, NULL);
        return NULL;
    }
    return trial;
}

bool trial_end(Trial *trial, GError **error)
{
    burst_taker_close(trial->taker);
    bool is_parked = link_configure(trial->link, &trial->file->spi, NULL, error) &&
                     link_park(trial->link, 0, error);
    g_rand_free(trial->random);
    g_free(trial);
    return is_parked;
}

Proof trial_proof(const Trial *trial)
{
    if (trial_can(trial, RPC_CAN_READ_RAM)) {
        return PROOF_RAM;
    }
    return trial_can(trial, RPC_CAN_READ(RPC_REGISTER_DATA_FLAG)) ? PROOF_DATA_FLAG : PROOF_NONE;
}

Instrument trial_instrument(const Trial *trial)
{
    return trial->taker->instrument;
}

bool trial_sets_edges(const Trial *trial)
{
    return link_target(trial->link)->sets_edges && trial->file->spi.wires == 4;
}

double trial_guard_band_ns(const Trial *trial)
{
    return trial->guard_band_ns;
}

static Measurement measure(const Trial *trial, const Observation *seen, Timing timing,
                           int64_t samples)
{
    if (!seen->is_shown || samples < 0) {
        return measurement_of_value(NAN, NAN, NAN, NAN);
    }
    Sampling sampling = seen->sampling;
    if (timing == TIMING_CLOCK) {
        /* The mean period of a word is known that many times better. */
        int periods = sampling.wires == 3 ? 8 : 7;
        sampling.samplerate_hz *= (uint64_t)periods;
        sampling.skew_ps = (sampling.skew_ps + periods - 1) / periods;
    }
    return measurement_of_burst(&sampling, trial->taker->instrument,
                                timing == TIMING_CLOCK ? "Hz" : "s", samples);
}

Measurement trial_measurement(const Trial *trial, const Observation *seen, Timing timing)
{
    return measure(trial, seen, timing, seen->usual[timing]);
}

/* Every target waits at least as long as it is asked to. One with an SPI block makes even halves,
 * and moves SDA as SCL falls. */
static Stimulus surely_made(const Trial *trial, const Stimulus *stimulus, const Observation *seen)
{
    Stimulus made = *stimulus;
    if (!trial_sets_edges(trial)) {
        made.edges.high_ns = made.edges.low_ns = made.edges.data_hold_ns =
            (uint32_t)(0.5e9 / MAX(seen->clock_hz, 1));
    }
    return made;
}

bool trial_was_fair(const Trial *trial, const Stimulus *stimulus, const Observation *seen)
{
    Stimulus made = surely_made(trial, stimulus, seen);
    for (int timing = 0; timing < STIMULUS_TIMINGS; timing++) {
        int limit_ns = stimulus_limit_ns(trial->profile, made.side, timing);
        Measurement shortest = measure(trial, seen, timing, seen->shortest[timing]);
        Sampling sampling = measurement_sampling(&shortest, &seen->sampling);
        Decision decision =
            decision_new(&(Figure){.unit = "s", .min = 1e-9 * limit_ns, .max = NAN}, &sampling, 1);
        bool is_seen_short = shortest.periods > 0 &&
                             decision_verdict(&decision, (int64_t)shortest.samples) == VERDICT_FAIL;
        if (limit_ns > 0 && (stimulus_time_ns(&made, timing) < limit_ns || is_seen_short)) {
            return false;
        }
    }
    return seen->is_shown;
}
