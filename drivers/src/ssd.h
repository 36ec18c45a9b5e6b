/* What the Solomon Systech controllers share. Commands are from section 7 of their datasheets. */
#pragma once

#include "set_up.h"

enum {
    SSD_DRIVER_OUTPUT = 0x01,
    SSD_SOFT_START = 0x0C,
    SSD_DEEP_SLEEP = 0x10,
    SSD_ENTRY_MODE = 0x11,
    SSD_SOFT_RESET = 0x12,
    SSD_SENSOR = 0x18,
    SSD_TEMPERATURE = 0x1A,
    SSD_READ_TEMPERATURE = 0x1B,
    SSD_ACTIVATE = 0x20,
    SSD_RAM_OPTIONS = 0x21,
    SSD_SEQUENCE = 0x22,
    SSD_WRITE_BLACK = 0x24,
    SSD_WRITE_RED = 0x26,
    SSD_READ_RAM = 0x27,
    SSD_READ_OPTIONS = 0x2D,
    SSD_READ_USER_ID = 0x2E,
    SSD_READ_STATUS = 0x2F,
    SSD_WAVEFORM = 0x32,
    SSD_BORDER = 0x3C,
    SSD_READ_PLANE = 0x41,
    SSD_X_WINDOW = 0x44,
    SSD_Y_WINDOW = 0x45,
    SSD_X_COUNTER = 0x4E,
    SSD_Y_COUNTER = 0x4F,
};

/* The stages of the update sequence. */
enum {
    SSD_CLOCK_ON = 0x80,
    SSD_ANALOG_ON = 0x40,
    SSD_LOAD_TEMPERATURE = 0x20,
    SSD_LOAD_WAVEFORM = 0x10,
    SSD_MODE_2 = 0x08,
    SSD_DISPLAY = 0x04,
    SSD_ANALOG_OFF = 0x02,
    SSD_CLOCK_OFF = 0x01,
};

/* For all their guards. Left out: 08, 2A, 30, 36 and 39, and the SSD1683's 16 and 17, which program
 * the OTP, and 09 and 38, which do nothing but stage data for them. The SSD1683 lacks the first of
 * the list, and the SSD1677 the last. */
enum { SSD_SAFE_OPCODES = 42 };
extern const uint8_t epd_ssd_safe_opcodes[SSD_SAFE_OPCODES] IN_FLASH;

#define SSD_CAN                                                                                    \
    (EPD_CAN_WINDOW | EPD_CAN_WAVEFORM | EPD_CAN_READ_RAM | EPD_CAN_SET(EPD_OPTION_BORDER) |       \
     EPD_CAN_SET(EPD_OPTION_TEMPERATURE) | EPD_CAN_READ(EPD_REGISTER_STATUS) |                     \
     EPD_CAN_READ(EPD_REGISTER_OPTIONS) | EPD_CAN_READ(EPD_REGISTER_USER_ID) |                     \
     EPD_CAN_READ(EPD_REGISTER_TEMPERATURE))

/* All but the SSD1677, which counts X in pixels and has one sleep mode. */
#define SSD168X_CAN                                                                                \
    (SSD_CAN | EPD_TWO_PLANES | EPD_CAN_DEEPEST_SLEEP | EPD_CAN_SET(EPD_OPTION_ENTRY_MODE))

/* The members of a struct epd_controller, and of a struct epd_driver, that all have alike. */
#define SSD_CONTROLLER                                                                             \
    .check_id = epd_ssd_check_id, .check_busy = epd_ssd_soft_reset, .observe = epd_ssd_observe,    \
    .waveform_tables = 1, .busy_high = true, .status_while_busy = true
#define SSD_DRIVER                                                                                 \
    .begin_plane = epd_ssd_begin_plane, .begin_waveform = epd_ssd_begin_waveform,                  \
    .power = epd_ssd_power, .sleep = epd_ssd_sleep, .set_option = epd_ssd_set_option,              \
    .read = epd_ssd_read, .read_ram = epd_ssd_read_ram

enum epd_error epd_ssd_check_id(struct epd *epd, struct epd_identity *identity);
enum epd_error epd_ssd_soft_reset(struct epd *epd);
void epd_ssd_observe(struct epd *epd, uint8_t opcode, const uint8_t *data, size_t count);

/* A software reset, the number of gates, the sensor and the entry mode; then `script`, which is
 * IN_FLASH, and the glass's own set-up. */
enum epd_error epd_ssd_init(struct epd *epd, const uint8_t *script, size_t size);

/* Whether an SSD1680 is to leave out its first eight sources, so that S8 is X = 0. */
bool epd_ssd_starts_at_s8(const struct epd *epd);

enum epd_error epd_ssd_begin_waveform(struct epd *epd, uint8_t table, uint16_t count);
enum epd_error epd_ssd_sleep(struct epd *epd, enum epd_sleep mode);
enum epd_error epd_ssd_begin_plane(struct epd *epd, enum epd_plane plane);
enum epd_error epd_ssd_refresh(struct epd *epd, enum epd_refresh kind);
enum epd_error epd_ssd_power(struct epd *epd, bool on);
enum epd_error epd_ssd_set_option(struct epd *epd, enum epd_option option, int16_t value);
enum epd_error epd_ssd_read(struct epd *epd, enum epd_register reg, uint8_t *bytes, uint8_t count);
enum epd_error epd_ssd_read_ram(struct epd *epd, enum epd_plane plane,
                                const struct epd_window *window, uint8_t *bytes, size_t count);
