/* For those who write a driver. A controller says what is safe and how to recognise it; a driver
 * says what to send. A panel's row pairs them, so another driver keeps the same guard. */
#pragma once

#include "epd/epd.h"

/* BUSY must go active this soon after a command that drives it. */
#define EPD_ANSWER_MS 100U
/* Reset, power on and power off must end this soon. The JD79661's power-off sequence is the
 * longest that a datasheet describes, at some 5 s (E0266A146 specification, 8.2.4). */
#define EPD_STEP_MS 8000U
/* How long a refresh may go on where the caller has no say, as in epd_select(). */
#define EPD_REFRESH_MS 60000UL

/* BUSY may take this long to follow a command. No datasheet says; vendor code allows 200 us. */
#define EPD_SETTLE_MS 1U

struct epd_controller {
    const char *name;
    struct epd_guard guard;
    /* Reads and judges the ID of a panel that has just been reset. */
    enum epd_error (*check_id)(struct epd *epd, struct epd_identity *identity);
    /* Makes BUSY answer, with commands that harm no controller. */
    enum epd_error (*check_busy)(struct epd *epd);
    /* Keeps `epd->state` true after a command that the driver did not choose. */
    void (*observe)(struct epd *epd, uint8_t opcode, const uint8_t *data, size_t count);
    uint32_t needs_confirmation; /* EPD_CAN_* bits that use the guard's risky opcodes */
    uint8_t waveform_tables;
    bool busy_high;
    bool cs_per_word;
    bool status_while_busy;
    bool answers_at_cs; /* an answer starts at a falling CS, not straight after its opcode */

    /* For epd_panel_describe(), and for the code that a family shares. */
    const struct epd_driver *driver; /* libepd's own */
    uint32_t capabilities;           /* with any glass. Without a red plane it has four colours */
    uint16_t sources, gates;
    uint8_t waveform_bytes; /* of an SSD controller's table */
    uint8_t start_opcode;   /* that moves an UltraChip controller's first source; 0 if none does */
};

/* The core has checked state, capability and arguments before it calls an operation, and it keeps
 * `ready`, `asleep`, `window`, `tables` and `bytes_left`. An operation that is NULL gives
 * EPD_ERROR_UNSUPPORTED, except that a driver may do without `power`. */
struct epd_driver {
    enum epd_error (*init)(struct epd *epd);
    /* Sends all that comes before the bytes of `epd->state.window`. */
    enum epd_error (*begin_plane)(struct epd *epd, enum epd_plane plane);
    enum epd_error (*begin_waveform)(struct epd *epd, uint8_t table, uint16_t count);
    /* Returns after the command that starts the refresh. */
    enum epd_error (*refresh)(struct epd *epd, enum epd_refresh kind);
    /* Waits for BUSY, and sets `epd->state.powered`. */
    enum epd_error (*power)(struct epd *epd, bool on);
    enum epd_error (*sleep)(struct epd *epd, enum epd_sleep mode);
    enum epd_error (*set_option)(struct epd *epd, enum epd_option option, int16_t value);
    enum epd_error (*read)(struct epd *epd, enum epd_register reg, uint8_t *bytes, uint8_t count);
    enum epd_error (*read_ram)(struct epd *epd, enum epd_plane plane,
                               const struct epd_window *window, uint8_t *bytes, size_t count);
    /* Takes the bytes of a plane in place of the bus. `step` is 0 for one byte repeated, else 1. */
    enum epd_error (*write)(struct epd *epd, const uint8_t *bytes, uint8_t step, uint32_t count);
    /* Parks the panel in place of this driver, which is the one under test. */
    const struct epd_driver *rescue;
};

/* The row of libepd's own table, even where epd_panel_find() gives an outside driver's. */
const struct epd_panel *epd_builtin_panel(const char *id);

/* Whether BUSY is at the selected controller's active level. */
bool epd_is_busy(const struct epd *epd);

void epd_delay_ms(const struct epd *epd, uint32_t ms);

/* After a command that must drive BUSY: waits for it to go active. */
enum epd_error epd_await_answer(struct epd *epd);

/* EPD_ERROR_TIMEOUT if BUSY is still active after `timeout_ms`. */
enum epd_error epd_await_idle(struct epd *epd, uint32_t timeout_ms);

/* After a command that must drive BUSY: waits for it to go active, and then idle. */
enum epd_error epd_await_step(struct epd *epd);

/* After a command that may drive BUSY: gives it time to, and waits for idle. */
enum epd_error epd_await_quiet(struct epd *epd);

/* Sends commands, each written as opcode, count, parameters. Stops at the first error. */
enum epd_error epd_send_script(struct epd *epd, const uint8_t *script, size_t size);

/* A command with one parameter. */
enum epd_error epd_send_byte(struct epd *epd, uint8_t opcode, uint8_t value);

bool epd_window_is_whole(const struct epd *epd);

extern const struct epd_controller epd_ssd1680, epd_ssd1677, epd_jd79661, epd_il91874, epd_uc8151,
    epd_ssd1681, epd_ssd1683, epd_uc8179;

/* They take the size from the panel's row. Their analogue settings are those of our panels, unless
 * the row's glass has a set-up. */
extern const struct epd_driver epd_ssd1680_driver, epd_ssd1677_driver, epd_jd79661_driver,
    epd_il91874_driver, epd_uc8151_driver;
