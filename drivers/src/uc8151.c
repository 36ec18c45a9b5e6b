/* UC8151 (IL0373), set up for the Waveshare 2.13inch e-Paper (B). Commands are from section 6 of
 * that panel's specification. */
#include "uc.h"

enum { WINDOW = 0x90, PARTIAL_IN = 0x91, PARTIAL_OUT = 0x92 };

/* Waveform from OTP, three colours, scan up, shift right, booster allowed, no reset. */
#define PANEL_SETTING 0x8F
#define SCAN_ALL_GATES 0x01

/* Left out: A0 and A1, which program the OTP, and A2, which sets programming up on a JD79661. */
static const uint8_t safe_opcodes[] = {
    UC_SAFE_OPCODES, UC_TWO_PLANE_OPCODES, 0x90, 0x91, 0x92, 0xE3};

/* This pair programs the MTP of a JD79661. */
static const uint8_t risky_opcodes[] = {WINDOW, PARTIAL_IN};

static void observe(struct epd *epd, uint8_t opcode, const uint8_t *data, size_t count)
{
    if (opcode == PARTIAL_IN || opcode == PARTIAL_OUT) {
        epd->state.windowed = opcode == PARTIAL_IN;
    }
    epd_uc_observe(epd, opcode, data, count);
}

/* The status says when both planes are full (specification, 6, command 27), here of a frame of 8 x
 * 4 pixels. A JD79661 has no such bit, and an IL91874 takes these three bytes for another size. */
static enum epd_error check_id(struct epd *epd, struct epd_identity *identity)
{
    const uint8_t white[4] = {0xFF, 0xFF, 0xFF, 0xFF};
    uint8_t status = 0;
    enum epd_error error = epd_uc_check_id(epd, identity);
    if (!error) {
        error = epd_uc_set_resolution(epd, 8, sizeof white);
    }
    if (!error) {
        error = epd_bus_command(&epd->bus, UC_WRITE_FIRST, white, sizeof white);
    }
    if (!error) {
        error = epd_bus_command(&epd->bus, UC_WRITE_SECOND, white, sizeof white);
    }
    if (!error) {
        error = epd_bus_query(&epd->bus, UC_READ_STATUS, 0, &status, 1);
    }
    return !error && !(status & UC_STATUS_FRAME_RECEIVED) ? EPD_ERROR_WRONG_ID : error;
}

const struct epd_controller epd_uc8151 = {
    .name = "uc8151",
    .guard = {.opcodes = safe_opcodes,
              .opcode_count = sizeof safe_opcodes,
              .risky_opcodes = risky_opcodes,
              .risky_count = sizeof risky_opcodes},
    .check_id = check_id,
    .check_busy = epd_uc_check_busy,
    .observe = observe,
    .needs_confirmation = EPD_CAN_WINDOW | EPD_CAN_PARTIAL_REFRESH,
    .waveform_tables = 5,
    .status_while_busy = true,
    .answers_at_cs = true,
};

static enum epd_error leave_window(struct epd *epd)
{
    if (!epd->state.windowed) {
        return EPD_OK;
    }
    epd->state.windowed = false;
    return epd_bus_command(&epd->bus, PARTIAL_OUT, NULL, 0);
}

static enum epd_error use_window(struct epd *epd)
{
    if (epd_window_is_whole(epd)) {
        return leave_window(epd);
    }
    const struct epd_window *window = &epd->state.window;
    uint16_t rows[2] = {window->y, window->y + window->height - 1};
    uint8_t bytes[7] = {window->x, window->x + window->width - 1, [6] = SCAN_ALL_GATES};
    epd_uc_pack(&bytes[2], rows, 2);
    enum epd_error error = EPD_OK;
    if (!epd->state.windowed) {
        error = epd_bus_command(&epd->bus, PARTIAL_IN, NULL, 0);
        epd->state.windowed = !error;
    }
    return error ? error : epd_bus_command(&epd->bus, WINDOW, bytes, sizeof bytes);
}

static enum epd_error init(struct epd *epd)
{
    /* clang-format off */
    static const uint8_t script[] = {
        UC_SOFT_START, 3, 0x17, 0x17, 0x17, /* the defaults */
        UC_PANEL_SETTING, 1, PANEL_SETTING,
        UC_DATA_INTERVAL, 1, 0x77, /* white border; 1 is white, and 0 is red */
    };
    /* clang-format on */
    enum epd_error error = leave_window(epd);
    return error ? error : epd_uc_init(epd, script, sizeof script);
}

static enum epd_error begin_plane(struct epd *epd, enum epd_plane plane)
{
    bool red = plane == EPD_PLANE_RED;
    epd->state.invert = red ? 0xFF : 0x00;
    enum epd_error error = use_window(epd);
    return error ? error
                 : epd_bus_command(&epd->bus, red ? UC_WRITE_SECOND : UC_WRITE_FIRST, NULL, 0);
}

static enum epd_error begin_waveform(struct epd *epd, uint8_t table, uint16_t count)
{
    return epd_uc_begin_table(epd, PANEL_SETTING, table, count);
}

static enum epd_error refresh(struct epd *epd, enum epd_refresh kind)
{
    enum epd_error error = epd_uc_power(epd, true);
    if (!error) {
        error = kind == EPD_REFRESH_PARTIAL ? use_window(epd) : leave_window(epd);
    }
    return error ? error : epd_bus_command(&epd->bus, UC_REFRESH, NULL, 0);
}

static enum epd_error deep_sleep(struct epd *epd, enum epd_sleep mode)
{
    enum epd_error error = leave_window(epd);
    return error ? error : epd_uc_sleep(epd, mode);
}

const struct epd_driver epd_uc8151_driver = {
    .init = init,
    .begin_plane = begin_plane,
    .begin_waveform = begin_waveform,
    .refresh = refresh,
    .power = epd_uc_power,
    .sleep = deep_sleep,
    .read = epd_uc_read,
};
