/* What is done to an identified panel: planes, refreshes, options and reads. */
#include "core.h"
#include "flash.h"

uint8_t epd_pixels_per_byte(const struct epd_panel *panel)
{
    return panel->colours == 4 ? 4 : 8;
}

uint16_t epd_padded_width(const struct epd_panel *panel)
{
    uint16_t spare = epd_pixels_per_byte(panel) - 1U;
    return (panel->width + spare) & ~spare;
}

uint32_t epd_window_bytes(const struct epd *epd, const struct epd_window *window)
{
    const struct epd_panel *panel = epd->panel;
    if (!panel) {
        return 0;
    }
    struct epd_window area = window ? *window : epd_whole_window(panel);
    uint8_t per_byte = epd_pixels_per_byte(panel);
    if (area.x % per_byte || area.width % per_byte ||
        (uint32_t)area.x + area.width > panel->width ||
        (uint32_t)area.y + area.height > panel->height) {
        return 0;
    }
    return (uint32_t)(area.width / per_byte) * area.height;
}

static enum epd_error check_plane(struct epd *epd, enum epd_plane plane,
                                  const struct epd_window *window, uint32_t capabilities)
{
    if (plane == EPD_PLANE_RED) {
        capabilities |= EPD_CAN_RED_PLANE;
    } else if (plane == EPD_PLANE_PREVIOUS) {
        capabilities |= EPD_CAN_PREVIOUS_PLANE;
    } else if (plane != EPD_PLANE_IMAGE) {
        return EPD_ERROR_ARGUMENT;
    }
    uint32_t size = epd_window_bytes(epd, window);
    if (size > 0 && size < epd_window_bytes(epd, NULL)) {
        capabilities |= EPD_CAN_WINDOW;
    }
    enum epd_error error = epd_check(epd, capabilities, 0);
    return !error && size == 0 ? EPD_ERROR_ARGUMENT : error;
}

enum epd_error epd_begin_plane(struct epd *epd, enum epd_plane plane,
                               const struct epd_window *window)
{
    enum epd_error error = check_plane(epd, plane, window, 0);
    if (error || !epd->panel->driver->begin_plane) {
        return error ? error : EPD_ERROR_UNSUPPORTED;
    }
    epd->state.window = window ? *window : epd_whole_window(epd->panel);
    epd->state.invert = 0;
    error = epd->panel->driver->begin_plane(epd, plane);
    if (!error) {
        epd->state.bytes_left = epd_window_bytes(epd, window);
        epd_bus_begin_pixels(&epd->bus, epd->state.invert);
    }
    return error;
}

enum epd_error epd_begin_waveform(struct epd *epd, uint8_t table, uint16_t count)
{
    enum epd_error error = epd_check(epd, EPD_CAN_WAVEFORM, 0);
    if (error || !epd->panel->driver->begin_waveform) {
        return error ? error : EPD_ERROR_UNSUPPORTED;
    }
    if (table >= epd->panel->controller->waveform_tables || count == 0) {
        return EPD_ERROR_ARGUMENT;
    }
    error = epd->panel->driver->begin_waveform(epd, table, count);
    if (!error) {
        epd->state.bytes_left = count;
        epd->state.tables |= 1U << table;
    }
    return error;
}

static enum epd_error stream(struct epd *epd, const uint8_t *bytes, bool repeat, uint32_t count)
{
    uint32_t left = epd->state.bytes_left;
    if (left == 0) {
        enum epd_error error = epd_check(epd, 0, 0);
        if (error || count == 0) {
            return error;
        }
    }
    if (count > left) {
        return EPD_ERROR_OVERFLOW;
    }
    const struct epd_driver *driver = epd->panel->driver;
    enum epd_error error = driver->write ? driver->write(epd, bytes, !repeat, count)
                           : repeat      ? epd_bus_fill(&epd->bus, *bytes, count)
                                         : epd_bus_data(&epd->bus, bytes, count);
    if (!error) {
        epd->state.bytes_left = left - count;
    }
    return error;
}

enum epd_error epd_write(struct epd *epd, const uint8_t *bytes, size_t count)
{
    return count > 0 && !bytes ? EPD_ERROR_ARGUMENT : stream(epd, bytes, false, count);
}

enum epd_error epd_fill(struct epd *epd, uint8_t byte, uint32_t count)
{
    return stream(epd, &byte, true, count);
}

enum epd_error epd_refresh(struct epd *epd, enum epd_refresh kind)
{
    if ((unsigned)kind > EPD_REFRESH_REPEAT) {
        return EPD_ERROR_ARGUMENT;
    }
    uint32_t needs = kind == EPD_REFRESH_PARTIAL  ? EPD_CAN_PARTIAL_REFRESH
                     : kind == EPD_REFRESH_AUTO   ? EPD_CAN_AUTO_REFRESH
                     : kind == EPD_REFRESH_REPEAT ? EPD_REFRESH_BLOCKS
                                                  : 0;
    enum epd_error error = epd_check(epd, needs, 0);
    if (error || !epd->panel->driver->refresh) {
        return error ? error : EPD_ERROR_UNSUPPORTED;
    }
    uint8_t all_tables = (1U << epd->panel->controller->waveform_tables) - 1;
    if (epd->state.tables && epd->state.tables != all_tables) {
        return EPD_ERROR_INCOMPLETE;
    }
    error = epd->panel->driver->refresh(epd, kind);
    bool is_over = (epd->panel->capabilities & EPD_REFRESH_BLOCKS) && kind != EPD_REFRESH_REPEAT;
    return error || is_over ? error : epd_await_answer(epd);
}

enum epd_error epd_wait_idle(struct epd *epd, uint32_t timeout_ms)
{
    if (!epd->panel) {
        return EPD_ERROR_NO_PANEL;
    }
    if (epd->state.asleep) {
        /* An outside driver may end each refresh so. */
        return epd_has_own_driver(epd) ? EPD_OK : EPD_ERROR_ASLEEP;
    }
    return epd_await_idle(epd, timeout_ms);
}

enum epd_error epd_set_option(struct epd *epd, enum epd_option option, int16_t value)
{
    int16_t least = option == EPD_OPTION_TEMPERATURE ? -128 : 0;
    int16_t most = option == EPD_OPTION_ENTRY_MODE ? 7 : least + 255;
    if ((unsigned)option >= EPD_OPTION_COUNT || value < least || value > most) {
        return EPD_ERROR_ARGUMENT;
    }
    enum epd_error error = epd_check(epd, EPD_CAN_SET(option), 0);
    if (error || !epd->panel->driver->set_option) {
        return error ? error : EPD_ERROR_UNSUPPORTED;
    }
    return epd->panel->driver->set_option(epd, option, value);
}

enum epd_error epd_read(struct epd *epd, enum epd_register reg,
                        uint8_t bytes[EPD_MAX_REGISTER_BYTES], uint8_t *count)
{
    static const uint8_t sizes[EPD_REGISTER_COUNT] IN_FLASH = {
        [EPD_REGISTER_STATUS] = 1,   [EPD_REGISTER_OPTIONS] = 11,    [EPD_REGISTER_USER_ID] = 10,
        [EPD_REGISTER_REVISION] = 3, [EPD_REGISTER_TEMPERATURE] = 2, [EPD_REGISTER_LOW_POWER] = 1,
        [EPD_REGISTER_VCOM] = 1,     [EPD_REGISTER_DATA_FLAG] = 1,
    };
    *count = 0;
    if ((unsigned)reg >= EPD_REGISTER_COUNT) {
        return EPD_ERROR_ARGUMENT;
    }
    bool needs_booster = reg == EPD_REGISTER_TEMPERATURE || reg == EPD_REGISTER_LOW_POWER;
    uint8_t even = needs_booster ? 0 : EPD_EVEN_UNREADY;
    if (reg == EPD_REGISTER_STATUS && epd->panel && epd->panel->controller->status_while_busy) {
        even |= EPD_EVEN_BUSY;
    }
    if (reg == EPD_REGISTER_DATA_FLAG && (epd_capabilities(epd) & EPD_CAN_READ(reg))) {
        epd->state.bytes_left = 0;
    }
    enum epd_error error = epd_check(epd, EPD_CAN_READ(reg), even);
    if (error || !epd->panel->driver->read) {
        return error ? error : EPD_ERROR_UNSUPPORTED;
    }
    uint8_t size = FLASH_BYTE(&sizes[reg]);
    error = epd->panel->driver->read(epd, reg, bytes, size);
    *count = error ? 0 : size;
    return error;
}

enum epd_error epd_read_ram(struct epd *epd, enum epd_plane plane, const struct epd_window *window,
                            uint8_t *bytes, size_t count)
{
    enum epd_error error = check_plane(epd, plane, window, EPD_CAN_READ_RAM);
    if (error || !epd->panel->driver->read_ram) {
        return error ? error : EPD_ERROR_UNSUPPORTED;
    }
    if (!bytes || count != epd_window_bytes(epd, window)) {
        return EPD_ERROR_ARGUMENT;
    }
    struct epd_window area = window ? *window : epd_whole_window(epd->panel);
    return epd->panel->driver->read_ram(epd, plane, &area, bytes, count);
}

enum epd_error epd_command(struct epd *epd, uint8_t opcode, const uint8_t *data, size_t count)
{
    enum epd_error error = epd_check(epd, 0, EPD_EVEN_UNREADY);
    if (!error) {
        error =
            epd->state.asleep ? EPD_ERROR_ASLEEP : epd_bus_command(&epd->bus, opcode, data, count);
    }
    if (!error) {
        epd->state.working = true;
        epd->panel->controller->observe(epd, opcode, data, count);
        epd_delay_ms(epd, EPD_SETTLE_MS);
    }
    return error;
}

enum epd_error epd_query(struct epd *epd, const uint8_t *opcode, uint8_t skip, uint8_t *bytes,
                         size_t count)
{
    enum epd_error error = epd_check(epd, 0, EPD_EVEN_UNREADY);
    if (error || epd->state.asleep) {
        return error ? error : EPD_ERROR_ASLEEP;
    }
    if (!opcode) {
        return epd_bus_receive(&epd->bus, bytes, count);
    }
    /* The opcode may be no read, and then takes the floating line for its parameters. */
    error = epd_bus_query(&epd->bus, *opcode, skip, bytes, count);
    if (!error) {
        epd->state.working = true;
        epd->panel->controller->observe(epd, *opcode, bytes, count);
    }
    return error;
}
