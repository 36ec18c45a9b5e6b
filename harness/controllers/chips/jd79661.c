/* JD79661, with two bits a pixel in one plane: E0266A146 specification, 8.2. */
#include "harness/controllers/model_uc.h"

enum { START = 0x65, WINDOW = 0x83, FORCE_TEMPERATURE = 0xE6 };

/* E0266A146 specification, 8.1 and 8.2. */
static const Command commands[] = {
    {0x00, 1, 2, 0, "Panel setting",
     "{0.7-6?176 x 296|128 x 296|128 x 250|112 x 204} base;scan {0.3?down|up};shift "
     "{0.2?left|right};booster {0.1?off|allowed};{0.0?soft reset|};waveform from "
     "{1.7?MTP|registers}",
     "0F 09"},
    {0x01, 1, 6, COMMAND_VOLTAGE, "Power setting",
     "{0.1?external|internal} source supply;{0.0?external|internal} gate supply;source mode "
     "{0.3};gates at {1.1-0?20|17|15|10} V",
     "07 00"},
    {0x02, 0, 1, 0, "Power off", "{0.0?|discharge}", "00"},
    {0x03, 1, 3, 0, "Power off sequence",
     "gates after {0.5-4*20+20} ms;sources after {0.1-0*20+20} ms;VGP at 10 V for {1.7-4*500} "
     "ms;VGP extended by {1.3-0*500} ms",
     "00 54 44"},
    {0x06, 3, 7, 0, "Booster soft start",
     "phases of {0.1-0*10+10} and {0.3-2*10+10} ms;strengths {1.5-0+1}, {3.5-0+1} and {5.5-0+1}",
     "00 02 07 02 07 02 07"},
    {0x10, 0, 0, COMMAND_PIXELS, "Write pixels", NULL, NULL},
    {0x12, 1, 1, 0, "Display refresh", "{0.0?AC|DC} VCOM", "00"},
    {0x17, 1, 1, 0, "Auto sequence", "power on, refresh, power off;{0.1?|deep sleep}", NULL},
    {0x20, 1, ANY_LENGTH, COMMAND_WAVEFORM, "Write waveform", NULL, NULL},
    {0x30, 1, 1, 0, "Frame rate", "{0.2-0?12.5|25|50|65|75|85|100|120} Hz;{0.3?fixed|dynamic}",
     "02"},
    {0x41, 1, 1, 0, "Temperature sensor selection",
     "{0.7?internal|external} sensor;offset "
     "{0.3-0?0|0.5|1|1.5|2|2.5|3|3.5|-4|-3.5|-3|-2.5|-2|-1.5|-1|-0.5}{0.4?| + 0.25} degC",
     "00"},
    {0x44, 0, 1, COMMAND_READ, "Panel glass check", "{0.0?failed|passed}", NULL},
    {0x4D, 1, 1, COMMAND_VENDOR, "Vendor register 4D", NULL, NULL},
    {0x50, 1, 1, 0, "VCOM and data interval",
     "border "
     "{0.4,0.7-5?floats|red|yellow|white|black|undefined|undefined|undefined|black|white|yellow|"
     "red|floats|undefined|undefined|undefined};{0.4?inverted|normal} data;{0.3-0*-1+17} hsync",
     "97"},
    {0x60, 2, 2, 0, "Gate and source non-overlap",
     "source to gate code {0.5-0};gate to source code {1.5-0}", "02 02"},
    {0x61, 4, 4, COMMAND_LAYOUT, "Resolution", "{1.7-2*4} x {2.0,3} pixels", NULL},
    {0x65, 4, 4, COMMAND_LAYOUT, "Source and gate start", "source {1.7-2*4};gate {2.0,3}", NULL},
    {0x70, 0, 3, COMMAND_READ, "Read revision", "revision {0}.{1}.{2}", "03 02 01"},
    {0x71, 0, 2, COMMAND_READ | COMMAND_WHILE_BUSY, "Read status",
     "{0.0?busy|idle};{0.2?|power on};{0.1?|power off}", "02"},
    {0x80, 1, 1, 0, "Measure VCOM", "{0.0?no measurement|start};for {0.5-4*5+5} s", "00"},
    {0x81, 0, 1, COMMAND_READ, "Read VCOM", "{0.6-0<80*-50} mV", NULL},
    {0x82, 1, 1, COMMAND_VOLTAGE, "VCOM DC setting",
     "{0.6-0<80*-50} mV;{0.7?the MTP's value applies|in force}", "00"},
    {0x83, 9, 9, COMMAND_LAYOUT, "Partial window",
     "pixels {1.7-2*4} to {3.7-2*4+3};rows {4.0,5} to {6.0,7};partial mode {8.0?off|on}", NULL},
    /* The summary table gives 84 for both programming commands, and 8.2 gives 90 and 91. */
    {0x84, 0, 0, COMMAND_OTP, "Program MTP (summary table)", NULL, NULL},
    {0x90, 0, 0, COMMAND_OTP, "MTP program mode", NULL, NULL},
    {0x91, 0, 0, COMMAND_OTP | COMMAND_WORKS, "Program MTP", NULL, NULL},
    {0x92, 0, ANY_LENGTH, COMMAND_READ, "Read MTP", NULL, NULL},
    {0x93, 0, ANY_LENGTH, COMMAND_READ, "Read SRAM", NULL, NULL},
    {0x9E, 0, 1, COMMAND_READ, "Read revision 2", "revision {0}", "01"},
    {0x9F, 0, ANY_LENGTH, COMMAND_READ, "Read reserved MTP bytes", NULL, NULL},
    {0xA0, 0, 0, COMMAND_WORKS, "Load MTP", NULL, NULL},
    {0xA1, 0, ANY_LENGTH, COMMAND_READ, "Read waveform RAM", NULL, NULL},
    {0xA2, 1, 5, COMMAND_OTP, "MTP program configuration", "{3,4} bytes from {1,2}",
     "00 00 00 15 E0"},
    {0xA3, 0, 1, COMMAND_READ, "Read MTP program status", NULL, NULL},
    {0xA5, 0, 0, COMMAND_WORKS, "Load waveform", NULL, NULL},
    {0xB4, 1, 1, COMMAND_VENDOR, "Vendor register B4", NULL, NULL},
    {0xB5, 1, 1, COMMAND_VENDOR, "Vendor register B5", NULL, NULL},
    {0xB6, 1, 1, COMMAND_VENDOR, "Vendor register B6", NULL, NULL},
    {0xE3, 1, 1, 0, "Power saving", "VCOM width {0.7-4};source width {0.3-0}", "00"},
    {0xE4, 1, 1, 0, "Low voltage threshold", "{0.1-0?2.2|2.3|2.4|2.5} V", "03"},
    {0xE6, 1, 1, 0, "Force temperature", "{0s} degC", "03"},
    {0xE7, 1, 1, 0, "Power switch time", "code {0}", "1C"},
    {0xE8, 0, 3, COMMAND_READ, "Read CRC status", NULL, NULL},
    {0xE9, 1, 1, 0, "CRC enable", "CRC {0.0?checked|ignored}", "00"},
    {0},
};

/* It ignores the high byte and the two lowest bits (8.2.19). */
static int column_at(const Model *model, uint8_t opcode, int index)
{
    return model_register(model, opcode, index + 1) & 0xFC;
}

static Point resolution(const Model *model)
{
    return (Point){column_at(model, UC_RESOLUTION, 0), uc_number_at(model, UC_RESOLUTION, 2)};
}

static Point start(const Model *model)
{
    return (Point){column_at(model, START, 0), uc_number_at(model, START, 2)};
}

static bool partial_window(const Model *model, Window *window)
{
    if (!(model_register(model, WINDOW, 8) & 1)) {
        return false;
    }
    *window = (Window){column_at(model, WINDOW, 0) / 4, column_at(model, WINDOW, 2) / 4,
                       uc_number_at(model, WINDOW, 4), uc_number_at(model, WINDOW, 6)};
    return true;
}

static Colour four_colours(unsigned value, uint8_t interval)
{
    /* The sheet names only grey levels; these are the colours that all public drivers give them. */
    static const Colour levels[] = {COLOUR_BLACK, COLOUR_WHITE, COLOUR_YELLOW, COLOUR_RED};
    if (value == PIXEL_UNKNOWN) {
        return COLOUR_UNKNOWN;
    }
    return levels[interval & 0x10 ? value : 3 - value];
}

static void choose_colours(const Model *model, View *view)
{
    uint8_t interval = model_register(model, UC_DATA_INTERVAL, 0);
    view->main_plane = UC_PLANE_OLD;
    for (unsigned value = 0; value <= PIXEL_UNKNOWN; value++) {
        for (unsigned other = 0; other <= PIXEL_UNKNOWN; other++) {
            view->colours[value][other] = four_colours(value, interval);
        }
    }
}

static WaveformChoice choose_waveform(const Model *model)
{
    enum { RATE_50_HZ = 0x02, RATE_FROM_WAVEFORM = 0x08 };
    uint8_t rate = model_register(model, UC_FRAME_RATE, 0);
    return (WaveformChoice){
        .from_registers = model_register(model, UC_PANEL_SETTING, 1) & 0x80,
        .at_own_rate = rate == RATE_50_HZ || (rate & RATE_FROM_WAVEFORM),
        .missing_table = model->registers.written[UC_FIRST_WAVEFORM] ? 0 : UC_FIRST_WAVEFORM,
    };
}

/* 8.2.2. */
static const char *power_fault(const Model *model)
{
    enum { INTERNAL_SUPPLIES = 0x07, GATES_AT_15_V_OR_LESS = 0x02 };
    const char *fault = uc_outside_rail_fault(model, INTERNAL_SUPPLIES);
    if (fault) {
        return fault;
    }
    if (model_register(model, UC_POWER_SETTING, 1) & GATES_AT_15_V_OR_LESS) {
        return "the power setting (01) puts the gates at 15 V or less, which pulls the sources "
               "below their 15 V";
    }
    return NULL;
}

static Work execute(Model *model)
{
    uint8_t opcode = model->current->opcode;
    Work work =
        opcode == UC_AUTO_SEQUENCE ? uc_auto_sequence(model, WORK_FULL_REFRESH) : uc_execute(model);
    if (opcode == UC_PANEL_SETTING) {
        model->registers.is_spent = false;
    } else if (work == WORK_FULL_REFRESH) {
        model->hazard = model->registers.is_spent ? HAZARD_NOT_SET_UP_AGAIN : HAZARD_NONE;
        model->registers.is_spent = true;
    }
    return work;
}

static const UcVariant variant = {
    .resolution = resolution,
    .start = start,
    .partial_window = partial_window,
    .choose_colours = choose_colours,
    .choose_waveform = choose_waveform,
    .power_fault = power_fault,
    .force_temperature = FORCE_TEMPERATURE,
};
static const Behaviour behaviour = {execute, uc_open_plane, uc_powers_down, .uc = &variant};
static const Command *const tables[] = {commands, uc_commands, NULL};

const Controller controller_jd79661 = {
    .id = "jd79661",
    .name = "JD79661",
    .command_table = "E0266A146 specification, 8",
    /* Note 6-4 of its sheet calls BUSY active high; the command pages and all drivers say low. */
    .busy_level = false,
    .dc_timed_to_clock = true,
    .sources = 176,
    .gates = 296,
    .bits_per_pixel = 2,
    .tables = tables,
    .behaviour = &behaviour,
    .traits = UC_TRAITS,
    .family = FAMILY_ULTRACHIP,
    .otp_read = {0x92, 1, 0x1800},
};
