/* One trial: the words under test, the panel's answer, and the burst that shows their edges. */
#include <math.h>

#include "harness/base/interrupt.h"
#include "suites/trial_private.h"

/* A buffer may end before the pixels do. */
enum { FEWEST_WORDS_SHOWN = 16, STATUS_READS = 8, WHITE = 0xFF };
/* Longer than any pause within a call's last frames. */
static const double REST_AFTER_READ_S = 20e-6;

static void observe(const DecodedBurst *decoded, Observation *seen)
{
    seen->is_shown = !decoded->burst->doubts;
    seen->sampling = decoded->burst->sampling;
    for (int timing = 0; timing < STIMULUS_TIMINGS; timing++) {
        const Intervals *intervals =
            &bus_measures(decoded->bus)
                 ->intervals[SIDE_WRITE][timing == TIMING_CLOCK ? TIMING_WORD : timing];
        seen->usual[timing] = intervals_median(intervals);
        seen->shortest[timing] = intervals->shortest.samples;
    }
}

/* A red plane may be inverted on the wire. */
static void observe_pixels(const Trial *trial, const Burst *burst, Observation *seen)
{
    g_auto(DecodedBurst) decoded = {0};
    burst_decode(burst, -1, NULL, &decoded);
    const BusEvent *words = (const BusEvent *)decoded.words->data;
    guint count = decoded.words->len;
    if (count < FEWEST_WORDS_SHOWN || count > TRIAL_BYTES ||
        bus_measures(decoded.bus)->frames < count) {
        return;
    }
    uint8_t inverted = words[0].value == trial->pixels[0] ? 0 : WHITE;
    for (guint i = 0; i < count; i++) {
        if ((words[i].value ^ inverted) != trial->pixels[i]) {
            return;
        }
    }
    observe(&decoded, seen);
}

/* Only the last word is sure to be an answer, on an instrument that may lack D/C. */
static void observe_answer(const Burst *burst, uint8_t last_answer, Observation *seen)
{
    g_auto(DecodedBurst) whole = {0};
    burst_decode(burst, -1, NULL, &whole);
    const BusEvent *words = (const BusEvent *)whole.words->data;
    guint count = whole.words->len;
    if (count < 2 || words[count - 1].value != last_answer ||
        (double)(burst->samples - words[count - 1].sample) <
            REST_AFTER_READ_S * (double)burst->sampling.samplerate_hz) {
        return;
    }
    g_auto(DecodedBurst) last = {0};
    burst_decode(burst, words[count - 2].sample, NULL, &last);
    observe(&last, seen);
}

/* As nearly as a target that sets no edges can. */
static LinkSettings settings_near(const Trial *trial, const LinkEdges *edges)
{
    LinkSettings settings = trial->file->spi;
    uint32_t period_ns = edges->high_ns + edges->low_ns;
    settings.write = (LinkFrameTiming){(uint32_t)ceil(1e9 / period_ns), edges->cs_setup_ns,
                                       edges->cs_hold_ns, edges->cs_high_ns, 0};
    settings.data_delay_ns =
        CLAMP(edges->data_hold_ns, period_ns / 2, period_ns / 2 + (period_ns - 1) / 2) -
        period_ns / 2;
    return settings;
}

static bool set_pixel_edges(Trial *trial, const LinkEdges *edges, uint32_t *clock_hz,
                            GError **error)
{
    Link *link = trial->link;
    LinkSettings near = settings_near(trial, edges);
    LinkClocks clocks = {0};
    if (trial->options.commands_too && !link_configure(link, &near, &clocks, error)) {
        return false;
    }
    *clock_hz = clocks.write_hz;
    return near.wires == 3 ||
           (link_set_plane_timing(link, &near.write, near.data_delay_ns, clock_hz, error) &&
            (!trial_sets_edges(trial) || link_set_edges(link, RPC_WORDS_PIXELS, edges, error)));
}

/* The plane has begun. On 4 wires each word has a frame of its own, and on 3 each call has. */
static bool send_pixels(Trial *trial, Observation *seen, GError **error)
{
    size_t part = trial->file->spi.wires == 4 ? TRIAL_BYTES : 1;
    trial_draw_pixels(trial);
    bool is_sent = trial->taker->arm(trial->taker, error);
    for (size_t done = 0; is_sent && done < TRIAL_BYTES; done += part) {
        is_sent = link_data(trial->link, trial->pixels + done, part, error);
    }
    g_auto(Burst) burst = {0};
    if (!is_sent || !burst_take(trial->taker, &burst, error)) {
        return false;
    }
    observe_pixels(trial, &burst, seen);
    return link_configure(trial->link, &trial->file->spi, NULL, error);
}

static bool read_rows(const Trial *trial, int first_row, int rows, uint8_t *found, GError **error)
{
    struct rpc_window window = trial_window(trial, first_row, rows);
    return link_read_ram(trial->link, RPC_PLANE_IMAGE, &window,
                         found + (size_t)first_row * TRIAL_ROW_BYTES,
                         (size_t)rows * TRIAL_ROW_BYTES, error);
}

static void count_wrong(const Trial *trial, const uint8_t *found, Observation *seen)
{
    seen->answers = TRIAL_BYTES;
    for (size_t i = 0; i < TRIAL_BYTES; i++) {
        seen->wrong += found[i] != trial->pixels[i];
    }
}

static bool write_to_ram(Trial *trial, const LinkEdges *edges, Observation *seen, GError **error)
{
    struct rpc_window window = trial_window(trial, 0, TRIAL_ROWS);
    uint8_t found[TRIAL_BYTES];
    if (!set_pixel_edges(trial, edges, &seen->clock_hz, error) ||
        !link_begin_plane(trial->link, RPC_PLANE_IMAGE, &window, error) ||
        !send_pixels(trial, seen, error) || !read_rows(trial, 0, TRIAL_ROWS, found, error)) {
        return false;
    }
    count_wrong(trial, found, seen);
    return true;
}

/* Fills every plane in the controller's order, but for the last `left_bytes`. */
static bool fill_frame(Trial *trial, size_t left_bytes, GError **error)
{
    Link *link = trial->link;
    size_t bytes = link_row_bytes(link) * (size_t)trial->profile->height;
    bool has_red = trial_can(trial, RPC_CAN_RED_PLANE);
    bool has_two = has_red || trial_can(trial, RPC_CAN_PREVIOUS_PLANE);
    return trial_start_afresh(trial, error) &&
           (!has_two ||
            (link_begin_plane(link, has_red ? RPC_PLANE_IMAGE : RPC_PLANE_PREVIOUS, NULL, error) &&
             link_fill(link, WHITE, bytes, error))) &&
           link_begin_plane(link, has_red ? RPC_PLANE_RED : RPC_PLANE_IMAGE, NULL, error) &&
           link_fill(link, 0, bytes - left_bytes, error);
}

static bool read_flag(Trial *trial, bool *is_set, GError **error)
{
    LinkBytes flag = {0};
    bool is_read = link_read(trial->link, RPC_REGISTER_DATA_FLAG, &flag, error);
    *is_set = flag.bytes[0] == 1;
    return is_read && trial_start_afresh(trial, error);
}

bool trial_check_flag(Trial *trial, bool *counts_words, GError **error)
{
    bool is_set = false;
    bool is_tried = fill_frame(trial, 1, error) && read_flag(trial, &is_set, error);
    *counts_words = !is_set;
    return is_tried;
}

static bool write_to_flag(Trial *trial, const LinkEdges *edges, Observation *seen, GError **error)
{
    bool is_set = false;
    bool is_tried = fill_frame(trial, TRIAL_BYTES, error) &&
                    set_pixel_edges(trial, edges, &seen->clock_hz, error) &&
                    send_pixels(trial, seen, error) && read_flag(trial, &is_set, error);
    seen->answers = 1;
    seen->wrong = !is_set;
    return is_tried;
}

static bool end_read(Trial *trial, uint8_t last_answer, Observation *seen, GError **error)
{
    g_auto(Burst) burst = {0};
    if (!burst_take(trial->taker, &burst, error)) {
        return false;
    }
    observe_answer(&burst, last_answer, seen);
    return link_configure(trial->link, &trial->file->spi, NULL, error);
}

static bool read_from_ram(Trial *trial, const LinkEdges *edges, Observation *seen, GError **error)
{
    struct rpc_window window = trial_window(trial, 0, TRIAL_ROWS);
    uint8_t found[TRIAL_BYTES];
    trial_draw_pixels(trial);
    if (!link_upload_plane(trial->link, RPC_PLANE_IMAGE, &window, trial->pixels, TRIAL_BYTES,
                           error) ||
        !link_set_edges(trial->link, RPC_WORDS_ANSWERS, edges, error) ||
        !read_rows(trial, 0, TRIAL_ROWS - 1, found, error) ||
        !trial->taker->arm(trial->taker, error) ||
        !read_rows(trial, TRIAL_ROWS - 1, 1, found, error)) {
        return false;
    }
    count_wrong(trial, found, seen);
    return end_read(trial, found[TRIAL_BYTES - 1], seen, error);
}

static bool read_from_status(Trial *trial, const LinkEdges *edges, Observation *seen,
                             GError **error)
{
    LinkBytes right = {0};
    LinkBytes found = {0};
    if (!link_read(trial->link, RPC_REGISTER_STATUS, &right, error) ||
        !link_set_edges(trial->link, RPC_WORDS_ANSWERS, edges, error)) {
        return false;
    }
    for (seen->answers = 0; seen->answers < STATUS_READS; seen->answers++) {
        bool is_last = seen->answers == STATUS_READS - 1;
        if ((is_last && !trial->taker->arm(trial->taker, error)) ||
            !link_read(trial->link, RPC_REGISTER_STATUS, &found, error)) {
            return false;
        }
        seen->wrong += found.bytes[0] != right.bytes[0];
    }
    return end_read(trial, found.bytes[0], seen, error);
}

bool trial_run(Trial *trial, const Stimulus *stimulus, Observation *seen, GError **error)
{
    bool has_ram = trial_proof(trial) == PROOF_RAM;
    bool (*const ways[SIDE_COUNT])(Trial *, const LinkEdges *, Observation *, GError **) = {
        [SIDE_WRITE] = has_ram ? write_to_ram : write_to_flag,
        [SIDE_READ] = has_ram ? read_from_ram : read_from_status};
    *seen = (Observation){0};
    /* Garbled words may leave the controller in any state. */
    return interrupt_check(error) && ways[stimulus->side](trial, &stimulus->edges, seen, error) &&
           (seen->wrong == 0 || trial_start_afresh(trial, error));
}
