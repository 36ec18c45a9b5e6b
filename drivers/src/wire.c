#include "wire.h"

#define DATA_BIT 0x100U

static void set_pin(const struct epd_port *port, enum epd_pin pin, bool high)
{
    port->set_pin(port->context, pin, high);
}

static void wait_ns(const struct epd_port *port, uint32_t ns)
{
    if (ns > 0) {
        port->delay_ns(port->context, ns);
    }
}

static bool is_pixel_trial(const struct epd_bus *bus)
{
    return bus->in_plane && bus->trial_words == EPD_WORDS_PIXELS;
}

static const struct epd_edges *answer_edges(const struct epd_bus *bus)
{
    return bus->trial_words == EPD_WORDS_ANSWERS ? &bus->trial : &bus->read;
}

static uint8_t word_bits(const struct epd_bus *bus)
{
    return bus->settings.wires == 3 ? 9 : 8;
}

static uint16_t first_bit(const struct epd_bus *bus)
{
    return bus->settings.wires == 3 ? DATA_BIT : 0x80;
}

static uint16_t make_word(const struct epd_bus *bus, bool is_data, uint8_t byte)
{
    return is_data && bus->settings.wires == 3 ? DATA_BIT | byte : byte;
}

/* D/C and SDA move in the middle of the CS-high time, so that a short CS set-up breaks no other
 * limit. On 3 wires D/C stays low, where the datasheets tie it. */
static void open_frame(const struct epd_bus *bus, const struct epd_edges *timing, bool is_data,
                       bool sda)
{
    const struct epd_port *port = bus->port;
    wait_ns(port, timing->cs_high_ns / 2);
    set_pin(port, EPD_PIN_DC, is_data && bus->settings.wires == 4);
    set_pin(port, EPD_PIN_SDA, sda);
    wait_ns(port, timing->cs_high_ns - timing->cs_high_ns / 2);
    set_pin(port, EPD_PIN_CS, false);
    wait_ns(port, timing->cs_setup_ns);
}

static void close_frame(const struct epd_bus *bus, const struct epd_edges *timing)
{
    wait_ns(bus->port, timing->cs_hold_ns);
    set_pin(bus->port, EPD_PIN_CS, true);
}

/* Ends at the rising edge of the last bit. The first bit of a frame is on SDA already. */
static void pace_word(const struct epd_bus *bus, const struct epd_edges *edges, uint16_t word,
                      bool first)
{
    const struct epd_port *port = bus->port;
    uint32_t high_ns = edges->high_ns;
    uint32_t hold_ns = edges->data_hold_ns;
    for (uint16_t bit = first_bit(bus); bit; bit >>= 1, first = false) {
        if (!first && hold_ns < high_ns) {
            wait_ns(port, hold_ns);
            set_pin(port, EPD_PIN_SDA, word & bit);
            wait_ns(port, high_ns - hold_ns);
            set_pin(port, EPD_PIN_SCL, false);
            wait_ns(port, edges->low_ns);
        } else if (!first) {
            wait_ns(port, high_ns);
            set_pin(port, EPD_PIN_SCL, false);
            wait_ns(port, hold_ns - high_ns);
            set_pin(port, EPD_PIN_SDA, word & bit);
            wait_ns(port, high_ns + edges->low_ns - hold_ns);
        }
        set_pin(port, EPD_PIN_SCL, true);
    }
}

static void end_last_pulse(const struct epd_port *port, const struct epd_edges *edges)
{
    wait_ns(port, edges->high_ns);
    set_pin(port, EPD_PIN_SCL, false);
}

/* From a falling edge until SDA moves. */
static uint32_t data_delay_ns(const struct epd_edges *edges)
{
    return edges->data_hold_ns > edges->high_ns ? edges->data_hold_ns - edges->high_ns : 0;
}

static void write_frame(struct epd_bus *bus, bool is_data, const uint8_t *bytes, uint8_t step,
                        uint32_t count)
{
    const struct epd_port *port = bus->port;
    const struct epd_edges *edges = is_pixel_trial(bus) ? &bus->trial : &bus->write;
    uint32_t clock_hz = bus->in_plane ? bus->plane_clock_hz : bus->settings.write.clock_hz;
    uint16_t burst[EPD_MAX_BURST];
    uint8_t held = 0;
    open_frame(bus, edges, is_data, make_word(bus, is_data, *bytes ^ bus->invert) & first_bit(bus));
    for (bool first = true; count > 0; count--, bytes += step, first = false) {
        uint8_t byte = *bytes ^ bus->invert;
        epd_tally_add(&bus->tally, is_data, byte);
        if (!port->shift_out) {
            pace_word(bus, edges, make_word(bus, is_data, byte), first);
            continue;
        }
        burst[held++] = make_word(bus, is_data, byte);
        if (held == EPD_MAX_BURST || count == 1) {
            port->shift_out(port->context, burst, held, word_bits(bus), clock_hz);
            held = 0;
        }
    }
    if (!port->shift_out) {
        end_last_pulse(port, edges);
    }
    close_frame(bus, edges);
}

void epd_wire_write(struct epd_bus *bus, bool is_data, const uint8_t *bytes, uint8_t step,
                    uint32_t count)
{
    bool apart = bus->cs_per_word || is_pixel_trial(bus);
    while (count > 0) {
        uint32_t part = apart ? 1 : count;
        write_frame(bus, is_data, bytes, step, part);
        bytes += step;
        count -= part;
    }
}

void epd_wire_put(struct epd_bus *bus, bool is_data, uint8_t byte)
{
    const struct epd_port *port = bus->port;
    const struct epd_edges *edges = &bus->write;
    uint16_t word = make_word(bus, is_data, byte);
    if (bus->in_frame) {
        wait_ns(port, data_delay_ns(edges));
        set_pin(port, EPD_PIN_DC, is_data && bus->settings.wires == 4);
        set_pin(port, EPD_PIN_SDA, word & first_bit(bus));
        wait_ns(port, edges->low_ns - data_delay_ns(edges));
    } else {
        open_frame(bus, edges, is_data, word & first_bit(bus));
        bus->in_frame = true;
    }
    epd_tally_add(&bus->tally, is_data, byte);
    if (port->shift_out) {
        port->shift_out(port->context, &word, 1, word_bits(bus), bus->settings.write.clock_hz);
    } else {
        pace_word(bus, edges, word, true);
        end_last_pulse(port, edges);
    }
}

void epd_wire_end(struct epd_bus *bus)
{
    if (bus->in_frame) {
        close_frame(bus, &bus->write);
        bus->in_frame = false;
    }
}

/* The sheets count the opcode as part of read mode, so it goes at the slower of the two clocks. The
 * panel drives SDA from its last falling edge on 4 wires, so the line is released before that edge.
 */
static void send_read_command(const struct epd_bus *bus, uint8_t opcode)
{
    const struct epd_port *port = bus->port;
    bool read_is_slower =
        bus->read.high_ns + bus->read.low_ns > bus->write.high_ns + bus->write.low_ns;
    const struct epd_edges *edges = read_is_slower ? &bus->read : &bus->write;
    uint32_t clock_hz = read_is_slower ? bus->settings.read.clock_hz : bus->settings.write.clock_hz;
    /* Without shift_in(), shift_out() would hold SDA past that edge. */
    bool by_block = port->shift_out && port->shift_in;
    if (by_block) {
        uint16_t word = opcode;
        port->shift_out(port->context, &word, 1, word_bits(bus), clock_hz);
    } else {
        pace_word(bus, edges, opcode, true);
        wait_ns(port, edges->high_ns);
    }
    if (bus->settings.wires == 4 && !port->shift_in) {
        port->drive_sda(port->context, false);
    }
    if (by_block) {
        wait_ns(port, bus->read.high_ns);
    } else {
        set_pin(port, EPD_PIN_SCL, false);
    }
    set_pin(port, EPD_PIN_DC, bus->settings.wires == 4);
}

/* Samples just before each falling edge, which leaves the panel the longest time to answer. */
static uint8_t read_word(const struct epd_bus *bus, bool first)
{
    const struct epd_port *port = bus->port;
    uint32_t high_ns = answer_edges(bus)->high_ns;
    uint32_t low_ns = answer_edges(bus)->low_ns;
    if (port->shift_in) {
        wait_ns(port, first ? 0 : low_ns);
        return port->shift_in(port->context, word_bits(bus), bus->settings.read.clock_hz);
    }
    if (bus->settings.wires == 3) {
        set_pin(port, EPD_PIN_SDA, true);
        port->drive_sda(port->context, true);
    }
    uint8_t byte = 0;
    for (uint16_t bit = first_bit(bus); bit; bit >>= 1, first = false) {
        wait_ns(port, first ? 0 : low_ns);
        set_pin(port, EPD_PIN_SCL, true);
        wait_ns(port, high_ns);
        if (bit == DATA_BIT) {
            port->drive_sda(port->context, false);
        } else if (port->queue_look) {
            port->queue_look(port->context);
        } else if (port->read_pin(port->context, EPD_PIN_SDA)) {
            byte |= bit;
        }
        set_pin(port, EPD_PIN_SCL, false);
    }
    return byte;
}

struct reading {
    uint8_t *answer;
    uint8_t skip;
    size_t kept; /* words, the skipped ones too */
};

static void keep_word(struct epd_bus *bus, struct reading *reading, uint8_t byte)
{
    epd_tally_add(&bus->tally, true, byte);
    if (reading->kept >= reading->skip) {
        reading->answer[reading->kept - reading->skip] = byte;
    }
    reading->kept++;
}

/* Only a board that queues its looks at SDA is ever behind. */
static void catch_up(struct epd_bus *bus, struct reading *reading, size_t words)
{
    while (reading->kept < words) {
        keep_word(bus, reading, bus->port->take_looks(bus->port->context));
    }
}

static void read_frame(struct epd_bus *bus, const uint8_t *opcode, struct reading reading,
                       size_t count)
{
    const struct epd_port *port = bus->port;
    if (opcode) {
        open_frame(bus, &bus->read, false, *opcode & first_bit(bus));
        epd_tally_add(&bus->tally, false, *opcode);
        send_read_command(bus, *opcode);
    } else {
        if (bus->settings.wires == 4 && !port->shift_in) {
            port->drive_sda(port->context, false);
        }
        open_frame(bus, answer_edges(bus), true, true);
    }
    size_t words = reading.skip + count;
    for (size_t i = 0; i < words; i++) {
        if (i - reading.kept == EPD_MAX_BURST) {
            catch_up(bus, &reading, i);
        }
        uint8_t byte = read_word(bus, i == 0 && !opcode);
        if (!port->queue_look) {
            keep_word(bus, &reading, byte);
        }
    }
    close_frame(bus, answer_edges(bus));
    if (!port->shift_in) {
        /* The panel lets go of SDA only after CS has risen. */
        wait_ns(port, bus->read.cs_high_ns / 2);
        port->drive_sda(port->context, true);
    }
    catch_up(bus, &reading, words);
}

void epd_wire_read(struct epd_bus *bus, const uint8_t *opcode, uint8_t skip, uint8_t *answer,
                   size_t count)
{
    if (!bus->answers_at_cs) {
        read_frame(bus, opcode, (struct reading){answer, skip, 0}, count);
        return;
    }
    if (opcode) {
        epd_wire_write(bus, false, opcode, 1, 1);
    }
    for (size_t i = 0; i < skip + count; i++) {
        read_frame(bus, NULL, (struct reading){&answer[i < skip ? 0 : i - skip], 0, 0}, 1);
    }
}
