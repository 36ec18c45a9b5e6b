/* JD79661, set up for the E0266A146. Commands are from section 8 of that panel's specification.
 *
 * THE SET-UP IS DERIVED FROM RELATED PANELS. The specification gives no values and no driver for
 * this panel is public, so they are those sent to 128 x 250 JD79661 panels, with this size. */
#include "uc.h"

enum { AUTO_SEQUENCE = 0x17, WINDOW = 0x83, POWER_SAVING = 0xE3, SWITCH_TIME = 0xE7, CRC = 0xE9 };

/* The second byte of the panel setting: outputs float afterwards. */
#define PANEL_SETTING_2 0x29
#define TABLE_FROM_REGISTER 0x80
#define AUTO_THEN_SLEEP 0xA7
#define AC_VCOM 0x00
#define WINDOW_BYTES 9

/* Left out: 84, 90, 91 and A2, which program the MTP or set that up, and A0 and A1, which are
 * harmless here but program the two controllers that BUSY cannot tell from this one. */
static const uint8_t safe_opcodes[] IN_FLASH = {
    UC_SAFE_OPCODES, 0x17, 0x44, 0x65, 0x83, 0x92, 0x9E, 0xA5, 0xE3, 0xE4, 0xE6, 0xE7, 0xE8, 0xE9};

/* In no datasheet. These are the values that public drivers of the related panels send. */
static const struct epd_vendor_value vendor_values[] IN_FLASH = {
    {0x4D, 1, {0x78}},
    {0xB4, 1, {0xD0}},
    {0xB5, 1, {0x03}},
    {0xB6, 1, {0x6F}},
};

static void observe(struct epd *epd, uint8_t opcode, const uint8_t *data, size_t count)
{
    struct epd_state *state = &epd->state;
    if (opcode == UC_REFRESH || opcode == AUTO_SEQUENCE || opcode == UC_PANEL_SETTING) {
        state->setup_spent = opcode != UC_PANEL_SETTING;
    }
    if (opcode == WINDOW && count >= WINDOW_BYTES) {
        state->windowed = data[WINDOW_BYTES - 1] & 0x01;
    } else if (opcode == AUTO_SEQUENCE && count > 0 && data[0] == UC_CHECK_CODE) {
        state->powered = false;
    } else if (opcode == AUTO_SEQUENCE && count > 0 && data[0] == AUTO_THEN_SLEEP) {
        *state = (struct epd_state){.asleep = true, .working = true};
    }
    epd_uc_observe(epd, opcode, data, count);
}

const struct epd_controller epd_jd79661 = {
    .name = "jd79661",
    .guard = {.opcodes = safe_opcodes,
              .opcode_count = sizeof safe_opcodes,
              .vendor_values = vendor_values,
              .vendor_count = sizeof vendor_values / sizeof vendor_values[0],
              .in_flash = true},
    .check_id = epd_uc_check_id,
    .check_busy = epd_uc_check_busy,
    .observe = observe,
    .waveform_tables = 1,
    .status_while_busy = true,
    .answers_at_cs = true,
    .driver = &epd_jd79661_driver,
    .capabilities = JD79661_CAN,
    .sources = 176,
    .gates = 296,
    .start_opcode = 0x65,
};

/* Enters partial mode for the window of the last plane, or leaves it. */
static enum epd_error use_window(struct epd *epd, bool wanted)
{
    wanted = wanted && !epd_window_is_whole(epd);
    if (!wanted && !epd->state.windowed) {
        return EPD_OK;
    }
    const struct epd_window *window = &epd->state.window;
    uint16_t ends[4] = {window->x, window->x + window->width - 1, window->y,
                        window->y + window->height - 1};
    uint8_t bytes[WINDOW_BYTES];
    epd_uc_pack(bytes, ends, 4);
    bytes[WINDOW_BYTES - 1] = epd->state.windowed = wanted;
    return epd_bus_command(&epd->bus, WINDOW, bytes, sizeof bytes);
}

static enum epd_error send_setting(struct epd *epd, uint8_t table_source)
{
    uint8_t setting[2] = {epd_uc_setting(epd), PANEL_SETTING_2 | table_source};
    return epd_bus_command(&epd->bus, UC_PANEL_SETTING, setting, sizeof setting);
}

static enum epd_error set_up(struct epd *epd)
{
    /* clang-format off */
    static const uint8_t script[] IN_FLASH = {
        UC_POWER_SETTING, 2, 0x07, 0x00, /* internal supplies, gates at 20 V */
        UC_POWER_OFF_TIMES, 3, 0x10, 0x54, 0x44,
        UC_SOFT_START, 7, 0x05, 0x00, 0x3F, 0x0A, 0x25, 0x12, 0x1A,
        UC_DATA_INTERVAL, 1, 0x37, /* white border, data not inverted */
        UC_NON_OVERLAP, 2, 0x02, 0x02,
        SWITCH_TIME, 1, 0x1C,
        POWER_SAVING, 1, 0x22,
        0xB4, 1, 0xD0, /* undocumented */
        0xB5, 1, 0x03, /* undocumented */
        CRC, 1, 0x01, /* ignored */
        UC_FRAME_RATE, 1, 0x08, /* dynamic */
    };
    /* clang-format on */
    epd->state.setup_spent = false;
    /* Undocumented, and always first. */
    enum epd_error error = epd_send_byte(epd, 0x4D, 0x78);
    if (!error) {
        error = send_setting(epd, 0);
    }
    if (!error) {
        error = epd_send_flash_script(epd, script, sizeof script);
    }
    return error ? error : epd_uc_set_glass(epd);
}

static enum epd_error init(struct epd *epd)
{
    enum epd_error error = use_window(epd, false);
    if (!error) {
        error = set_up(epd);
    }
    return error ? error : epd_uc_power(epd, true);
}

/* GxEPD2 repeats the set-up after every refresh, and marks that as needed. */
static enum epd_error renew_setup(struct epd *epd)
{
    if (!epd->state.setup_spent) {
        return EPD_OK;
    }
    enum epd_error error = set_up(epd);
    return error || !epd->state.tables ? error : send_setting(epd, TABLE_FROM_REGISTER);
}

static enum epd_error begin_plane(struct epd *epd, enum epd_plane plane)
{
    (void)plane;
    enum epd_error error = renew_setup(epd);
    if (!error) {
        error = use_window(epd, true);
    }
    return error ? error : epd_bus_command(&epd->bus, UC_WRITE_FIRST, NULL, 0);
}

/* The specification does not give the table's length, so any is taken. */
static enum epd_error begin_waveform(struct epd *epd, uint8_t table, uint16_t count)
{
    (void)table;
    (void)count;
    enum epd_error error = renew_setup(epd);
    if (!error) {
        error = send_setting(epd, TABLE_FROM_REGISTER);
    }
    return error ? error : epd_bus_command(&epd->bus, UC_WAVEFORM, NULL, 0);
}

static enum epd_error refresh(struct epd *epd, enum epd_refresh kind)
{
    enum epd_error error = renew_setup(epd);
    if (!error) {
        /* The auto sequence begins with a power-on of its own. */
        error = epd_uc_power(epd, kind != EPD_REFRESH_AUTO);
    }
    if (!error) {
        error = use_window(epd, kind == EPD_REFRESH_PARTIAL);
    }
    if (error) {
        return error;
    }
    epd->state.setup_spent = true;
    return kind == EPD_REFRESH_AUTO ? epd_send_byte(epd, AUTO_SEQUENCE, UC_CHECK_CODE)
                                    : epd_send_byte(epd, UC_REFRESH, AC_VCOM);
}

const struct epd_driver epd_jd79661_driver = {
    .init = init,
    .begin_plane = begin_plane,
    .begin_waveform = begin_waveform,
    .refresh = refresh,
    .power = epd_uc_power,
    .sleep = epd_uc_sleep,
    .read = epd_uc_read,
};
