/* SSD1681. */
#include "ssd.h"

static enum epd_error init(struct epd *epd)
{
    /* The border follows LUT1: white. */
    static const uint8_t script[] IN_FLASH = {SSD_BORDER, 1, 0x05};
    return epd_ssd_init(epd, script, sizeof script);
}

static const struct epd_driver driver = {SSD_DRIVER, .init = init, .refresh = epd_ssd_refresh};

const struct epd_controller epd_ssd1681 = {
    SSD_CONTROLLER,
    .name = "ssd1681",
    .guard = {.opcodes = epd_ssd_safe_opcodes,
              .opcode_count = SSD_SAFE_OPCODES,
              .opcodes_in_flash = true},
    .driver = &driver,
    .capabilities = SSD168X_CAN,
    .sources = 200,
    .gates = 200,
    .waveform_bytes = 153,
};
