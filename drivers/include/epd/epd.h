/* libepd: drivers for SPI e-paper panels, with no heap and no frame buffer.
 *
 *     epd_open, epd_configure, epd_select, epd_identify, epd_init,
 *     { epd_begin_plane, epd_write... }..., epd_refresh, epd_wait_idle, epd_sleep
 *
 * Nothing is written to a panel that has not been identified. A call that would disturb a working
 * or sleeping panel, or cut a plane short, is refused and sends nothing. Every wait ends. */
#pragma once

#include "epd/bus.h"
#include "epd/panel.h"

/* Planes have one form whatever the controller: rows from the top, the first pixel in the high
 * bits of a byte. */
enum epd_plane {
    EPD_PLANE_IMAGE,    /* 1 is white. Four colours: 00 black, 01 white, 10 yellow, 11 red */
    EPD_PLANE_RED,      /* 1 is red, whatever the image plane says */
    EPD_PLANE_PREVIOUS, /* what the glass shows now, in the form of the image plane */
};

enum epd_refresh {
    EPD_REFRESH_FULL,
    EPD_REFRESH_PARTIAL, /* of the window of the last epd_begin_plane() */
    EPD_REFRESH_AUTO,    /* the controller powers on, refreshes and powers off by itself */
    EPD_REFRESH_REPEAT,  /* with EPD_REFRESH_BLOCKS: the last one again, without blocking */
};

enum epd_sleep {
    EPD_SLEEP_NORMAL,
    EPD_SLEEP_DEEPEST, /* the SSD168x's mode 2, which gives up the RAM */
};

/* In pixels. `x` and `width` are whole bytes: multiples of 8, or of 4 with four colours. */
struct epd_window {
    uint16_t x, y, width, height;
};

#define EPD_MAX_ID_BYTES 4
#define EPD_MAX_REGISTER_BYTES 11

struct epd_identity {
    bool confirmed; /* by its ID; otherwise only BUSY was seen to fit */
    uint8_t count;
    uint8_t bytes[EPD_MAX_ID_BYTES]; /* what was read, also when it did not fit */
};

/* What a hardware reset clears. For drivers. */
struct epd_state {
    struct epd_window window; /* of the last plane */
    uint32_t bytes_left;      /* of the plane or waveform table being streamed */
    uint8_t invert;           /* XOR between a streamed byte and the wire */
    uint8_t tables;           /* a bit for each waveform table that the caller has given */
    uint8_t entry_mode;
    bool ready; /* epd_init() has run */
    bool powered;
    bool working; /* BUSY may be active for work that we started */
    bool asleep;
    bool windowed; /* the controller is in its partial mode */
    bool fixed_temperature;
    bool setup_spent; /* the JD79661 has refreshed since it was set up */
};

/* Owned by the caller, who may read it but changes only `bus.tally`. */
struct epd {
    struct epd_bus bus;
    const struct epd_panel *panel;
    struct epd_state state;
    bool identified;
    /* How this SSD controller reads its RAM back, which epd_identify() finds out. */
    uint8_t ram_dummy_bytes;
    bool ram_counter_advances;
};

/* Puts the lines at rest, with the default settings. `port` must outlive `epd`. */
void epd_open(struct epd *epd, const struct epd_port *port);

/* A change of `wires` or `readable` parks the panel, which must then be identified again. */
enum epd_error epd_configure(struct epd *epd, const struct epd_settings *settings);

/* Parks the panel in use, if any, and names the next. NULL selects none. */
enum epd_error epd_select(struct epd *epd, const struct epd_panel *panel);

/* EPD_CAN_* bits: the panel's, less what an unreadable data line rules out. */
uint32_t epd_capabilities(const struct epd *epd);

/* Resets the panel and checks that it has the selected controller. On an SSD controller or a
 * UC8151 this overwrites a few bytes of the RAM. */
enum epd_error epd_identify(struct epd *epd, struct epd_identity *identity);

/* Pulses RESET and waits for BUSY. Ends deep sleep, and abandons an unfinished plane. */
enum epd_error epd_reset(struct epd *epd);

/* Sets the controller up, after a reset if it is asleep. Options and the waveform return to their
 * defaults. Controllers other than the SSD ones are left with the booster on. */
enum epd_error epd_init(struct epd *epd);

enum epd_error epd_set_option(struct epd *epd, enum epd_option option, int16_t value);

/* Starts a plane, which epd_write() and epd_fill() must then fill exactly. NULL is the whole. */
enum epd_error epd_begin_plane(struct epd *epd, enum epd_plane plane,
                               const struct epd_window *window);

/* Starts a waveform table of `count` bytes, streamed like a plane. Until the next epd_init(),
 * refreshes use the caller's tables, and are refused while one is missing. */
enum epd_error epd_begin_waveform(struct epd *epd, uint8_t table, uint16_t count);

enum epd_error epd_write(struct epd *epd, const uint8_t *bytes, size_t count);
enum epd_error epd_fill(struct epd *epd, uint8_t byte, uint32_t count);

/* Powers on if need be, starts the refresh and returns once BUSY is active, or with
 * EPD_ERROR_NO_ANSWER after 100 ms. Power off or sleep soon after it ends: only the SSD
 * controllers and EPD_REFRESH_AUTO turn the booster off themselves. A partial refresh of ws-13in3k
 * may show nothing without epd_begin_waveform(). */
enum epd_error epd_refresh(struct epd *epd, enum epd_refresh kind);

/* EPD_ERROR_TIMEOUT if BUSY is still active after `timeout_ms`. 0 only looks. */
enum epd_error epd_wait_idle(struct epd *epd, uint32_t timeout_ms);

/* Both wait for BUSY, and send nothing if the booster is already so. */
enum epd_error epd_power_on(struct epd *epd);
enum epd_error epd_power_off(struct epd *epd);

/* Powers off, waits, and enters deep sleep. */
enum epd_error epd_sleep(struct epd *epd, enum epd_sleep mode);

/* Leaves the panel powered off and asleep from any state. A refresh gets `timeout_ms` to finish,
 * and is then ended by a reset. Sends nothing to an unidentified or sleeping panel. */
enum epd_error epd_park(struct epd *epd, uint32_t timeout_ms);

/* Reading the temperature or the low-power flag needs epd_init(). On all but the SSD controllers it
 * turns the booster on, and leaves it on. With EPD_OPTION_TEMPERATURE set, that is what is read. */
enum epd_error epd_read(struct epd *epd, enum epd_register reg,
                        uint8_t bytes[EPD_MAX_REGISTER_BYTES], uint8_t *count);

/* Reads a window of a plane back. `count` must be the window's size in bytes. */
enum epd_error epd_read_ram(struct epd *epd, enum epd_plane plane, const struct epd_window *window,
                            uint8_t *bytes, size_t count);

/* Any command that the guard allows. Follow one that drives BUSY with epd_wait_idle(). */
enum epd_error epd_command(struct epd *epd, uint8_t opcode, const uint8_t *data, size_t count);

/* Any read that the guard allows, with the first `skip` bytes of its answer dropped. With a NULL
 * `opcode` it reads on in the last answer, which only the UltraChip controllers allow. */
enum epd_error epd_query(struct epd *epd, const uint8_t *opcode, uint8_t skip, uint8_t *bytes,
                         size_t count);

/* The size of a window of the selected panel, or 0 if it is not a valid one. */
uint32_t epd_window_bytes(const struct epd *epd, const struct epd_window *window);
