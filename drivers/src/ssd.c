#include "ssd.h"

const uint8_t epd_ssd_safe_opcodes[] IN_FLASH = {
    0x2B, 0x01, 0x03, 0x04, 0x0A, 0x0C, 0x10, 0x11, 0x12, 0x14, 0x15, 0x18, 0x1A, 0x1B,
    0x1C, 0x20, 0x21, 0x22, 0x24, 0x26, 0x27, 0x28, 0x29, 0x2C, 0x2D, 0x2E, 0x2F, 0x31,
    0x32, 0x34, 0x35, 0x37, 0x3C, 0x41, 0x44, 0x45, 0x46, 0x47, 0x4E, 0x4F, 0x7F, 0x3F};

/* Bits of the entry mode. */
enum { X_UP = 0x01, Y_UP = 0x02, Y_FIRST = 0x04 };

/* The status: the chip ID is 01 on all, and bits 7, 6 and 3 are always 0. */
enum { STATUS_FIXED_BITS = 0xCB, STATUS_ID = 0x01 };

enum { INTERNAL_SENSOR = 0x80, EVEN_GATES_FIRST = 0x02 };

/* A window's two ends in the direction of counting, and the counter at its start. */
static enum epd_error set_axis(struct epd *epd, uint8_t window_opcode, uint8_t counter_opcode,
                               uint16_t low, uint16_t high, bool up, uint8_t size)
{
    uint16_t start = up ? low : high;
    uint16_t end = up ? high : low;
    uint8_t bytes[4] = {start & 0xFF, start >> 8, end & 0xFF, end >> 8};
    if (size == 1) {
        bytes[1] = bytes[2];
    }
    enum epd_error error = epd_bus_command(&epd->bus, window_opcode, bytes, 2U * size);
    return error ? error : epd_bus_command(&epd->bus, counter_opcode, bytes, size);
}

/* That leaves S8 to S167 (SSD1680 datasheet, command 21). Our own panel has no `glass`. */
bool epd_ssd_starts_at_s8(const struct epd *epd)
{
    const struct epd_panel *panel = epd->panel;
    uint16_t first = epd_first_source(epd);
    return panel->controller == &epd_ssd1680 &&
           (!panel->glass || (first >= 8 && first + panel->width <= 168));
}

/* From the order of a plane's bytes to the controller's entry mode, and back. */
static uint8_t as_wired(const struct epd *epd, uint8_t entry_mode)
{
    return epd_glass_is(epd, EPD_GLASS_REVERSED) ? entry_mode ^ Y_UP : entry_mode;
}

/* The SSD1677 counts X in pixels and takes two bytes for it; the others bytes, and one. */
static enum epd_error set_window(struct epd *epd, const struct epd_window *window)
{
    bool in_bytes = epd->panel->controller != &epd_ssd1677;
    uint8_t shift = in_bytes ? 3 : 0;
    uint8_t mode = as_wired(epd, epd->state.entry_mode);
    uint16_t left = window->x + epd_first_source(epd);
    if (epd->panel->glass && epd_ssd_starts_at_s8(epd)) {
        left -= 8;
    }
    uint16_t top = epd_glass_is(epd, EPD_GLASS_REVERSED)
                       ? epd->panel->height - window->y - window->height
                       : window->y;
    enum epd_error error =
        set_axis(epd, SSD_X_WINDOW, SSD_X_COUNTER, left >> shift,
                 (left + window->width - 1) >> shift, mode & X_UP, in_bytes ? 1 : 2);
    return error ? error
                 : set_axis(epd, SSD_Y_WINDOW, SSD_Y_COUNTER, top, top + window->height - 1,
                            mode & Y_UP, 2);
}

static enum epd_error query_ram(struct epd *epd, const struct epd_window *window, uint8_t skip,
                                uint8_t *bytes, size_t count)
{
    enum epd_error error = set_window(epd, window);
    return error ? error : epd_bus_query(&epd->bus, SSD_READ_RAM, skip, bytes, count);
}

/* The window of byte `index`, in the order of the entry mode. */
static struct epd_window cell_of(const struct epd *epd, const struct epd_window *window,
                                 size_t index)
{
    uint8_t mode = epd->state.entry_mode;
    uint16_t columns = window->width / 8;
    uint16_t column = mode & Y_FIRST ? index / window->height : index % columns;
    uint16_t row = mode & Y_FIRST ? index % window->height : index / columns;
    column = mode & X_UP ? column : columns - 1 - column;
    row = mode & Y_UP ? row : window->height - 1 - row;
    return (struct epd_window){window->x + 8 * column, window->y + row, 8, 1};
}

enum epd_error epd_ssd_read_ram(struct epd *epd, enum epd_plane plane,
                                const struct epd_window *window, uint8_t *bytes, size_t count)
{
    enum epd_error error = epd_send_byte(epd, SSD_READ_PLANE, plane != EPD_PLANE_IMAGE);
    if (!error && epd->ram_counter_advances) {
        return query_ram(epd, window, epd->ram_dummy_bytes, bytes, count);
    }
    for (size_t i = 0; !error && i < count; i++) {
        struct epd_window cell = cell_of(epd, window, i);
        error = query_ram(epd, &cell, epd->ram_dummy_bytes, &bytes[i], 1);
    }
    return error;
}

/* The command tables say that a dummy byte comes first and that the counter advances. Section 8.5
 * says that it stays, and Zephyr's driver drops no dummy. So this sees what a known `window` gives.
 */
static enum epd_error learn_ram_read(struct epd *epd, const struct epd_window *window,
                                     const uint8_t written[2])
{
    uint8_t seen[3] = {0};
    enum epd_error error = epd_send_byte(epd, SSD_READ_PLANE, 0);
    if (!error) {
        error = query_ram(epd, window, 0, seen, sizeof seen);
    }
    /* A counter that stays gives the same byte again, so one may be dropped in any case. */
    epd->ram_dummy_bytes = seen[1] == written[0];
    epd->ram_counter_advances = seen[epd->ram_dummy_bytes + 1] == written[1];
    return error;
}

/* Writes down the last column and reads the lower two rows back. On a controller that counts X
 * otherwise, or is too small for the glass, the bytes land along a row or outside the RAM. */
static enum epd_error probe_corner(struct epd *epd, uint8_t found[2])
{
    static const uint8_t marks[3] = {0x3A, 0xC5, 0x69};
    struct epd_window corner = {epd->panel->width - 8, epd->panel->height - 3, 8, 3};
    enum epd_error error = epd_ssd_set_option(epd, EPD_OPTION_ENTRY_MODE, X_UP | Y_UP);
    if (!error) {
        error = set_window(epd, &corner);
    }
    if (!error) {
        error = epd_bus_command(&epd->bus, SSD_WRITE_BLACK, marks, sizeof marks);
    }
    corner.y++;
    corner.height--;
    if (!error) {
        error = learn_ram_read(epd, &corner, &marks[1]);
    }
    if (!error) {
        error = epd_ssd_read_ram(epd, EPD_PLANE_IMAGE, &corner, found, 2);
    }
    return !error && (found[0] != marks[1] || found[1] != marks[2]) ? EPD_ERROR_WRONG_RAM : error;
}

enum epd_error epd_ssd_check_id(struct epd *epd, struct epd_identity *identity)
{
    enum epd_error error = epd_bus_query(&epd->bus, SSD_READ_STATUS, 0, identity->bytes, 1);
    if (error) {
        return error;
    }
    identity->count = 1;
    uint8_t status = identity->bytes[0];
    if (status == 0x00 || status == 0xFF) {
        return EPD_ERROR_SILENT;
    }
    if ((status & STATUS_FIXED_BITS) != STATUS_ID) {
        return EPD_ERROR_WRONG_ID;
    }
    identity->count = 3;
    return probe_corner(epd, &identity->bytes[1]);
}

/* Also the BUSY probe: the other family takes 12 for a refresh, which drives nothing while the
 * booster is off, as it is after a reset. */
enum epd_error epd_ssd_soft_reset(struct epd *epd)
{
    enum epd_error error = epd_bus_command(&epd->bus, SSD_SOFT_RESET, NULL, 0);
    epd_ssd_observe(epd, SSD_SOFT_RESET, NULL, 0);
    return error ? error : epd_await_step(epd);
}

void epd_ssd_observe(struct epd *epd, uint8_t opcode, const uint8_t *data, size_t count)
{
    struct epd_state *state = &epd->state;
    if (opcode == SSD_SOFT_RESET) {
        state->ready = state->powered = state->fixed_temperature = false;
    } else if (count == 0) {
        return;
    } else if (opcode == SSD_DEEP_SLEEP && (data[0] & 0x01)) {
        *state = (struct epd_state){.asleep = true};
    } else if (opcode == SSD_ENTRY_MODE) {
        state->entry_mode = as_wired(epd, data[0] & 0x07);
    } else if (opcode == SSD_SEQUENCE &&
               (data[0] & (SSD_ANALOG_ON | SSD_ANALOG_OFF)) == SSD_ANALOG_ON) {
        /* Only so once the sequence is run, but a needless power-off does no harm. */
        state->powered = true;
    }
}

enum epd_error epd_ssd_init(struct epd *epd, const uint8_t *script, size_t size)
{
    uint16_t last_gate = epd->panel->height - 1;
    uint8_t gates[3] = {last_gate & 0xFF, last_gate >> 8,
                        epd_glass_is(epd, EPD_GLASS_INTERLEAVED) ? EVEN_GATES_FIRST : 0};
    enum epd_error error = epd_ssd_soft_reset(epd);
    if (!error) {
        error = epd_bus_command(&epd->bus, SSD_DRIVER_OUTPUT, gates, sizeof gates);
    }
    if (!error) {
        error = epd_ssd_set_option(epd, EPD_OPTION_ENTRY_MODE, X_UP | Y_UP);
    }
    if (!error) {
        error = epd_send_byte(epd, SSD_SENSOR, INTERNAL_SENSOR);
    }
    if (!error) {
        error = epd_send_flash_script(epd, script, size);
    }
    return error ? error : epd_send_glass_set_up(epd);
}

enum epd_error epd_ssd_begin_waveform(struct epd *epd, uint8_t table, uint16_t count)
{
    (void)table;
    if (count != epd->panel->controller->waveform_bytes) {
        return EPD_ERROR_ARGUMENT;
    }
    return epd_bus_command(&epd->bus, SSD_WAVEFORM, NULL, 0);
}

enum epd_error epd_ssd_sleep(struct epd *epd, enum epd_sleep mode)
{
    /* 03 is the only mode that the SSD1677's command table defines. */
    bool has_two_modes = epd->panel->controller->capabilities & EPD_CAN_DEEPEST_SLEEP;
    return epd_send_byte(epd, SSD_DEEP_SLEEP,
                         has_two_modes && mode == EPD_SLEEP_NORMAL ? 0x01 : 0x03);
}

enum epd_error epd_ssd_begin_plane(struct epd *epd, enum epd_plane plane)
{
    uint8_t opcode = plane == EPD_PLANE_IMAGE ? SSD_WRITE_BLACK : SSD_WRITE_RED;
    enum epd_error error = set_window(epd, &epd->state.window);
    return error ? error : epd_bus_command(&epd->bus, opcode, NULL, 0);
}

static enum epd_error run_sequence(struct epd *epd, uint8_t stages)
{
    enum epd_error error = epd_send_byte(epd, SSD_SEQUENCE, stages);
    return error ? error : epd_bus_command(&epd->bus, SSD_ACTIVATE, NULL, 0);
}

enum epd_error epd_ssd_refresh(struct epd *epd, enum epd_refresh kind)
{
    uint8_t stages = SSD_CLOCK_ON | SSD_ANALOG_ON | SSD_DISPLAY | SSD_ANALOG_OFF | SSD_CLOCK_OFF;
    if (kind == EPD_REFRESH_PARTIAL) {
        stages |= SSD_MODE_2;
    }
    /* Each load would overwrite what the caller has given. */
    if (!epd->state.tables) {
        stages |= epd->state.fixed_temperature ? SSD_LOAD_WAVEFORM
                                               : SSD_LOAD_WAVEFORM | SSD_LOAD_TEMPERATURE;
    }
    epd->state.powered = false;
    return run_sequence(epd, stages);
}

enum epd_error epd_ssd_power(struct epd *epd, bool on)
{
    epd->state.powered = true;
    enum epd_error error =
        run_sequence(epd, SSD_CLOCK_ON | (on ? SSD_ANALOG_ON : SSD_ANALOG_OFF | SSD_CLOCK_OFF));
    if (!error) {
        error = epd_await_step(epd);
    }
    epd->state.powered = on || error;
    return error;
}

enum epd_error epd_ssd_set_option(struct epd *epd, enum epd_option option, int16_t value)
{
    uint8_t bytes[2] = {(uint8_t)value, 0x00};
    if (option == EPD_OPTION_TEMPERATURE) {
        epd->state.fixed_temperature = true;
        /* The SSD1683's register holds whole degrees only. */
        bool has_fraction = epd->panel->controller != &epd_ssd1683;
        return epd_bus_command(&epd->bus, SSD_TEMPERATURE, bytes, has_fraction ? 2 : 1);
    }
    if (option == EPD_OPTION_BORDER) {
        return epd_send_byte(epd, SSD_BORDER, bytes[0]);
    }
    epd->state.entry_mode = bytes[0];
    return epd_send_byte(epd, SSD_ENTRY_MODE, as_wired(epd, bytes[0]));
}

/* The register holds what the last load put there, or the caller's own figure, which stays. The
 * documented sequence loads the waveform too, so it is used unless that is the caller's. */
static enum epd_error read_temperature(struct epd *epd, uint8_t *bytes, uint8_t count)
{
    const struct epd_state *state = &epd->state;
    enum epd_error error = EPD_OK;
    if (!state->fixed_temperature) {
        error = run_sequence(epd, SSD_CLOCK_ON | SSD_LOAD_TEMPERATURE |
                                      (state->tables ? 0 : SSD_LOAD_WAVEFORM) |
                                      (state->powered ? 0 : SSD_CLOCK_OFF));
    }
    if (!error) {
        error = epd_await_quiet(epd);
    }
    return error ? error : epd_bus_query(&epd->bus, SSD_READ_TEMPERATURE, 0, bytes, count);
}

enum epd_error epd_ssd_read(struct epd *epd, enum epd_register reg, uint8_t *bytes, uint8_t count)
{
    switch (reg) {
    case EPD_REGISTER_STATUS:
        return epd_bus_query(&epd->bus, SSD_READ_STATUS, 0, bytes, count);
    case EPD_REGISTER_OPTIONS:
        return epd_bus_query(&epd->bus, SSD_READ_OPTIONS, 0, bytes, count);
    case EPD_REGISTER_USER_ID:
        return epd_bus_query(&epd->bus, SSD_READ_USER_ID, 0, bytes, count);
    case EPD_REGISTER_TEMPERATURE:
        return read_temperature(epd, bytes, count);
    default:
        return EPD_ERROR_UNSUPPORTED;
    }
}
