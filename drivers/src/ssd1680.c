/* SSD1680, set up for the Waveshare 2.66inch e-Paper (B). */
#include "ssd.h"

#define WAVEFORM_BYTES 153

const struct epd_controller epd_ssd1680 = {
    .name = "ssd1680",
    .guard = {.opcodes = epd_ssd_safe_opcodes, .opcode_count = SSD_SAFE_OPCODES + 1},
    .check_id = epd_ssd_check_id,
    .check_busy = epd_ssd_soft_reset,
    .observe = epd_ssd_observe,
    .waveform_tables = 1,
    .busy_high = true,
    .status_while_busy = true,
};

static enum epd_error init(struct epd *epd)
{
    /* clang-format off */
    static const uint8_t script[] = {
        SSD_BORDER, 1, 0x05, /* follows LUT1: white */
        SSD_RAM_OPTIONS, 2, 0x00, 0x80, /* the glass starts at source 8, which so becomes X = 0 */
    };
    /* clang-format on */
    return epd_ssd_init(epd, script, sizeof script);
}

static enum epd_error begin_waveform(struct epd *epd, uint8_t table, uint16_t count)
{
    (void)table;
    return count == WAVEFORM_BYTES ? epd_bus_command(&epd->bus, SSD_WAVEFORM, NULL, 0)
                                   : EPD_ERROR_ARGUMENT;
}

static enum epd_error deep_sleep(struct epd *epd, enum epd_sleep mode)
{
    return epd_send_byte(epd, SSD_DEEP_SLEEP, mode == EPD_SLEEP_DEEPEST ? 0x03 : 0x01);
}

const struct epd_driver epd_ssd1680_driver = {
    .init = init,
    .begin_plane = epd_ssd_begin_plane,
    .begin_waveform = begin_waveform,
    .refresh = epd_ssd_refresh,
    .power = epd_ssd_power,
    .sleep = deep_sleep,
    .set_option = epd_ssd_set_option,
    .read = epd_ssd_read,
    .read_ram = epd_ssd_read_ram,
};
