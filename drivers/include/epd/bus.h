/* The panel's serial bus: SPI mode 0 on 3 or 4 wires, with one data line for both directions.
 *
 * Every word passes the guard before it is sent and is counted in the tally. CS is high between
 * calls. Drivers use this header; an application needs only the settings and the tally. */
#pragma once

#include "epd/error.h"
#include "epd/port.h"

#include <stddef.h>

/* The slowest clock, and the longest CS time or data delay, that the bus takes. */
#define EPD_MIN_CLOCK_HZ 1000UL
#define EPD_MAX_CLOCK_HZ 500000000UL
#define EPD_MAX_TIME_NS 1000000UL
#define EPD_MAX_RESET_US 1000000UL

struct epd_frame_timing {
    uint32_t clock_hz;    /* the period is rounded up to whole nanoseconds */
    uint32_t cs_setup_ns; /* CS falls to the first rising edge */
    uint32_t cs_hold_ns;  /* the last falling edge to CS rises */
    uint32_t cs_high_ns;  /* before the frame; D/C and the first bit move part-way through it */
};

struct epd_settings {
    uint8_t wires; /* 4, or 3 for 9-bit words that begin with D/C */
    bool readable; /* the board can read SDA back */
    struct epd_frame_timing write;
    struct epd_frame_timing read; /* read words, and the CS times of a frame that holds one */
    uint32_t data_delay_ns;       /* falling edge to SDA moves; under half a write period */
    uint32_t reset_low_us;
};

/* Each time of a frame, set apart. */
struct epd_edges {
    uint32_t high_ns, low_ns; /* of SCL */
    uint32_t data_hold_ns;    /* a rising edge to SDA moves; up to a period */
    uint32_t cs_setup_ns, cs_hold_ns, cs_high_ns;
};

enum epd_words {
    EPD_WORDS_WRITTEN,
    EPD_WORDS_READ,
    /* These two hold no opcode, and so may be driven past a panel's limits, one at a time. */
    EPD_WORDS_PIXELS,  /* each gets a frame of its own */
    EPD_WORDS_ANSWERS, /* a frame that begins with an opcode keeps its CS high and set-up times */
};

/* 4 wires, readable, 4 MHz write, 2 MHz read, CS 250/250/500 ns, reset 2 ms. */
struct epd_settings epd_default_settings(void);

struct epd_tally {
    uint32_t words; /* written and read */
    uint32_t crc;   /* CRC-32 (as zlib's) of two bytes a word: D/C as 0 or 1, then the byte */
    uint32_t resets;
};

/* Counts one word. A tally starts as all zeros. */
void epd_tally_add(struct epd_tally *tally, bool is_data, uint8_t byte);

/* One value that an undocumented register is known to take safely. */
struct epd_vendor_value {
    uint8_t opcode;
    uint8_t count;
    uint8_t bytes[2];
};

/* What may be sent to a controller. All else is refused. */
struct epd_guard {
    const uint8_t *opcodes;
    const struct epd_vendor_value *vendor_values;
    /* Refused until the ID has been read: these program a controller that BUSY cannot tell
     * from this one. */
    const uint8_t *risky_opcodes;
    uint8_t opcode_count;
    uint8_t vendor_count;
    uint8_t risky_count;
    bool in_flash; /* `opcodes` and `vendor_values` are, which on an AVR is another address space */
};

/* The command that data words would now belong to. Private. */
struct epd_guard_state {
    uint8_t expects;
    struct epd_vendor_value sent;
};

/* Owned by the caller. `tally` may be read and zeroed, and `settings` read; the rest is private. */
struct epd_bus {
    const struct epd_port *port;
    struct epd_settings settings;
    struct epd_tally tally;
    const struct epd_guard *guard; /* NULL refuses everything */
    struct epd_guard_state command;
    struct epd_edges write, read, trial;
    uint32_t plane_clock_hz;
    uint8_t trial_words; /* enum epd_words; EPD_WORDS_WRITTEN if no words have `trial` */
    uint8_t invert;      /* XOR between a streamed byte and the wire */
    bool in_plane;       /* data words are pixels, until the next command */
    bool in_reset;
    bool in_frame;      /* epd_bus_put() has left CS low */
    bool confirmed;     /* the ID has been read, so the risky opcodes are allowed */
    bool cs_per_word;   /* CS rises after every written word */
    bool answers_at_cs; /* a read's opcode, and each byte of its answer, has a frame of its own */
};

/* Takes the default settings and puts the lines at rest. `port` must outlive the bus. */
void epd_bus_open(struct epd_bus *bus, const struct epd_port *port);

/* Whether every value is in range, and the board can make both clocks. */
bool epd_bus_accepts(const struct epd_bus *bus, const struct epd_settings *settings);

/* Changes nothing if a value is out of range. */
enum epd_error epd_bus_configure(struct epd_bus *bus, const struct epd_settings *settings);

/* Gives the pixels of streamed planes a timing of their own, and a frame for each word, to find a
 * panel's real limit. Commands, parameters and waveform tables keep the settings'. NULL ends it,
 * and so does epd_bus_configure(). EPD_ERROR_UNSUPPORTED on 3 wires, where a misread first bit
 * would make a pixel a command. */
enum epd_error epd_bus_set_plane_timing(struct epd_bus *bus, const struct epd_frame_timing *timing,
                                        uint32_t data_delay_ns);

/* Sets each time of these words apart, until epd_bus_configure(). EPD_ERROR_UNSUPPORTED on a board
 * whose SPI block makes the clock, and on 3 wires for pixels and answers. */
enum epd_error epd_bus_set_edges(struct epd_bus *bus, enum epd_words words,
                                 const struct epd_edges *edges);

/* The clocks that the settings come to on this board, rounded down. */
uint32_t epd_bus_write_clock_hz(const struct epd_bus *bus);
uint32_t epd_bus_read_clock_hz(const struct epd_bus *bus);
uint32_t epd_bus_plane_clock_hz(const struct epd_bus *bus);

/* A command and its first `count` parameters. If the guard refuses any of it, nothing is sent,
 * and data is refused until the next command. */
enum epd_error epd_bus_command(struct epd_bus *bus, uint8_t opcode, const uint8_t *data,
                               size_t count);

/* More data for the last command: these bytes, or one byte `count` times. */
enum epd_error epd_bus_data(struct epd_bus *bus, const uint8_t *data, size_t count);
enum epd_error epd_bus_fill(struct epd_bus *bus, uint8_t byte, uint32_t count);

/* One word, for a driver that frames them itself. CS falls if it is high, and stays low until
 * epd_bus_end_frame(), which must come before any other call. */
enum epd_error epd_bus_put(struct epd_bus *bus, bool is_data, uint8_t byte);
void epd_bus_end_frame(struct epd_bus *bus);

/* The last command that was asked for, whether it was sent or refused. */
uint8_t epd_bus_last_opcode(const struct epd_bus *bus);

/* Until the next command, data words are pixels: they get the plane timing, and XOR `invert`. */
void epd_bus_begin_pixels(struct epd_bus *bus, uint8_t invert);

/* Sends a command and reads its answer, of which the first `skip` bytes are dropped. An opcode that
 * shares its frame with the answer is sent no faster than the read clock. */
enum epd_error epd_bus_query(struct epd_bus *bus, uint8_t opcode, uint8_t skip, uint8_t *answer,
                             size_t count);

/* Reads the answer to the last command in frames of its own, as after a wait for BUSY. */
enum epd_error epd_bus_receive(struct epd_bus *bus, uint8_t *answer, size_t count);

/* One low pulse on RESET, with no wait around it. */
void epd_bus_pulse_reset(struct epd_bus *bus);

/* Moves RESET, for a driver that times the pulse itself. */
void epd_bus_set_reset(struct epd_bus *bus, bool high);
