/* SSD1677. */
#include "ssd.h"

static enum epd_error init(struct epd *epd)
{
    /* clang-format off */
    static const uint8_t script[] IN_FLASH = {
        SSD_SOFT_START, 5, 0xAE, 0xC7, 0xC3, 0xC0, 0x80, /* level 2 (SSD1677 datasheet, 7) */
        SSD_BORDER, 1, 0x01, /* follows LUT1: white */
    };
    /* clang-format on */
    return epd_ssd_init(epd, script, sizeof script);
}

const struct epd_driver epd_ssd1677_driver = {SSD_DRIVER, .init = init, .refresh = epd_ssd_refresh};

const struct epd_controller epd_ssd1677 = {
    SSD_CONTROLLER,
    .name = "ssd1677",
    .guard = {.opcodes = epd_ssd_safe_opcodes,
              .opcode_count = SSD_SAFE_OPCODES - 1,
              .in_flash = true},
    .driver = &epd_ssd1677_driver,
    .capabilities = SSD_CAN | EPD_TWO_PLANES,
    .sources = 960,
    .gates = 680,
    .waveform_bytes = 105,
};
