#include "harness/capture/line_swaps.h"

#include "harness/capture/line_likeness.h"

/* The commands that set a panel up come first, and watching more would cost time. */
enum { CHANGES_TO_WATCH = 1 << 14, FEWEST_RUNS = 4 };
enum {
    CONTROLS = LINE_BIT(LINE_CS) | LINE_BIT(LINE_DC) | LINE_BIT(LINE_RST) | LINE_BIT(LINE_BUSY)
};

struct LineSwaps {
    ChangeSink sink;
    uint32_t lines;
    HabitWatch *bus;   /* trusts only the clock and the data */
    HabitWatch *panel; /* trusts CS too */
    size_t changes;
    int64_t last_sample;
};

LineSwaps *line_swaps_new(const Sampling *sampling, ChangeSink sink)
{
    Viewpoint viewpoint = {.watched = sampling->lines & CONTROLS,
                           .wires = sampling->wires,
                           .ticks_per_s = (double)sampling->samplerate_hz};
    for (Line line = 0; line < LINE_COUNT; line++) {
        viewpoint.bits[line] = line <= LINE_SDA ? (int)line : NO_CHANNEL;
    }
    LineSwaps *swaps = g_new0(LineSwaps, 1);
    swaps->sink = sink;
    swaps->lines = sampling->lines;
    Viewpoint of_bus = viewpoint;
    of_bus.watched |= LINE_BIT(LINE_SDA);
    swaps->bus = habit_watch_new(&of_bus);
    viewpoint.bits[LINE_CS] = sampling->lines & LINE_BIT(LINE_CS) ? LINE_CS : NO_CHANNEL;
    swaps->panel = habit_watch_new(&viewpoint);
    return swaps;
}

void line_swaps_free(LineSwaps *swaps)
{
    if (swaps) {
        habit_watch_free(swaps->bus);
        habit_watch_free(swaps->panel);
        g_free(swaps);
    }
}

static void take_changes(void *context, const Change *changes, size_t count)
{
    LineSwaps *swaps = context;
    size_t watched = MIN(count, CHANGES_TO_WATCH - swaps->changes);
    swaps->changes += watched;
    swaps->last_sample = watched > 0 ? changes[watched - 1].sample : swaps->last_sample;
    ChangeSink bus = habit_watch_sink(swaps->bus);
    ChangeSink panel = habit_watch_sink(swaps->panel);
    bus.take(bus.context, changes, watched);
    panel.take(panel.context, changes, watched);
    swaps->sink.take(swaps->sink.context, changes, count);
}

ChangeSink line_swaps_sink(LineSwaps *swaps)
{
    return (ChangeSink){take_changes, swaps};
}

/* The line among `others` that plainly acts like `line`, when that does not; or NO_CHANNEL. */
static int usurper(const LineSwaps *swaps, const Habits *habits, Line line, uint32_t others)
{
    uint32_t lines = swaps->lines;
    if (!(lines & LINE_BIT(line)) || line_likeness(&habits[line], line, lines).score > 0) {
        return NO_CHANNEL;
    }
    for (uint32_t left = others & lines & ~LINE_BIT(line); left; left &= left - 1) {
        Line other = __builtin_ctz(left);
        Likeness likeness = line_likeness(&habits[other], line, lines);
        bool is_plain = likeness.is_sure && (line == LINE_BUSY || likeness.score >= FEWEST_RUNS);
        if (is_plain && !line_likeness(&habits[other], other, lines).is_sure) {
            return (int)other;
        }
    }
    return NO_CHANNEL;
}

static char *describe(Line line, Line taken_for, const LineMap *map, const Recording *recording)
{
    const char *name = recording_channel_name(recording, map->selection.channels[taken_for]);
    const char *other = recording_channel_name(recording, map->selection.channels[line]);
    return g_strdup_printf("The channel '%s' is taken for %s but acts like %s: if the probes are "
                           "swapped, give --map '%s=%s,%s=%s'.",
                           name, line_name(taken_for), line_name(line), line_key(line), name,
                           line_key(taken_for), other);
}

static char *describe_i2c(const LineMap *map, const Recording *recording)
{
    const int *channels = map->selection.channels;
    return g_strdup_printf("The lines look like I2C, not a panel's SPI: with '%s' as the clock, "
                           "'%s' has start and stop conditions and groups of 9 bits. If other "
                           "channels are the panel's, give --map scl=NAME,sda=NAME.",
                           recording_channel_name(recording, channels[LINE_SCL]),
                           recording_channel_name(recording, channels[LINE_SDA]));
}

char *line_swap_describe(LineSwap swap, const LineMap *map, const Recording *recording)
{
    if (swap.kind == SWAP_I2C) {
        return describe_i2c(map, recording);
    }
    return swap.kind == SWAP_LINES ? describe(swap.line, swap.taken_for, map, recording) : NULL;
}

LineSwap line_swaps_finish(LineSwaps *swaps, int64_t end_sample)
{
    int64_t end = swaps->changes < CHANGES_TO_WATCH ? end_sample : swaps->last_sample;
    const Habits *on_bus = habit_watch_finish(swaps->bus, end);
    const Habits *of_panel = habit_watch_finish(swaps->panel, end);
    bool has_select = line_likeness(&on_bus[LINE_CS], LINE_CS, swaps->lines).score > 0;
    if (!has_select && line_is_i2c_data(&on_bus[LINE_SDA])) {
        return (LineSwap){.kind = SWAP_I2C};
    }
    const struct {
        Line line;
        const Habits *habits;
        uint32_t others;
    } trials[] = {
        {LINE_CS, on_bus, CONTROLS},
        {LINE_DC, of_panel, LINE_BIT(LINE_RST) | LINE_BIT(LINE_BUSY)},
        {LINE_BUSY, of_panel, LINE_BIT(LINE_RST)},
    };
    for (size_t i = 0; i < G_N_ELEMENTS(trials); i++) {
        int other = usurper(swaps, trials[i].habits, trials[i].line, trials[i].others);
        if (other != NO_CHANNEL) {
            return (LineSwap){SWAP_LINES, trials[i].line, other};
        }
    }
    return (LineSwap){.kind = SWAP_NONE};
}
