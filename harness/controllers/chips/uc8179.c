/* UC8179 (GD7965): UC8179c datasheet, revision 0.6, pages 8 to 39. */
#include "harness/controllers/model_uc.h"

enum { START = 0x65, CASCADE = 0xE0, FORCE_TEMPERATURE = 0xE5 };

static const Command commands[] = {
    {0x00, 1, 1, 0, "Panel setting",
     "waveform from {0.5?OTP|registers};{0.4?three colours|black and white};scan "
     "{0.3?down|up};shift {0.2?left|right};booster {0.1?off|allowed};{0.0?soft reset|}",
     "0F"},
    {0x01, 2, 5, COMMAND_VOLTAGE, "Power setting",
     "{0.1?external|internal} source supply;{0.0?external|internal} gate supply;gates at "
     "{1.2-0?9|10|11|12|17|18|19|20} V;VDH {2.5-0*200+2400} mV;VDL -{3.5-0*200+2400} mV;red "
     "{4.5-0*200+2400} mV",
     "07 17 3A 3A 03"},
    {0x03, 1, 1, 0, "Power off sequence", "{0.5-4+1} frames", "00"},
    {0x06, 3, 4, 0, "Booster soft start",
     "strengths {0.5-3+1}, {1.5-3+1} and {2.5-3+1};phases of {0.7-6*10+10} and {1.7-6*10+10} ms",
     "17 17 17 17"},
    {0x15, 1, 1, 0, "Dual SPI", "{0.4?one data line|two data lines}", "00"},
    {0x17, 1, 1, 0, "Auto sequence", "power on, refresh, power off;{0.1?|deep sleep}", NULL},
    /* Black and white uses seven of a table's ten groups of six bytes. */
    {0x20, 42, 60, COMMAND_WAVEFORM, "VCOM waveform", NULL, NULL},
    {0x22, 42, 60, COMMAND_WAVEFORM, "Black to white or red waveform", NULL, NULL},
    {0x23, 42, 60, COMMAND_WAVEFORM, "White to black or white waveform", NULL, NULL},
    {0x24, 42, 60, COMMAND_WAVEFORM, "Black to black or black waveform", NULL, NULL},
    {0x25, 42, 42, COMMAND_WAVEFORM, "Border waveform", NULL, NULL},
    {0x2A, 2, 2, COMMAND_WAVEFORM, "Waveform option", "all gates on in states {0.7-6,1}", "00 00"},
    {0x2B, 1, 3, COMMAND_WAVEFORM, "Black and white waveform option", NULL, "00 00 00"},
    {0x30, 1, 1, 0, "Frame rate", "code {0.3-0}", "06"},
    {0x44, 0, 1, COMMAND_READ, "Panel glass check", "{0.0?failed|passed}", NULL},
    {0x50, 1, 2, 0, "VCOM and data interval",
     "{0.7?|border floats};border code {0.5-4};{0.3?|new plane is copied to old};1 is "
     "{0.0?black|white};{1.3-0*-1+17} hsync",
     "31 07"},
    {0x52, 1, 1, 0, "End voltage setting", "VCOM {0.3?at its DC level|floats};border code {0.1-0}",
     "02"},
    {0x61, 4, 4, COMMAND_LAYOUT, "Resolution", "{0.1-0,1.7-3*8} x {2.1-0,3} pixels", "03 20 02 58"},
    {0x65, 4, 4, COMMAND_LAYOUT, "Source and gate start", "source {0.1-0,1.7-3*8};gate {2.1-0,3}",
     NULL},
    {0x70, 0, 7, COMMAND_READ, "Read revision", "product {0}.{1}.{2};waveform {3}.{4}.{5};chip {6}",
     "FF FF FF FF FF FF 0C"},
    {0x71, 0, 1, COMMAND_READ | COMMAND_WHILE_BUSY, "Read status",
     "{0.0?busy|idle};{0.2?|power on};{0.1?|power off};{0.3?|frame received};{0.6?|partial mode}",
     "13"},
    {0x81, 0, 1, COMMAND_READ, "Read VCOM", "{0.6-0*-50+-100} mV", NULL},
    {0x82, 1, 1, COMMAND_VOLTAGE, "VCOM DC setting", "{0.6-0*-50+-100} mV", "00"},
    {0x90, 8, 9, COMMAND_LAYOUT, "Partial window",
     "bytes {0.1-0,1.7-3} to {2.1-0,3.7-3};rows {4.1-0,5} to {6.1-0,7};gates scan {8.0?inside "
     "only|everywhere}",
     "00 00 03 1F 00 00 02 57 01"},
    {0x91, 0, 0, 0, "Partial in", NULL, NULL},
    {0x92, 0, 0, 0, "Partial out", NULL, NULL},
    {0xA0, 0, 0, COMMAND_OTP, "OTP program mode", NULL, NULL},
    {0xE3, 1, 1, 0, "Power saving", "VCOM width {0.7-4};source width {0.3-0}", "00"},
    {0xE4, 1, 1, 0, "Low voltage threshold", "{0.1-0?2.2|2.3|2.4|2.5} V", "03"},
    {0xE7, 1, 1, 0, "Booster temperature boundary", "{0s} degC", "00"},
    {0},
};

/* Sources are counted in banks of eight. */
static Point point_in(const Model *model, uint8_t opcode)
{
    return (Point){uc_number_at(model, opcode, 0) & ~7, uc_number_at(model, opcode, 2)};
}

static Point resolution(const Model *model)
{
    return point_in(model, UC_RESOLUTION);
}

static Point start(const Model *model)
{
    return point_in(model, START);
}

static bool partial_window(const Model *model, Window *window)
{
    if (!uc_has_window(model)) {
        return false;
    }
    *window = (Window){uc_number_at(model, UC_WINDOW, 0) / 8, uc_number_at(model, UC_WINDOW, 2) / 8,
                       uc_number_at(model, UC_WINDOW, 4), uc_number_at(model, UC_WINDOW, 6)};
    return true;
}

/* It has no command for a partial refresh: the waveform makes one. Waveshare's driver and GxEPD2
 * both take it from the OTP by forcing 110 degC, or else refresh a window with their own tables. */
static bool is_partial(const Model *model)
{
    enum { TEMPERATURE_FORCED = 0x02, PARTIAL_WAVEFORM_C = 110 };
    if (uc_two_plane_waveform(model).from_registers) {
        return uc_has_window(model);
    }
    return (model_register(model, CASCADE, 0) & TEMPERATURE_FORCED) &&
           model_register(model, FORCE_TEMPERATURE, 0) == PARTIAL_WAVEFORM_C;
}

static Work execute(Model *model)
{
    enum { COPIES_NEW_TO_OLD = 0x08 };
    uint8_t opcode = model->current->opcode;
    if (opcode != UC_REFRESH && opcode != UC_AUTO_SEQUENCE) {
        return uc_execute_with_windows(model);
    }
    bool has_old_plane = model->geometry.colours == 2;
    Work kind = has_old_plane && is_partial(model) ? WORK_PARTIAL_REFRESH : WORK_FULL_REFRESH;
    Work work = opcode == UC_REFRESH ? uc_refresh(model, kind) : uc_auto_sequence(model, kind);
    if (work != WORK_NONE && has_old_plane &&
        (model_register(model, UC_DATA_INTERVAL, 0) & COPIES_NEW_TO_OLD)) {
        ram_copy_window(model, UC_PLANE_OLD, &model->counter.window);
    }
    return work;
}

static const UcVariant variant = {
    .resolution = resolution,
    .start = start,
    .partial_window = partial_window,
    .choose_colours = uc_two_plane_colours,
    .choose_waveform = uc_two_plane_waveform,
    .power_fault = uc_two_plane_power_fault,
    .force_temperature = FORCE_TEMPERATURE,
    .polarity_bit = 0,
    .own_frame_rate = 0x06,
};
static const Behaviour behaviour = {execute, uc_open_plane, uc_powers_down, .uc = &variant};
static const Command *const tables[] = {commands, uc_two_plane_commands, uc_commands, NULL};

const Controller controller_uc8179 = {
    .id = "uc8179",
    .name = "UC8179",
    .command_table = "UC8179c datasheet, pages 8 to 39",
    .dc_timed_to_clock = true,
    .sources = 800,
    .gates = 600,
    .bits_per_pixel = 1,
    .tables = tables,
    .behaviour = &behaviour,
    .traits = UC_TRAITS | TRAIT_PARTIAL_REFRESH | TRAIT_NO_PARTIAL_COMMAND,
    .family = FAMILY_ULTRACHIP,
    .otp_read = {0xA2, 0, 0x1800},
};
