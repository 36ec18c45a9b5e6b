#include "harness/analysis/bus.h"

#include <string.h>

#include "harness/analysis/bit_tally.h"
#include "harness/analysis/event_queue.h"

enum {
    SCL = LINE_BIT(LINE_SCL),
    SDA = LINE_BIT(LINE_SDA),
    CS = LINE_BIT(LINE_CS),
    DC = LINE_BIT(LINE_DC),
    NEVER = -1,
    /* Changes decoded at a time, and those kept from before so that clips have a lead-in. */
    PIECE_CHANGES = 1024,
    KEPT_CHANGES = 96,
    MOST_UNFILED = 9 * 8,
};

typedef struct {
    Timing timing;
    int64_t samples, end;
} Unfiled;

/* The times are sample numbers, or NEVER. */
typedef struct {
    int64_t start; /* NEVER if it was open when the capture began */
    int64_t cs_rose_before;
    int64_t first_rise, last_rise, last_fall;
    uint32_t words;
    bool holds_read;
    bool began_clock_low;
} Frame;

typedef struct {
    int bits;
    unsigned value;
    int64_t first_rise;
    bool dc_moved;
} Word;

struct Bus {
    uint32_t levels;
    bool selected;
    Frame frame;
    Word word;
    int64_t sda_first_moved, sda_last_moved; /* since the last bit was taken */
    int64_t dc_first_moved, dc_last_moved;   /* while CS was high */
    bool dc_timed_to_clock;
    int64_t dc_awaiting_clock; /* its last move, if no bit was taken since */
    int64_t earlier_rise;      /* the last of the frames before this one */
    int64_t cs_rose;
    int64_t late_fall_until; /* a clock that falls by then outlasted its frame */

    /* After a read command only a word's end tells whether it is an answer or the next command. */
    bool after_read_command;
    bool side_unknown;
    Side side;
    size_t unfiled_count;
    Unfiled unfiled[MOST_UNFILED];

    /* Bits of a frame open at the start that were given up to get in step with its words. */
    int64_t bits_given_up;
    bool in_step;

    int word_bits;
    Sampling sampling;
    int64_t first_sample;
    const Controller *controller;
    EventQueue queue;
    size_t recent_count;
    Change recent[KEPT_CHANGES + PIECE_CHANGES];
    BitTally tally;
    BusMeasures measures;
};

static void file_under(Bus *bus, Side side, Timing timing, int64_t from, int64_t to)
{
    if (from != NEVER) {
        intervals_add(&bus->measures.intervals[side][timing], to - from, to);
    }
}

static inline void measure(Bus *bus, Timing timing, int64_t from, int64_t to)
{
    if (G_LIKELY(!bus->side_unknown)) {
        file_under(bus, bus->side, timing, from, to);
    } else if (from != NEVER) {
        g_assert(bus->unfiled_count < MOST_UNFILED);
        bus->unfiled[bus->unfiled_count++] = (Unfiled){timing, to - from, to};
    }
}

static void settle_side(Bus *bus, bool is_data)
{
    bus->side = is_data ? SIDE_READ : SIDE_WRITE;
    bus->side_unknown = false;
    bus->frame.holds_read |= is_data;
    for (size_t i = 0; i < bus->unfiled_count; i++) {
        const Unfiled *interval = &bus->unfiled[i];
        intervals_add(&bus->measures.intervals[bus->side][interval->timing], interval->samples,
                      interval->end);
    }
    bus->unfiled_count = 0;
}

static bool word_is_data(const Bus *bus)
{
    return bus->word_bits == 9 ? (bus->word.value >> (bus->word.bits - 1)) != 0
                               : (bus->levels & DC) != 0;
}

static void end_word(Bus *bus, int64_t now)
{
    bool is_data = word_is_data(bus);
    uint8_t value = (uint8_t)bus->word.value;
    measure(bus, TIMING_WORD, bus->word.first_rise, now);
    if (bus->side_unknown) {
        settle_side(bus, is_data);
    }
    uint8_t flags = (is_data ? BUS_DATA : 0) | (bus->side == SIDE_READ ? BUS_READ : 0) |
                    (bus->word.dc_moved ? BUS_DC_MOVED : 0);
    if (bus->word_bits == 8 && !(bus->sampling.lines & DC)) {
        flags = BUS_NO_DC;
    } else if (!is_data) {
        bus->after_read_command = bus->controller && controller_is_read(bus->controller, value);
    }
    uint32_t length = (uint32_t)MIN(now - bus->word.first_rise, UINT32_MAX);
    event_queue_push(
        &bus->queue,
        (BusEvent){
            .sample = now, .length = length, .type = BUS_WORD, .value = value, .flags = flags});
    bus->word = (Word){0};
    bus->frame.words++;
    bus->measures.words++;
}

static void begin_word(Bus *bus, int64_t now)
{
    bus->word.first_rise = now;
    bus->side = SIDE_WRITE;
    bus->side_unknown = bus->after_read_command;
    Frame *frame = &bus->frame;
    if (frame->first_rise != NEVER) {
        return;
    }
    frame->first_rise = now;
    bus->measures.frames++;
    if (frame->start != NEVER && bus->dc_last_moved != NEVER && !bus->dc_timed_to_clock) {
        file_under(bus, SIDE_WRITE, TIMING_DC_SETUP, bus->dc_last_moved, frame->start);
        file_under(bus, SIDE_WRITE, TIMING_DC_HOLD, frame->cs_rose_before, bus->dc_first_moved);
    }
}

/* The first of a byte's bits is left out: there the host lets go of SDA, which is no output time.
 */
static void measure_output(Bus *bus, int64_t now)
{
    int64_t fall = bus->frame.last_fall;
    if (bus->word.bits > bus->word_bits - 8 && bus->sda_first_moved >= fall) {
        measure(bus, TIMING_OUTPUT_SETUP, bus->sda_last_moved, now);
        measure(bus, TIMING_OUTPUT_HOLD, fall, bus->sda_first_moved);
        measure(bus, TIMING_OUTPUT_ACCESS, fall, bus->sda_last_moved);
    }
}

static inline void clock_rose(Bus *bus, int64_t now)
{
    /* A change in the edge's own sample is that edge's setup, and no hold of the one before. */
    if (bus->sda_first_moved != NEVER && bus->sda_first_moved != now) {
        measure(bus, TIMING_DATA_HOLD, bus->frame.last_rise, bus->sda_first_moved);
    }
    if (bus->word.bits == 0) {
        begin_word(bus, now);
    }
    measure(bus, TIMING_CLOCK, bus->frame.last_rise, now);
    measure(bus, TIMING_CLOCK_LOW, bus->frame.last_fall, now);
    measure(bus, TIMING_DATA_SETUP, bus->sda_last_moved, now);
    if (bus->side_unknown) {
        measure_output(bus, now);
    }
    file_under(bus, SIDE_WRITE, TIMING_DC_SETUP, bus->dc_awaiting_clock, now);
    bus->dc_awaiting_clock = NEVER;
    bus->frame.last_rise = now;
    bus->sda_first_moved = bus->sda_last_moved = NEVER;
    bus->word.value = bus->word.value << 1 | ((bus->levels & SDA) != 0);
    if (++bus->word.bits == bus->word_bits) {
        end_word(bus, now);
    }
}

static inline void clock_or_data_moved(Bus *bus, uint32_t moved, int64_t now)
{
    if (moved & SDA) {
        bus->sda_first_moved = bus->sda_first_moved == NEVER ? now : bus->sda_first_moved;
        bus->sda_last_moved = now;
    }
    if (!(moved & SCL)) {
        return;
    }
    if (!bus->selected) {
        /* Mode 0 with CS raised too early: the hold is negative, and none is the most it can be. */
        if (now <= bus->late_fall_until) {
            file_under(bus, bus->side, TIMING_CS_HOLD, now, now);
            bus->late_fall_until = NEVER;
        }
    } else if (bus->levels & SCL) {
        clock_rose(bus, now);
    } else {
        measure(bus, TIMING_CLOCK_HIGH, bus->frame.last_rise, now);
        bus->frame.last_fall = now;
    }
}

static void begin_frame(Bus *bus, int64_t start, uint32_t levels_before)
{
    bus->selected = true;
    bus->earlier_rise = MAX(bus->earlier_rise, bus->frame.last_rise);
    bus->frame = (Frame){start, bus->cs_rose, NEVER,
                         NEVER, NEVER,        .began_clock_low = !(levels_before & SCL)};
    bus->late_fall_until = NEVER;
}

static Side file_frame_start(Bus *bus)
{
    const Frame *frame = &bus->frame;
    if (bus->side_unknown) {
        settle_side(bus, word_is_data(bus));
    }
    Side side = frame->holds_read ? SIDE_READ : SIDE_WRITE;
    if (frame->start != NEVER) {
        file_under(bus, side, TIMING_CS_SETUP, frame->start, frame->first_rise);
        file_under(bus, side, TIMING_CS_HIGH, frame->cs_rose_before, frame->start);
    }
    return side;
}

static void forget_first_frame(Bus *bus)
{
    bit_tally_flush(&bus->tally, &bus->measures);
    bus_measures_clear(&bus->measures);
    bus->measures.dropped_first_frame = true;
    event_queue_drop_words(&bus->queue);
    bus->word = (Word){0};
    bus->frame.first_rise = bus->frame.last_rise = bus->frame.last_fall = NEVER;
    bus->frame.words = 0;
    bus->frame.holds_read = bus->after_read_command = bus->side_unknown = false;
    bus->unfiled_count = 0;
}

static void file_frame_end(Bus *bus, int64_t now)
{
    const Frame *frame = &bus->frame;
    if (bus->sda_first_moved != NEVER) {
        measure(bus, TIMING_DATA_HOLD, frame->last_rise, bus->sda_first_moved);
    }
    Side side = file_frame_start(bus);
    file_under(bus, side, TIMING_CS_HOLD, frame->last_fall, now);
    file_under(bus, side, TIMING_CS_HOLD_RISE, frame->last_rise, now);
    if (frame->began_clock_low && frame->start != NEVER && frame->last_fall != NEVER &&
        frame->last_rise > frame->last_fall) {
        bus->late_fall_until = frame->last_rise + 2 * (frame->last_rise - frame->last_fall);
    }
    uint8_t loose_bits = frame->start == NEVER ? 0 : (uint8_t)bus->word.bits;
    bus->measures.broken_frames += loose_bits > 0;
    event_queue_push(&bus->queue, (BusEvent){.sample = now,
                                             .words = frame->words,
                                             .type = BUS_FRAME_END,
                                             .value = loose_bits,
                                             .flags = frame->holds_read ? BUS_READ : 0});
}

static void end_frame(Bus *bus, int64_t now)
{
    if (bus->queue.holding && (bus->bits_given_up + bus->word.bits) % bus->word_bits != 0) {
        forget_first_frame(bus);
    }
    bus->queue.holding = false;
    if (bus->frame.first_rise != NEVER) {
        file_frame_end(bus, now);
    }
    bus->selected = false;
    bus->word = (Word){0};
    bus->cs_rose = now;
    bus->dc_first_moved = bus->dc_last_moved = NEVER;
}

/* With CS tied low, a capture that began amid traffic has only D/C to show where words begin. */
static void get_in_step(Bus *bus)
{
    int64_t one_ms = (int64_t)(bus->sampling.samplerate_hz / 1000);
    if (bus->word.bits > 0 && bus->frame.first_rise - bus->first_sample < one_ms) {
        bus->bits_given_up = bus->word.bits;
        forget_first_frame(bus);
    }
    bus->in_step = true;
}

static void time_dc_to_clock(Bus *bus, int64_t now)
{
    if (bus->dc_awaiting_clock == NEVER) {
        int64_t last_rise = MAX(bus->earlier_rise, bus->frame.last_rise);
        file_under(bus, SIDE_WRITE, TIMING_DC_HOLD, last_rise, now);
    }
    bus->dc_awaiting_clock = now;
}

static void dc_moved(Bus *bus, bool between_frames, int64_t now)
{
    if (bus->dc_timed_to_clock) {
        time_dc_to_clock(bus, now);
    }
    if (between_frames) {
        bus->dc_first_moved = bus->dc_first_moved == NEVER ? now : bus->dc_first_moved;
        bus->dc_last_moved = now;
        return;
    }
    if (bus->queue.holding && !bus->in_step) {
        get_in_step(bus);
    }
    bus->word.dc_moved = bus->word.bits > 0;
}

static void report_lines(Bus *bus, uint32_t lines, int64_t now, uint8_t flags)
{
    static const struct {
        Line line;
        BusEventType type;
    } reported[] = {{LINE_RST, BUS_RST}, {LINE_BUSY, BUS_BUSY}, {LINE_MARK, BUS_MARK}};
    for (size_t i = 0; i < G_N_ELEMENTS(reported); i++) {
        if (lines & LINE_BIT(reported[i].line)) {
            uint8_t level = (bus->levels >> reported[i].line) & 1;
            event_queue_push(&bus->queue, (BusEvent){.sample = now,
                                                     .type = reported[i].type,
                                                     .value = level,
                                                     .flags = flags});
        }
    }
}

/* A frame that the capture's end or the supply cuts off has no end to measure. */
static void abandon_frame(Bus *bus)
{
    if (bus->selected && bus->frame.first_rise != NEVER) {
        if (bus->sda_first_moved != NEVER) {
            measure(bus, TIMING_DATA_HOLD, bus->frame.last_rise, bus->sda_first_moved);
        }
        file_frame_start(bus);
    }
    bus->selected = bus->queue.holding = bus->after_read_command = false;
    bus->word = (Word){0};
    bus->sda_first_moved = bus->sda_last_moved = bus->dc_first_moved = bus->dc_last_moved = NEVER;
    bus->cs_rose = bus->late_fall_until = bus->dc_awaiting_clock = NEVER;
    bus->earlier_rise = bus->frame.last_rise = NEVER;
}

static void supply_moved(Bus *bus, int64_t now)
{
    bool is_on = !(bus->levels & SUPPLY_OFF);
    abandon_frame(bus);
    event_queue_push(&bus->queue, (BusEvent){.sample = now, .type = BUS_SUPPLY, .value = is_on});
    if (is_on) {
        report_lines(bus, bus->sampling.lines, now, BUS_INITIAL);
    }
    if (is_on && !(bus->levels & CS)) {
        begin_frame(bus, NEVER, bus->levels);
    }
}

/* Within one sample, a rising clock counts if CS is low in that sample, and a falling one if CS
 * is low in it or the one before. */
static void control_moved(Bus *bus, uint32_t moved, int64_t now)
{
    if (moved & SUPPLY_OFF) {
        supply_moved(bus, now);
    }
    if (moved & bus->levels & UNPOWERED_DRIVE) {
        event_queue_push(&bus->queue, (BusEvent){.sample = now, .type = BUS_UNPOWERED_DRIVE});
    }
    if (moved & (SUPPLY_OFF | UNPOWERED_DRIVE)) {
        return;
    }
    bool was_selected = bus->selected;
    bool selects = !(bus->levels & CS);
    uint32_t after_frame = moved & (SCL | SDA);
    if (was_selected && !selects) {
        uint32_t in_frame = moved & ~bus->levels & SCL;
        clock_or_data_moved(bus, in_frame, now);
        end_frame(bus, now);
        after_frame &= ~in_frame;
    }
    if (moved & DC) {
        dc_moved(bus, !was_selected || !selects, now);
    }
    if (!was_selected && selects) {
        begin_frame(bus, now, bus->levels ^ moved);
    }
    clock_or_data_moved(bus, after_frame, now);
    report_lines(bus, moved, now, 0);
}

static void start(Bus *bus, Change first)
{
    bus->levels = first.levels & (bus->sampling.lines | SUPPLY_OFF);
    bus->first_sample = first.sample;
    if (bus->levels & SUPPLY_OFF) {
        supply_moved(bus, first.sample);
        return;
    }
    report_lines(bus, bus->sampling.lines, first.sample, BUS_INITIAL);
    if (!(bus->levels & CS)) {
        begin_frame(bus, NEVER, bus->levels);
        bus->queue.holding = true;
    }
}

/* Nearly all of a capture is bits like those before: the clock falls, the data moves then or a
 * little later or not at all, and the clock rises. This takes such bits, from just after a rising
 * edge, with no branch on their data. It returns the first change that needs the general way. */
static const Change *take_steady_bits(Bus *bus, const Change *next, const Change *end)
{
    Change risen = next[-1];
    int64_t fell = bus->frame.last_fall;
    Word word = bus->word;
    while (end - next >= 3) {
        uint32_t is_late = (next[1].levels ^ next[0].levels) == SDA;
        uint32_t fall_moved = (next[0].levels ^ risen.levels) & (~SDA | -is_late);
        Change data = next[is_late];
        Change rise = next[1 + is_late];
        uint64_t period = rise.sample - risen.sample;
        if (fall_moved != SCL || (rise.levels ^ data.levels) != SCL || period >= INTERVALS_EXACT) {
            break;
        }
        uint32_t moves = (rise.levels ^ risen.levels) / SDA;
        uint32_t shape =
            bit_shape(period, next[0].sample - risen.sample, (data.sample - risen.sample) * moves);
        BitCount *slot = bit_tally_slot(&bus->tally, shape);
        if (slot->shape != shape) {
            bit_tally_claim(slot, shape, &bus->measures);
            break;
        }
        slot->count++;
        fell = next[0].sample;
        risen = rise;
        next += 2 + is_late;
        word.first_rise = word.bits == 0 ? rise.sample : word.first_rise;
        word.value = word.value << 1 | (rise.levels >> LINE_SDA & 1);
        if (++word.bits == bus->word_bits) {
            bus->word = word;
            end_word(bus, rise.sample);
            word = (Word){0};
            end = bus->after_read_command ? next : end;
        }
    }
    bus->word = word;
    bus->levels = (bus->levels & ~SDA) | (risen.levels & bus->sampling.lines & SDA);
    bus->frame.last_rise = risen.sample;
    bus->frame.last_fall = fell;
    return next;
}

static void decode(Bus *bus, const Change *changes, size_t count)
{
    uint32_t lines = bus->sampling.lines | SUPPLY_OFF | UNPOWERED_DRIVE;
    for (const Change *next = changes; next < changes + count;) {
        const Change *change = next++;
        uint32_t moved = (change->levels & lines) ^ bus->levels;
        bus->levels ^= moved;
        if (moved & ~(SCL | SDA)) {
            control_moved(bus, moved, change->sample);
            continue;
        }
        clock_or_data_moved(bus, moved, change->sample);
        if (moved & bus->levels & SCL && bus->selected && !bus->after_read_command &&
            bus->side == SIDE_WRITE) {
            next = take_steady_bits(bus, next, changes + count);
        }
    }
}

static void take_changes(void *context, const Change *changes, size_t count)
{
    Bus *bus = context;
    if (bus->recent_count == 0 && count > 0) {
        start(bus, changes[0]);
    }
    for (size_t done = 0; done < count; done += PIECE_CHANGES) {
        size_t piece = MIN(count - done, PIECE_CHANGES);
        size_t kept = MIN(bus->recent_count, KEPT_CHANGES);
        memmove(bus->recent, bus->recent + bus->recent_count - kept, kept * sizeof(Change));
        memcpy(bus->recent + kept, changes + done, piece * sizeof(Change));
        bus->recent_count = kept + piece;
        decode(bus, bus->recent + kept, piece);
        bus_measures_follow(&bus->measures, bus->frame.first_rise, bus->recent, bus->recent_count);
    }
    event_queue_flush(&bus->queue);
}

Bus *bus_new(const Sampling *sampling, const Controller *controller, BusEventSink sink)
{
    Bus *bus = g_new0(Bus, 1);
    bus->sampling = *sampling;
    bus->word_bits = sampling->wires == 3 ? 9 : 8;
    if (sampling->wires == 3) {
        bus->sampling.lines &= ~(uint32_t)DC;
    }
    bus->controller = controller;
    bus->dc_timed_to_clock = controller && controller->dc_timed_to_clock;
    bus->dc_awaiting_clock = bus->earlier_rise = bus->frame.last_rise = NEVER;
    bus->sda_first_moved = bus->sda_last_moved = bus->dc_first_moved = bus->dc_last_moved = NEVER;
    bus->cs_rose = bus->late_fall_until = bus->frame.first_rise = NEVER;
    event_queue_init(&bus->queue, sink);
    bus_measures_clear(&bus->measures);
    return bus;
}

void bus_free(Bus *bus)
{
    if (bus) {
        event_queue_clear(&bus->queue);
        g_free(bus);
    }
}

ChangeSink bus_sink(Bus *bus)
{
    return (ChangeSink){take_changes, bus};
}

void bus_finish(Bus *bus)
{
    abandon_frame(bus);
    bit_tally_flush(&bus->tally, &bus->measures);
    bus_measures_follow(&bus->measures, bus->frame.first_rise, bus->recent, bus->recent_count);
    event_queue_flush(&bus->queue);
}

BusMeasures *bus_measures(Bus *bus)
{
    return &bus->measures;
}
