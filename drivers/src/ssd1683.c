/* SSD1683. */
#include "ssd.h"

static enum epd_error init(struct epd *epd)
{
    /* The border follows LUT1: white. */
    static const uint8_t script[] IN_FLASH = {SSD_BORDER, 1, 0x01};
    return epd_ssd_init(epd, script, sizeof script);
}

/* A full refresh runs in its three-colour mode, which would take the previous picture for red. */
static enum epd_error refresh(struct epd *epd, enum epd_refresh kind)
{
    enum { RED_READ_AS_0 = 0x40 };
    bool hides_previous = epd->panel->colours == 2 && kind != EPD_REFRESH_PARTIAL;
    uint8_t options[2] = {hides_previous ? RED_READ_AS_0 : 0x00, 0x00};
    enum epd_error error = epd_bus_command(&epd->bus, SSD_RAM_OPTIONS, options, sizeof options);
    return error ? error : epd_ssd_refresh(epd, kind);
}

static const struct epd_driver driver = {SSD_DRIVER, .init = init, .refresh = refresh};

const struct epd_controller epd_ssd1683 = {
    SSD_CONTROLLER,
    .name = "ssd1683",
    .guard = {.opcodes = epd_ssd_safe_opcodes + 1,
              .opcode_count = SSD_SAFE_OPCODES - 1,
              .in_flash = true},
    .driver = &driver,
    .capabilities = SSD168X_CAN,
    .sources = 400,
    .gates = 300,
    .waveform_bytes = 227,
};
