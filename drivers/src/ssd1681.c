/* SSD1681: an SSD1680 with a square RAM, which its driver serves as it is. */
#include "ssd.h"

const struct epd_controller epd_ssd1681 = {
    SSD_CONTROLLER,
    .name = "ssd1681",
    .guard = {.opcodes = epd_ssd_safe_opcodes, .opcode_count = SSD_SAFE_OPCODES, .in_flash = true},
    .driver = &epd_ssd1680_driver,
    .capabilities = SSD168X_CAN,
    .sources = 200,
    .gates = 200,
    .waveform_bytes = 153,
};
