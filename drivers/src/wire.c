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
static void open_frame(const struct epd_bus *bus, const struct epd_frame_timing *timing,
                       bool is_data, bool sda)
{
    const struct epd_port *port = bus->port;
    wait_ns(port, timing->cs_high_ns / 2);
    set_pin(port, EPD_PIN_DC, is_data && bus->settings.wires == 4);
    set_pin(port, EPD_PIN_SDA, sda);
    wait_ns(port, timing->cs_high_ns - timing->cs_high_ns / 2);
    set_pin(port, EPD_PIN_CS, false);
    wait_ns(port, timing->cs_setup_ns);
}

static void close_frame(const struct epd_bus *bus, const struct epd_frame_timing *timing)
{
    wait_ns(bus->port, timing->cs_hold_ns);
    set_pin(bus->port, EPD_PIN_CS, true);
}

/* Ends with SCL still high after the last bit. The first bit of a frame is on SDA already. */
static void pace_word(const struct epd_bus *bus, const struct epd_pace *pace, uint16_t word,
                      bool first)
{
    const struct epd_port *port = bus->port;
    uint32_t high_ns = pace->period_ns / 2;
    uint32_t setup_ns = pace->period_ns - high_ns - pace->data_delay_ns;
    for (uint16_t bit = first_bit(bus); bit; bit >>= 1) {
        if (!first) {
            set_pin(port, EPD_PIN_SCL, false);
            wait_ns(port, pace->data_delay_ns);
            set_pin(port, EPD_PIN_SDA, word & bit);
            wait_ns(port, setup_ns);
        }
        first = false;
        set_pin(port, EPD_PIN_SCL, true);
        wait_ns(port, high_ns);
    }
}

static void write_frame(struct epd_bus *bus, bool is_data, const uint8_t *bytes, uint8_t step,
                        uint32_t count)
{
    const struct epd_port *port = bus->port;
    const struct epd_pace *pace = bus->in_plane ? &bus->plane : &bus->write;
    uint16_t burst[EPD_MAX_BURST];
    uint8_t held = 0;
    open_frame(bus, &pace->frame, is_data,
               make_word(bus, is_data, *bytes ^ bus->invert) & first_bit(bus));
    for (bool first = true; count > 0; count--, bytes += step, first = false) {
        uint8_t byte = *bytes ^ bus->invert;
        epd_tally_add(&bus->tally, is_data, byte);
        if (!port->shift_out) {
            pace_word(bus, pace, make_word(bus, is_data, byte), first);
            continue;
        }
        burst[held++] = make_word(bus, is_data, byte);
        if (held == EPD_MAX_BURST || count == 1) {
            port->shift_out(port->context, burst, held, word_bits(bus), pace->frame.clock_hz);
            held = 0;
        }
    }
    if (!port->shift_out) {
        set_pin(port, EPD_PIN_SCL, false);
    }
    close_frame(bus, &pace->frame);
}

void epd_wire_write(struct epd_bus *bus, bool is_data, const uint8_t *bytes, uint8_t step,
                    uint32_t count)
{
    bool apart = bus->cs_per_word || (bus->in_plane && bus->plane.frame_per_word);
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
    const struct epd_pace *pace = &bus->write;
    uint16_t word = make_word(bus, is_data, byte);
    if (bus->in_frame) {
        wait_ns(port, pace->data_delay_ns);
        set_pin(port, EPD_PIN_DC, is_data && bus->settings.wires == 4);
        set_pin(port, EPD_PIN_SDA, word & first_bit(bus));
        wait_ns(port, pace->period_ns - pace->period_ns / 2 - pace->data_delay_ns);
    } else {
        open_frame(bus, &pace->frame, is_data, word & first_bit(bus));
        bus->in_frame = true;
    }
    epd_tally_add(&bus->tally, is_data, byte);
    if (port->shift_out) {
        port->shift_out(port->context, &word, 1, word_bits(bus), pace->frame.clock_hz);
    } else {
        pace_word(bus, pace, word, true);
        set_pin(port, EPD_PIN_SCL, false);
    }
}

void epd_wire_end(struct epd_bus *bus)
{
    if (bus->in_frame) {
        close_frame(bus, &bus->write.frame);
        bus->in_frame = false;
    }
}

/* The sheets count the opcode as part of read mode, so it goes at the slower of the two clocks. The
 * panel drives SDA from its last falling edge on 4 wires, so the line is released before that edge.
 */
static void send_read_command(const struct epd_bus *bus, uint8_t opcode)
{
    const struct epd_port *port = bus->port;
    struct epd_pace pace = bus->write;
    if (bus->read_period_ns > pace.period_ns) {
        pace.period_ns = bus->read_period_ns;
        pace.frame.clock_hz = bus->settings.read.clock_hz;
    }
    /* Without shift_in(), shift_out() would hold SDA past that edge. */
    bool by_block = port->shift_out && port->shift_in;
    if (by_block) {
        uint16_t word = opcode;
        port->shift_out(port->context, &word, 1, word_bits(bus), pace.frame.clock_hz);
    } else {
        pace_word(bus, &pace, opcode, true);
    }
    if (bus->settings.wires == 4 && !port->shift_in) {
        port->drive_sda(port->context, false);
    }
    if (by_block) {
        wait_ns(port, bus->read_period_ns / 2);
    } else {
        set_pin(port, EPD_PIN_SCL, false);
    }
    set_pin(port, EPD_PIN_DC, bus->settings.wires == 4);
}

/* Samples just before each falling edge, which leaves the panel the longest time to answer. */
static uint8_t read_word(const struct epd_bus *bus, bool first)
{
    const struct epd_port *port = bus->port;
    uint32_t high_ns = bus->read_period_ns / 2;
    uint32_t low_ns = bus->read_period_ns - high_ns;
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
        } else if (port->read_pin(port->context, EPD_PIN_SDA)) {
            byte |= bit;
        }
        set_pin(port, EPD_PIN_SCL, false);
    }
    return byte;
}

static void read_frame(struct epd_bus *bus, const uint8_t *opcode, uint8_t skip, uint8_t *answer,
                       size_t count)
{
    const struct epd_port *port = bus->port;
    const struct epd_frame_timing *timing = &bus->settings.read;
    if (opcode) {
        open_frame(bus, timing, false, *opcode & first_bit(bus));
        epd_tally_add(&bus->tally, false, *opcode);
        send_read_command(bus, *opcode);
    } else {
        if (bus->settings.wires == 4 && !port->shift_in) {
            port->drive_sda(port->context, false);
        }
        open_frame(bus, timing, true, true);
    }
    for (size_t i = 0; i < skip + count; i++) {
        uint8_t byte = read_word(bus, i == 0 && !opcode);
        epd_tally_add(&bus->tally, true, byte);
        if (i >= skip) {
            answer[i - skip] = byte;
        }
    }
    close_frame(bus, timing);
    if (!port->shift_in) {
        /* The panel lets go of SDA only after CS has risen. */
        wait_ns(port, timing->cs_high_ns / 2);
        port->drive_sda(port->context, true);
    }
}

void epd_wire_read(struct epd_bus *bus, const uint8_t *opcode, uint8_t skip, uint8_t *answer,
                   size_t count)
{
    if (!bus->answers_at_cs) {
        read_frame(bus, opcode, skip, answer, count);
        return;
    }
    if (opcode) {
        epd_wire_write(bus, false, opcode, 1, 1);
    }
    for (size_t i = 0; i < skip + count; i++) {
        read_frame(bus, NULL, 0, &answer[i < skip ? 0 : i - skip], 1);
    }
}
