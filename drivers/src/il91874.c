/* IL91874 (EK79652), set up for the GDEW027W3 with the waveform in its OTP. Commands are from
 * section 8 of the IL91874 datasheet. */
#include "uc.h"

enum { WINDOW_OLD = 0x14, WINDOW_NEW = 0x15, WINDOW_REFRESH = 0x16, VENDOR = 0xF8 };

/* GxEPD2 reports a controller fault above this, so a taller window gets a whole refresh. */
#define MOST_WINDOW_ROWS 256

/* Left out: A0 and A1, which program the OTP. */
static const uint8_t safe_opcodes[] IN_FLASH = {
    UC_SAFE_OPCODES, UC_TWO_PLANE_OPCODES, 0x14, 0x15, 0x16, 0x62};

/* No datasheet has F8. These are the values that Waveshare's and Adafruit's drivers send. */
static const struct epd_vendor_value vendor_values[] IN_FLASH = {
    {VENDOR, 2, {0x60, 0xA5}}, {VENDOR, 2, {0x73, 0x23}}, {VENDOR, 2, {0x73, 0x41}},
    {VENDOR, 2, {0x7C, 0x00}}, {VENDOR, 2, {0x89, 0xA5}}, {VENDOR, 2, {0x90, 0x00}},
    {VENDOR, 2, {0x93, 0x2A}}, {VENDOR, 2, {0xA0, 0xA5}}, {VENDOR, 2, {0xA1, 0x00}},
};

const struct epd_controller epd_il91874 = {
    .name = "il91874",
    .guard = {.opcodes = safe_opcodes,
              .opcode_count = sizeof safe_opcodes,
              .risky_opcodes = epd_uc_risky_opcodes,
              .risky_count = sizeof epd_uc_risky_opcodes,
              .vendor_values = vendor_values,
              .vendor_count = sizeof vendor_values / sizeof vendor_values[0],
              .in_flash = true},
    .check_id = epd_uc_check_id,
    .check_busy = epd_uc_check_busy,
    .observe = epd_uc_observe,
    .waveform_tables = 5,
    /* The datasheet allows bursts, but they have garbled pictures in the field. */
    .cs_per_word = true,
    .status_while_busy = true,
    .answers_at_cs = true,
    .driver = &epd_il91874_driver,
    .capabilities = UC_CAN | EPD_CAN_RED_PLANE | EPD_CAN_PREVIOUS_PLANE,
    .sources = 320,
    .gates = 300,
    .start_opcode = 0x62,
};

static enum epd_error init(struct epd *epd)
{
    /* The F8 values are those that go with the OTP waveform in Adafruit's driver. */
    /* clang-format off */
    static const uint8_t script[] IN_FLASH = {
        UC_SOFT_START, 3, 0x07, 0x07, 0x17, /* as in all public drivers */
        VENDOR, 2, 0x60, 0xA5,
        VENDOR, 2, 0x73, 0x23,
        VENDOR, 2, 0x7C, 0x00,
        WINDOW_REFRESH, 1, 0x00, /* one byte only: unchanged pixels are driven too */
    };
    /* clang-format on */
    /* A white border; 1 is white, and 0 is red. */
    uint8_t interval = epd->panel->colours == 3 ? 0x77 : 0x97;
    return epd_uc_init(epd, script, sizeof script, &interval, 1);
}

static enum epd_error send_window(struct epd *epd, uint8_t opcode)
{
    const struct epd_window *window = &epd->state.window;
    uint16_t numbers[4] = {window->x, window->y, window->width, window->height};
    uint8_t bytes[8];
    epd_uc_pack(bytes, numbers, 4);
    return epd_bus_command(&epd->bus, opcode, bytes, sizeof bytes);
}

static enum epd_error begin_plane(struct epd *epd, enum epd_plane plane)
{
    bool old = !epd_uc_open_plane(epd, plane);
    if (epd_window_is_whole(epd)) {
        return epd_bus_command(&epd->bus, old ? UC_WRITE_FIRST : UC_WRITE_SECOND, NULL, 0);
    }
    return send_window(epd, old ? WINDOW_OLD : WINDOW_NEW);
}

static enum epd_error refresh(struct epd *epd, enum epd_refresh kind)
{
    enum epd_error error = epd_uc_power(epd, true);
    if (error) {
        return error;
    }
    bool as_window = kind == EPD_REFRESH_PARTIAL && epd->state.window.height <= MOST_WINDOW_ROWS;
    return as_window ? send_window(epd, WINDOW_REFRESH)
                     : epd_bus_command(&epd->bus, UC_REFRESH, NULL, 0);
}

const struct epd_driver epd_il91874_driver = {
    .init = init,
    .begin_plane = begin_plane,
    .begin_waveform = epd_uc_begin_table,
    .refresh = refresh,
    .power = epd_uc_power,
    .sleep = epd_uc_sleep,
    .read = epd_uc_read,
};
