/* UC8151 (IL0373). */
#include "harness/controllers/model_uc.h"

enum { FORCE_TEMPERATURE = 0xE5 };

/* 2.13inch e-Paper (B) specification, 6, and the IL0373 datasheet. */
static const Command commands[] = {
    /* The second byte belongs to the UC8151D, which is sold under the same name. */
    {0x00, 1, 2, 0, "Panel setting",
     "waveform from {0.5?OTP|registers};{0.4?three colours|black and white};scan "
     "{0.3?down|up};shift {0.2?left|right};booster {0.1?off|allowed};{0.0?soft reset|}",
     "0F"},
    {0x03, 1, 1, 0, "Power off sequence", "{0.5-4+1} frames", "00"},
    {0x06, 3, 3, 0, "Booster soft start",
     "strengths {0.5-3+1}, {1.5-3+1} and {2.5-3+1};phases of {0.7-6*10+10} and {1.7-6*10+10} ms",
     "17 17 17"},
    /* A row for each M and a column for each N; the sheet has no rate where either is 0. */
    {0x30, 1, 1, 0, "Frame rate",
     "{0.5-0?||||||||"
     "|29 Hz|14 Hz|10 Hz|7 Hz|6 Hz|5 Hz|4 Hz|"
     "|57 Hz|29 Hz|19 Hz|14 Hz|11 Hz|10 Hz|8 Hz|"
     "|86 Hz|43 Hz|29 Hz|21 Hz|17 Hz|14 Hz|12 Hz|"
     "|114 Hz|57 Hz|38 Hz|29 Hz|23 Hz|19 Hz|16 Hz|"
     "|150 Hz|72 Hz|48 Hz|36 Hz|29 Hz|24 Hz|20 Hz|"
     "|171 Hz|86 Hz|57 Hz|43 Hz|34 Hz|29 Hz|24 Hz|"
     "|200 Hz|100 Hz|67 Hz|50 Hz|40 Hz|33 Hz|29 Hz}",
     "3C"},
    {0x61, 3, 3, COMMAND_LAYOUT, "Resolution", "{0.7-3*8} x {1.0,2} pixels", NULL},
    {0x71, 0, 1, COMMAND_READ | COMMAND_WHILE_BUSY, "Read status",
     "{0.0?busy|idle};{0.2?|power on};{0.1?|power off};{0.3?|frame received};{0.6?|partial mode}",
     "02"},
    {0x81, 0, 1, COMMAND_READ, "Read VCOM", "{0.5-0*-50+-100} mV", NULL},
    /* Adafruit_EPD leaves the byte out when it powers down. */
    {0x82, 1, 1, COMMAND_MAY_BE_BARE | COMMAND_VOLTAGE, "VCOM DC setting", "{0.5-0*-50+-100} mV",
     "00"},
    {0x90, 6, 7, COMMAND_LAYOUT, "Partial window",
     "bytes {0.7-3} to {1.7-3};rows {2.0,3} to {4.0,5};gates scan {6.0?inside only|everywhere}",
     "00 07 00 00 00 00 01"},
    {0x91, 0, 0, 0, "Partial in", NULL, NULL},
    {0x92, 0, 0, 0, "Partial out", NULL, NULL},
    {0xE3, 1, 1, 0, "Power saving", "VCOM width {0.7-4};source width {0.3-0}", "00"},
    {0},
};

static Point resolution(const Model *model)
{
    return (Point){model_register(model, UC_RESOLUTION, 0) & 0xF8,
                   uc_number_at(model, UC_RESOLUTION, 1)};
}

static bool partial_window(const Model *model, Window *window)
{
    if (!uc_has_window(model)) {
        return false;
    }
    *window =
        (Window){model_register(model, UC_WINDOW, 0) / 8, model_register(model, UC_WINDOW, 1) / 8,
                 uc_number_at(model, UC_WINDOW, 2), uc_number_at(model, UC_WINDOW, 4)};
    return true;
}

static const UcVariant variant = {
    .resolution = resolution,
    .partial_window = partial_window,
    .choose_colours = uc_two_plane_colours,
    .choose_waveform = uc_two_plane_waveform,
    .power_fault = uc_two_plane_power_fault,
    .force_temperature = FORCE_TEMPERATURE,
    .polarity_bit = 4,
    .own_frame_rate = 0x3C,
};
static const Behaviour behaviour = {uc_execute_with_windows, uc_open_plane, uc_powers_down,
                                    .uc = &variant};
static const Command *const tables[] = {commands, uc_two_plane_commands, uc_commands, NULL};

const Controller controller_uc8151 = {
    .id = "uc8151",
    .name = "UC8151",
    .command_table = "2.13inch e-Paper (B) specification, 6",
    .dc_timed_to_clock = true,
    .sources = 160,
    .gates = 296,
    .bits_per_pixel = 1,
    .tables = tables,
    .behaviour = &behaviour,
    .traits = UC_TRAITS,
    .family = FAMILY_ULTRACHIP,
    .otp_read = {0xA2, 1, 0x1000},
};
