/* SSD1680. */
#include "ssd.h"

static enum epd_error init(struct epd *epd)
{
    /* clang-format off */
    static const uint8_t from_s0[] IN_FLASH = {
        SSD_BORDER, 1, 0x05, /* follows LUT1: white */
        SSD_RAM_OPTIONS, 2, 0x00, 0x00,
    };
    static const uint8_t from_s8[] IN_FLASH = {
        SSD_BORDER, 1, 0x05, /* follows LUT1: white */
        SSD_RAM_OPTIONS, 2, 0x00, 0x80,
    };
    /* clang-format on */
    return epd_ssd_init(epd, epd_ssd_starts_at_s8(epd) ? from_s8 : from_s0, sizeof from_s0);
}

const struct epd_driver epd_ssd1680_driver = {SSD_DRIVER, .init = init, .refresh = epd_ssd_refresh};

const struct epd_controller epd_ssd1680 = {
    SSD_CONTROLLER,
    .name = "ssd1680",
    .guard = {.opcodes = epd_ssd_safe_opcodes, .opcode_count = SSD_SAFE_OPCODES, .in_flash = true},
    .driver = &epd_ssd1680_driver,
    .capabilities = SSD168X_CAN,
    .sources = 176,
    .gates = 296,
    .waveform_bytes = 153,
};
