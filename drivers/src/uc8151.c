/* UC8151 (IL0373). Commands are from section 6 of the 2.13inch e-Paper (B) specification. */
#include "uc_windowed.h"

/* Left out: A0 and A1, which program the OTP. */
static const uint8_t safe_opcodes[] IN_FLASH = {UC_SAFE_OPCODES, UC_TWO_PLANE_OPCODES,
                                                UC_WINDOW_OPCODES, 0xE3};

static enum epd_error init(struct epd *epd)
{
    /* The defaults. */
    static const uint8_t script[] IN_FLASH = {UC_SOFT_START, 3, 0x17, 0x17, 0x17};
    /* A white border; 1 is white, and 0 is red. */
    uint8_t interval = epd->panel->colours == 3 ? 0x77 : 0x97;
    enum epd_error error = epd_uc_leave_window(epd);
    return error ? error : epd_uc_init(epd, script, sizeof script, &interval, 1);
}

const struct epd_driver epd_uc8151_driver = {UC_WINDOWED_DRIVER, .init = init};

const struct epd_controller epd_uc8151 = {
    UC_WINDOWED_CONTROLLER,
    .name = "uc8151",
    .guard = {.opcodes = safe_opcodes,
              .opcode_count = sizeof safe_opcodes,
              .risky_opcodes = epd_uc_risky_opcodes,
              .risky_count = sizeof epd_uc_risky_opcodes,
              .in_flash = true},
    .check_id = epd_uc_check_frame,
    .driver = &epd_uc8151_driver,
    .sources = 160,
    .gates = 296,
};
