#include "uc_windowed.h"

enum { WINDOW = 0x90, PARTIAL_IN = 0x91, PARTIAL_OUT = 0x92 };

#define SCAN_ALL_GATES 0x01

void epd_uc_observe_window(struct epd *epd, uint8_t opcode, const uint8_t *data, size_t count)
{
    if (opcode == PARTIAL_IN || opcode == PARTIAL_OUT) {
        epd->state.windowed = opcode == PARTIAL_IN;
    }
    epd_uc_observe(epd, opcode, data, count);
}

/* The status says when both planes are full (2.13inch e-Paper (B) specification, 6, command 27),
 * here of a frame of 8 x 4 pixels. A JD79661 has no such bit, and a controller whose resolution has
 * more bytes or fewer takes these for another size. */
enum epd_error epd_uc_check_frame(struct epd *epd, struct epd_identity *identity)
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

enum epd_error epd_uc_leave_window(struct epd *epd)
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
        return epd_uc_leave_window(epd);
    }
    const struct epd_window *window = &epd->state.window;
    uint16_t ends[4] = {window->x, window->x + window->width - 1, window->y,
                        window->y + window->height - 1};
    uint8_t bytes[9] = {[8] = SCAN_ALL_GATES};
    epd_uc_pack(bytes, ends, 4);
    /* The UC8151 has no high bytes for X. */
    uint8_t skip = epd->panel->controller == &epd_uc8151 ? 2 : 0;
    if (skip) {
        bytes[2] = bytes[1];
    }
    enum epd_error error = EPD_OK;
    if (!epd->state.windowed) {
        error = epd_bus_command(&epd->bus, PARTIAL_IN, NULL, 0);
        epd->state.windowed = !error;
    }
    return error ? error : epd_bus_command(&epd->bus, WINDOW, bytes + skip, sizeof bytes - skip);
}

enum epd_error epd_uc_begin_windowed_plane(struct epd *epd, enum epd_plane plane)
{
    uint8_t opcode = epd_uc_open_plane(epd, plane) ? UC_WRITE_SECOND : UC_WRITE_FIRST;
    enum epd_error error = use_window(epd);
    return error ? error : epd_bus_command(&epd->bus, opcode, NULL, 0);
}

enum epd_error epd_uc_refresh_window(struct epd *epd, enum epd_refresh kind)
{
    enum epd_error error = epd_uc_power(epd, true);
    if (!error) {
        error = kind == EPD_REFRESH_PARTIAL ? use_window(epd) : epd_uc_leave_window(epd);
    }
    return error ? error : epd_bus_command(&epd->bus, UC_REFRESH, NULL, 0);
}

enum epd_error epd_uc_leave_window_and_sleep(struct epd *epd, enum epd_sleep mode)
{
    enum epd_error error = epd_uc_leave_window(epd);
    return error ? error : epd_uc_sleep(epd, mode);
}
