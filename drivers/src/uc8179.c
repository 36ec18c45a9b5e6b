/* UC8179 (GD7965). Commands are from pages 8 to 39 of the UC8179c datasheet. */
#include "uc_windowed.h"

enum { DUAL_SPI = 0x15 };

/* Left out: A0 and A1, which program the OTP, and the auto sequence, after which the driver would
 * not know the panel's state. */
static const uint8_t safe_opcodes[] IN_FLASH = {UC_SAFE_OPCODES,
                                                UC_TWO_PLANE_OPCODES,
                                                UC_WINDOW_OPCODES,
                                                0x25,
                                                0x2A,
                                                0x2B,
                                                0x44,
                                                0x52,
                                                0x65,
                                                0xE3,
                                                0xE4,
                                                0xE7};

/* With two data lines, it would take other opcodes than those that the guard has seen. */
static const struct epd_vendor_value one_data_line IN_FLASH = {DUAL_SPI, 1, {0x00}};

/* The last byte of its revision is fixed (page 32). */
static enum epd_error check_id(struct epd *epd, struct epd_identity *identity)
{
    enum { BYTES_FROM_OTP = 6, CHIP_REVISION = 0x0C };
    uint8_t *chip = &identity->bytes[EPD_MAX_ID_BYTES - 1];
    enum epd_error error = epd_uc_check_frame(epd, identity);
    if (!error) {
        error = epd_bus_query(&epd->bus, UC_READ_REVISION, BYTES_FROM_OTP, chip, 1);
    }
    return !error && *chip != CHIP_REVISION ? EPD_ERROR_WRONG_ID : error;
}

static enum epd_error init(struct epd *epd)
{
    static const uint8_t script[] IN_FLASH = {DUAL_SPI, 1, 0x00};
    /* A white border; 1 is white, and 0 is red. */
    uint8_t interval[2] = {epd->panel->colours == 3 ? 0x13 : 0x21, 0x07};
    enum epd_error error = epd_uc_leave_window(epd);
    return error ? error : epd_uc_init(epd, script, sizeof script, interval, sizeof interval);
}

static const struct epd_driver driver = {UC_WINDOWED_DRIVER, .init = init};

const struct epd_controller epd_uc8179 = {
    UC_WINDOWED_CONTROLLER,
    .name = "uc8179",
    .guard = {.opcodes = safe_opcodes,
              .opcode_count = sizeof safe_opcodes,
              .risky_opcodes = epd_uc_risky_opcodes,
              .risky_count = sizeof epd_uc_risky_opcodes,
              .in_flash = true,
              .vendor_values = &one_data_line,
              .vendor_count = 1},
    .check_id = check_id,
    .driver = &driver,
    .sources = 800,
    .gates = 600,
    .start_opcode = 0x65,
};
