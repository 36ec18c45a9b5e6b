#include "uc.h"

/* Bits of the panel setting. */
enum {
    RUN = 0x01,
    BOOSTER_ALLOWED = 0x02,
    SHIFT_RIGHT = 0x04,
    SCAN_UP = 0x08,
    BLACK_WHITE = 0x10,
    TABLES_FROM_REGISTERS = 0x20
};

/* Bits of the status. */
enum { STATUS_POWER_OFF = 0x02, STATUS_POWER_ON = 0x04 };

enum { TABLE_BYTES = 42, LONG_VCOM_TABLE_BYTES = 44, UC8179_RED_TABLE_BYTES = 60 };

const uint8_t epd_uc_risky_opcodes[] = {0xA2, 0x90, 0x91};

/* Only the JD79661 has a documented revision: 03 02 01 (E0266A146 specification, 8.2.21). Pervasive
 * Displays' driver also takes 83 02, and ignores the third byte. The others give a byte of their
 * OTP there, so they are known by a fitting status and by not being it. */
enum epd_error epd_uc_check_id(struct epd *epd, struct epd_identity *identity)
{
    uint8_t *id = identity->bytes;
    enum epd_error error = epd_bus_query(&epd->bus, UC_READ_STATUS, 0, id, 1);
    if (!error) {
        error = epd_bus_query(&epd->bus, UC_READ_REVISION, 0, id + 1, 3);
    }
    if (error) {
        return error;
    }
    identity->count = 4;
    bool is_jd79661 = (id[1] & 0x7F) == 0x03 && id[2] == 0x02;
    if (!is_jd79661 && (id[0] == 0x00 || id[0] == 0xFF)) {
        return EPD_ERROR_SILENT;
    }
    if (epd->panel->controller == &epd_jd79661) {
        return is_jd79661 ? EPD_OK : EPD_ERROR_WRONG_ID;
    }
    bool is_off = (id[0] & (STATUS_POWER_OFF | STATUS_POWER_ON)) == STATUS_POWER_OFF;
    return is_off && !is_jd79661 ? EPD_OK : EPD_ERROR_WRONG_ID;
}

/* An SSD controller ignores both: 04 lacks its parameters there, and 02 is no command. */
enum epd_error epd_uc_check_busy(struct epd *epd)
{
    enum epd_error error = epd_uc_power(epd, true);
    return error ? error : epd_uc_power(epd, false);
}

void epd_uc_observe(struct epd *epd, uint8_t opcode, const uint8_t *data, size_t count)
{
    struct epd_state *state = &epd->state;
    if (opcode == UC_POWER_ON || opcode == UC_POWER_OFF) {
        state->powered = opcode == UC_POWER_ON;
    } else if (count == 0) {
        return;
    } else if (opcode == UC_DEEP_SLEEP && data[0] == UC_CHECK_CODE) {
        *state = (struct epd_state){.asleep = true};
    } else if (opcode == UC_PANEL_SETTING && !(data[0] & RUN)) {
        state->ready = state->powered = state->windowed = false;
    } else if (opcode == UC_PANEL_SETTING && !(data[0] & BOOSTER_ALLOWED)) {
        state->powered = false;
    }
}

enum epd_error epd_uc_power(struct epd *epd, bool on)
{
    if (epd->state.powered == on) {
        return EPD_OK;
    }
    /* The JD79661's power-off takes a parameter: no discharge. */
    uint8_t parameter = 0x00;
    bool has_parameter = !on && epd->panel->controller == &epd_jd79661;
    enum epd_error error =
        epd_bus_command(&epd->bus, on ? UC_POWER_ON : UC_POWER_OFF, &parameter, has_parameter);
    if (!error) {
        error = epd_await_step(epd);
    }
    /* A booster in doubt counts as on, so that it is not left so. */
    epd->state.powered = on || error;
    return error;
}

enum epd_error epd_uc_sleep(struct epd *epd, enum epd_sleep mode)
{
    (void)mode;
    return epd_send_byte(epd, UC_DEEP_SLEEP, UC_CHECK_CODE);
}

static enum epd_error measure(struct epd *epd, uint8_t opcode, uint8_t *bytes, uint8_t count)
{
    enum epd_error error = epd_uc_power(epd, true);
    if (!error) {
        error = epd_bus_command(&epd->bus, opcode, NULL, 0);
    }
    if (!error) {
        error = epd_await_quiet(epd);
    }
    return error ? error : epd_bus_receive(&epd->bus, bytes, count);
}

/* The JD79661 has it only behind its data stop command (E0266A146 specification, 8.2.9). */
static enum epd_error read_data_flag(struct epd *epd, uint8_t *flag)
{
    enum { DATA_STOP = 0x11, STOP_FRAME_RECEIVED = 0x80 };
    bool is_in_status = epd->panel->controller != &epd_jd79661;
    enum epd_error error = epd_uc_power(epd, false);
    if (!error) {
        error = epd_bus_query(&epd->bus, is_in_status ? UC_READ_STATUS : DATA_STOP, 0, flag, 1);
    }
    *flag = !error && (*flag & (is_in_status ? UC_STATUS_FRAME_RECEIVED : STOP_FRAME_RECEIVED));
    return error;
}

enum epd_error epd_uc_read(struct epd *epd, enum epd_register reg, uint8_t *bytes, uint8_t count)
{
    switch (reg) {
    case EPD_REGISTER_STATUS:
        return epd_bus_query(&epd->bus, UC_READ_STATUS, 0, bytes, count);
    case EPD_REGISTER_REVISION:
        return epd_bus_query(&epd->bus, UC_READ_REVISION, 0, bytes, count);
    case EPD_REGISTER_VCOM:
        return epd_bus_query(&epd->bus, UC_READ_VCOM, 0, bytes, count);
    case EPD_REGISTER_DATA_FLAG:
        return read_data_flag(epd, bytes);
    case EPD_REGISTER_TEMPERATURE:
        return measure(epd, UC_READ_TEMPERATURE, bytes, count);
    case EPD_REGISTER_LOW_POWER:
        return measure(epd, UC_READ_LOW_POWER, bytes, count);
    default:
        return EPD_ERROR_UNSUPPORTED;
    }
}

void epd_uc_pack(uint8_t *bytes, const uint16_t *numbers, uint8_t count)
{
    for (; count > 0; count--, numbers++) {
        *bytes++ = *numbers >> 8;
        *bytes++ = *numbers & 0xFF;
    }
}

enum epd_error epd_uc_set_resolution(struct epd *epd, uint16_t width, uint16_t height)
{
    uint16_t sides[2] = {width, height};
    uint8_t resolution[4];
    epd_uc_pack(resolution, sides, 2);
    /* The UC8151 has no high byte for the width. */
    uint8_t skip = epd->panel->controller == &epd_uc8151;
    return epd_bus_command(&epd->bus, UC_RESOLUTION, resolution + skip, sizeof resolution - skip);
}

uint8_t epd_uc_setting(const struct epd *epd)
{
    /* The UC8151's base of 128 x 296, which the resolution then overrides. */
    uint8_t base = epd->panel->controller == &epd_uc8151 ? 0x80 : 0x00;
    return base | (epd->panel->colours == 2 ? BLACK_WHITE : 0) |
           (epd_glass_is(epd, EPD_GLASS_REVERSED) ? 0 : SCAN_UP) | SHIFT_RIGHT | BOOSTER_ALLOWED |
           RUN;
}

enum epd_error epd_uc_set_glass(struct epd *epd)
{
    uint16_t first_source = epd_first_source(epd);
    uint8_t start[4] = {first_source >> 8, first_source & 0xFF, 0, 0};
    enum epd_error error = epd_uc_set_resolution(epd, epd->panel->width, epd->panel->height);
    if (!error && first_source > 0) {
        error =
            epd_bus_command(&epd->bus, epd->panel->controller->start_opcode, start, sizeof start);
    }
    return error ? error : epd_send_glass_set_up(epd);
}

enum epd_error epd_uc_init(struct epd *epd, const uint8_t *script, size_t size,
                           const uint8_t *interval, uint8_t count)
{
    enum epd_error error = epd_send_flash_script(epd, script, size);
    if (!error) {
        error = epd_send_byte(epd, UC_PANEL_SETTING, epd_uc_setting(epd));
    }
    if (!error) {
        error = epd_bus_command(&epd->bus, UC_DATA_INTERVAL, interval, count);
    }
    if (!error) {
        error = epd_uc_set_glass(epd);
    }
    return error ? error : epd_uc_power(epd, true);
}

bool epd_uc_open_plane(struct epd *epd, enum epd_plane plane)
{
    epd->state.invert = plane == EPD_PLANE_RED ? 0xFF : 0x00;
    return plane == (epd->panel->colours == 3 ? EPD_PLANE_RED : EPD_PLANE_IMAGE);
}

static bool is_table_size(const struct epd *epd, uint8_t table, uint16_t count)
{
    if (epd->panel->controller == &epd_uc8179) {
        return count == TABLE_BYTES || (table != 1 && count == UC8179_RED_TABLE_BYTES);
    }
    return count == TABLE_BYTES || (table == 0 && count == LONG_VCOM_TABLE_BYTES);
}

enum epd_error epd_uc_begin_table(struct epd *epd, uint8_t table, uint16_t count)
{
    if (!is_table_size(epd, table, count)) {
        return EPD_ERROR_ARGUMENT;
    }
    enum epd_error error = EPD_OK;
    if (!epd->state.tables) {
        error = epd_send_byte(epd, UC_PANEL_SETTING, epd_uc_setting(epd) | TABLES_FROM_REGISTERS);
    }
    return error ? error : epd_bus_command(&epd->bus, UC_WAVEFORM + table, NULL, 0);
}
