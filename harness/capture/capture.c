#include "harness/capture/capture.h"

#include <math.h>

#include "harness/base/quantity.h"
#include "harness/capture/glitches.h"
#include "harness/capture/grid.h"
#include "harness/capture/line_guess.h"
#include "harness/capture/line_swaps.h"
#include "harness/capture/supply_gate.h"
#include "harness/capture/window.h"

struct Capture {
    Recording *recording;
    LineMap map;
    Selection selection;
    const char *names[SELECTION_BITS];
    char *map_text, *rate_source;
    bool has_grid, is_gated, is_for_copying;
    Grid grid;
    double deglitch_s;
    Sampling sampling;
    CaptureInfo info;
};

static bool select_all(Capture *capture, GError **error)
{
    Recording *recording = capture->recording;
    if (recording->names->len > SELECTION_BITS) {
        return line_map_refuse(recording, error, "only %d channels can be kept", SELECTION_BITS);
    }
    capture->selection = recording_all_channels(recording);
    for (int bit = 0; bit < capture->selection.count; bit++) {
        capture->names[bit] = recording_channel_name(recording, bit);
        capture->sampling.lines |= 1U << bit;
    }
    capture->map_text = g_strdup("");
    return true;
}

static bool select_lines(Capture *capture, const CaptureOptions *options, GError **error)
{
    Recording *recording = capture->recording;
    LineMap *map = &capture->map;
    if (!line_map_find(map, recording, options->map, error) ||
        !line_guess(map, recording, &capture->sampling.wires, error)) {
        return false;
    }
    uint32_t slots = line_map_slots(map);
    for (int slot = 0; slot < MAP_SLOTS; slot++) {
        capture->names[slot] = slot == MAP_VDD ? "VDD" : line_name(slot);
    }
    capture->selection = map->selection;
    capture->is_gated = slots & LINE_BIT(MAP_VDD) && !options->is_for_copying;
    capture->sampling.lines = capture->is_gated ? slots & ~LINE_BIT(MAP_VDD) : slots;
    capture->map_text = line_map_text(map, recording);
    return true;
}

static bool apply_options(Capture *capture, const CaptureOptions *options, GError **error)
{
    Recording *recording = capture->recording;
    recording->from_s = options->has_from ? options->from_s : -INFINITY;
    recording->to_s = options->has_to ? options->to_s : INFINITY;
    if (options->has_from || options->has_to) {
        g_autofree char *from = g_strdup_printf(" from %.9g s", options->from_s);
        g_autofree char *to = g_strdup_printf(" up to %.9g s", options->to_s);
        recording_note(recording, "Only the part%s%s was read.", options->has_from ? from : "",
                       options->has_to ? to : "");
    }
    capture->is_for_copying = options->is_for_copying;
    capture->deglitch_s = options->deglitch_s;
    capture->sampling.wires = options->wires ? options->wires : recording->wires;
    if (recording->digitise) {
        return recording->digitise(recording, &options->levels, options->samplerate_hz, error);
    }
    if (options->samplerate_hz) {
        if (recording->samplerate_hz && recording->samplerate_hz != options->samplerate_hz) {
            recording_note(recording, "The file states %s, and --samplerate overrides it.",
                           quantity_format((double)recording->samplerate_hz, "S/s").text);
        }
        recording->samplerate_hz = options->samplerate_hz;
    }
    return recording_ticks_per_s(recording) > 0 ||
           recording_refuse(recording, error, "it states no sample rate; give --samplerate");
}

static bool find_sampling(Capture *capture, GError **error)
{
    Recording *recording = capture->recording;
    Sampling *sampling = &capture->sampling;
    Grid *grid = &capture->grid;
    sampling->samplerate_hz = recording->samplerate_hz;
    sampling->skew_ps = CLAMP(recording->skew_ps, 0, RECORDING_MAX_SKEW_PS);
    sampling->origin_s = recording->origin_s;
    sampling->has_made_up_edges = recording->has_made_up_edges;
    sampling->wires = sampling->wires == 3 ? 3 : 4;
    capture->has_grid = recording->ticks_per_s > 0;
    if (!capture->has_grid) {
        return true;
    }
    if (!grid_find(grid, recording, &capture->selection, recording->samplerate_hz, error)) {
        return false;
    }
    sampling->samplerate_hz = grid->rate_hz;
    sampling->skew_ps += grid->blur_ps;
    sampling->origin_s = grid_origin_s(grid, recording);
    return true;
}

/* NULL if the channel's levels can be trusted. */
static char *suspect_voltages(const Analogue *analogue, int channel, const char *name)
{
    uint64_t runts = analogue->channels[channel].edges->runts;
    if (analogue->channels[channel].is_clipped) {
        return g_strdup_printf(
            "%s is clipped, so its edges are not known. Record it on a wider range.", name);
    }
    return runts == 0
               ? NULL
               : g_strdup_printf(
                     "%s passes half-way and turns back short of VIL or VIH, %" G_GUINT64_FORMAT
                     " times in all, so the panel may see other edges. Check its levels, and that "
                     "the scope is fast enough.",
                     name, runts);
}

static void allow_for_voltages(Capture *capture)
{
    const Recording *recording = capture->recording;
    const Analogue *analogue = recording->analogue;
    SlowestEdge *slowest = &capture->info.slowest_edge;
    for (Line line = 0; line <= LINE_DC && (int)line < capture->selection.count; line++) {
        int channel = capture->selection.channels[line];
        if (channel == NO_CHANNEL) {
            continue;
        }
        const EdgeSummary *edges = analogue->channels[channel].edges;
        capture->sampling.skew_ps =
            MAX(capture->sampling.skew_ps, analogue->channels[channel].blur_ps);
        if (edges->slowest_time > (slowest->edges ? slowest->edges->slowest_time : 0)) {
            *slowest = (SlowestEdge){edges, line, analogue->thresholds, recording->origin_s,
                                     analogue->step_s};
        }
        if (!capture->map.suspicion) {
            capture->map.suspicion =
                suspect_voltages(analogue, channel, recording_channel_name(recording, channel));
        }
    }
    capture->info.suspicion = capture->map.suspicion;
    capture->info.has_voltages = true;
    if (analogue->is_interpolated) {
        capture->rate_source = g_strdup_printf("interpolating the file's %s",
                                               quantity_format(1 / analogue->step_s, "S/s").text);
        capture->info.rate_source = capture->rate_source;
    }
}

Capture *capture_open(const char *path, const CaptureOptions *options, GError **error)
{
    g_autoptr(Capture) capture = g_new0(Capture, 1);
    capture->recording = recording_open(path, error);
    if (!capture->recording || !apply_options(capture, options, error)) {
        return NULL;
    }
    bool keeps_all = options->is_for_copying && !options->map;
    if (!(keeps_all ? select_all(capture, error) : select_lines(capture, options, error)) ||
        !find_sampling(capture, error)) {
        return NULL;
    }
    const char *stated_by = options->samplerate_hz ? "--samplerate" : "the file";
    capture->info = (CaptureInfo){
        .format = capture->recording->format,
        .map = capture->map_text,
        .rate_source = capture->grid.source ? capture->grid.source : stated_by,
        .simulated = capture->recording->simulated,
        .names = capture->names,
        .suspicion = capture->map.suspicion,
    };
    if (capture->recording->analogue) {
        allow_for_voltages(capture);
    }
    return g_steal_pointer(&capture);
}

void capture_free(Capture *capture)
{
    if (capture) {
        recording_free(capture->recording);
        line_map_clear(&capture->map);
        g_free(capture->map_text);
        g_free(capture->rate_source);
        g_free(capture);
    }
}

const Sampling *capture_sampling(const Capture *capture)
{
    return &capture->sampling;
}

const CaptureInfo *capture_info(const Capture *capture)
{
    return &capture->info;
}

/* Takes the sentence, which may be NULL. It matters more than a line that is missing. */
static void suspect_bus(Capture *capture, char *suspicion)
{
    if (suspicion) {
        g_free(capture->map.suspicion);
        capture->info.suspicion = capture->map.suspicion = suspicion;
        capture->info.is_wrong_bus = true;
    }
}

/* The file's ticks pass the window, become samples, and pass the supply's gate and the glitches. */
bool capture_read(Capture *capture, ChangeSink sink, int64_t *end_sample, GError **error)
{
    Recording *recording = capture->recording;
    g_autoptr(LineSwaps) swaps =
        capture->is_for_copying ? NULL : line_swaps_new(&capture->sampling, sink);
    sink = swaps ? line_swaps_sink(swaps) : sink;
    g_autoptr(Glitches) glitches = glitches_new(&capture->sampling, capture->deglitch_s, sink);
    sink = glitches_sink(glitches);
    g_autoptr(SupplyGate) gate =
        capture->is_gated ? supply_gate_new(&capture->sampling, sink) : NULL;
    sink = gate ? supply_gate_sink(gate) : sink;
    Resampler resampler;
    sink = capture->has_grid ? resampler_start(&resampler, &capture->grid, sink) : sink;
    bool is_whole =
        window_read(recording, &capture->selection, sink, end_sample, error) &&
        (!capture->has_grid || resampler_finish(&resampler, recording, end_sample, error));
    if (gate) {
        supply_gate_finish(gate, *end_sample, recording,
                           recording_channel_name(recording, capture->selection.channels[MAP_VDD]));
    }
    glitches_finish(glitches, recording, &capture->selection);
    if (swaps) {
        LineSwap swap = line_swaps_finish(swaps, *end_sample);
        suspect_bus(capture, line_swap_describe(swap, &capture->map, recording));
    }
    return is_whole;
}

const char *const *capture_notes(const Capture *capture)
{
    return (const char *const *)capture->recording->notes->pdata;
}
