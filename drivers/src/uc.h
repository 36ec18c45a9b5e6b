/* What the controllers with UltraChip's command set share. */
#pragma once

#include "set_up.h"

enum {
    UC_PANEL_SETTING = 0x00,
    UC_POWER_SETTING = 0x01,
    UC_POWER_OFF = 0x02,
    UC_POWER_OFF_TIMES = 0x03,
    UC_POWER_ON = 0x04,
    UC_SOFT_START = 0x06,
    UC_DEEP_SLEEP = 0x07,
    UC_WRITE_FIRST = 0x10,
    UC_REFRESH = 0x12,
    UC_WRITE_SECOND = 0x13,
    UC_WAVEFORM = 0x20,
    UC_FRAME_RATE = 0x30,
    UC_READ_TEMPERATURE = 0x40,
    UC_DATA_INTERVAL = 0x50,
    UC_READ_LOW_POWER = 0x51,
    UC_NON_OVERLAP = 0x60,
    UC_RESOLUTION = 0x61,
    UC_READ_REVISION = 0x70,
    UC_READ_STATUS = 0x71,
    UC_READ_VCOM = 0x81,
};

#define UC_STATUS_FRAME_RECEIVED 0x08

#define UC_CHECK_CODE 0xA5

/* For all their guards. None of these opcodes programs any of them. 30 programs an SSD
 * controller, but BUSY's idle level has told that one apart before anything is sent. */
#define UC_SAFE_OPCODES                                                                            \
    0x00, 0x01, 0x02, 0x03, 0x04, 0x06, 0x07, 0x10, 0x11, 0x12, 0x20, 0x30, 0x40, 0x41, 0x42,      \
        0x43, 0x50, 0x51, 0x60, 0x61, 0x70, 0x71, 0x80, 0x81, 0x82, 0xE0

/* And for those with two planes and five waveform tables. */
#define UC_TWO_PLANE_OPCODES 0x05, 0x13, 0x21, 0x22, 0x23, 0x24, 0xA2, 0xE5

/* A2, which reads their OTP, sets programming up on a JD79661, and 90 and 91 program it. */
extern const uint8_t epd_uc_risky_opcodes[3];

#define UC_CAN                                                                                     \
    (EPD_CAN_WINDOW | EPD_CAN_PARTIAL_REFRESH | EPD_CAN_WAVEFORM |                                 \
     EPD_CAN_READ(EPD_REGISTER_STATUS) | EPD_CAN_READ(EPD_REGISTER_TEMPERATURE) |                  \
     EPD_CAN_READ(EPD_REGISTER_DATA_FLAG))
#define UC_SUPPLY_READS (EPD_CAN_READ(EPD_REGISTER_LOW_POWER) | EPD_CAN_READ(EPD_REGISTER_VCOM))
#define JD79661_CAN                                                                                \
    (UC_CAN | UC_SUPPLY_READS | EPD_CAN_AUTO_REFRESH | EPD_CAN_READ(EPD_REGISTER_REVISION))

enum epd_error epd_uc_check_id(struct epd *epd, struct epd_identity *identity);
enum epd_error epd_uc_check_busy(struct epd *epd);
void epd_uc_observe(struct epd *epd, uint8_t opcode, const uint8_t *data, size_t count);

/* Sends nothing if the booster is already so. */
enum epd_error epd_uc_power(struct epd *epd, bool on);
enum epd_error epd_uc_sleep(struct epd *epd, enum epd_sleep mode);
enum epd_error epd_uc_read(struct epd *epd, enum epd_register reg, uint8_t *bytes, uint8_t count);

enum epd_error epd_uc_set_resolution(struct epd *epd, uint16_t width, uint16_t height);

/* The first byte of the panel setting: waveform from OTP, shift right, booster allowed, no reset,
 * and the colours and the scan that the glass needs. */
uint8_t epd_uc_setting(const struct epd *epd);

/* The panel's resolution and first source, and the glass's own set-up. */
enum epd_error epd_uc_set_glass(struct epd *epd);

/* `script`, which is IN_FLASH; the panel setting; the `interval` bytes of command 50; the glass;
 * and power on. */
enum epd_error epd_uc_init(struct epd *epd, const uint8_t *script, size_t size,
                           const uint8_t *interval, uint8_t count);

/* Whether the plane is the one that command 13 writes. Inverts red, which `interval` must make 0.
 */
bool epd_uc_open_plane(struct epd *epd, enum epd_plane plane);

/* One of five tables, after the panel setting with its bit for tables from registers. */
enum epd_error epd_uc_begin_table(struct epd *epd, uint8_t table, uint16_t count);

/* Stores `count` numbers in two bytes each, high byte first. */
void epd_uc_pack(uint8_t *bytes, const uint16_t *numbers, uint8_t count);
