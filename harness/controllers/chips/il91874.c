/* IL91874 (EK79652), whose windows have commands of their own. */
#include "harness/controllers/model_uc.h"

enum { WINDOW_OLD = 0x14, WINDOW_REFRESH = 0x16, START = 0x62, FORCE_TEMPERATURE = 0xE5 };

enum { MOST_WINDOW_ROWS = 256 };

/* IL91874 datasheet, 8.1 and 8.2; page 64 lists the reads that are valid during a refresh. */
static const Command commands[] = {
    {0x00, 1, 1, 0, "Panel setting",
     "waveform from {0.5?OTP|registers};{0.4?three colours|black and white};scan "
     "{0.3?down|up};shift {0.2?left|right};booster {0.1?off|allowed};{0.0?soft reset|}",
     "07"},
    {0x03, 1, 1, 0, "Power off sequence",
     "VSH {0.5-4?5|10|20|40} ms;VSL {0.3-2?5|10|20|40} ms;red {0.1-0?5|10|20|40} ms", "00"},
    {0x06, 3, 3, 0, "Booster soft start", "strengths {0.5-3+1}, {1.5-3+1} and {2.5-3+1}",
     "03 00 26"},
    {0x11, 0, 1, COMMAND_READ | COMMAND_WHILE_BUSY, "Data stop", "data {0.7?incomplete|complete}",
     NULL},
    {0x14, 8, 8, COMMAND_PIXELS, "Write a window of the old plane",
     "{4.0,5} x {6.0,7} pixels at {0.0,1}, {2.0,3}", NULL},
    {0x15, 8, 8, COMMAND_PIXELS, "Write a window of the new plane",
     "{4.0,5} x {6.0,7} pixels at {0.0,1}, {2.0,3}", NULL},
    /* With one byte it only sets DFV_EN. */
    {0x16, 1, 8, 0, "Window refresh",
     "unchanged pixels {0.7?are driven|follow VCOM};{4.0,5} x {6.0,7} pixels at {0.0,1}, {2.0,3}",
     NULL},
    /* The panel's sheet and the controller's divide this byte differently. */
    {0x30, 1, 1, 0, "Frame rate", "code {0.6-0}", "3C"},
    {0x40, 0, 2, COMMAND_READ | COMMAND_WORKS | COMMAND_WHILE_BUSY, "Read temperature", "{0s} degC",
     NULL},
    {0x43, 0, 2, COMMAND_READ | COMMAND_WORKS | COMMAND_WHILE_BUSY,
     "Read external temperature sensor", NULL, NULL},
    {0x51, 0, 1, COMMAND_READ | COMMAND_WHILE_BUSY, "Low power detection",
     "supply {0.0?low|normal}", "01"},
    {0x61, 4, 4, COMMAND_LAYOUT, "Resolution", "{0.0,1} x {2.0,3} pixels", NULL},
    {0x62, 4, 4, COMMAND_LAYOUT, "Source and gate start", "source {0.0,1};gate {2.0,3}", NULL},
    {0x70, 0, 3, COMMAND_READ | COMMAND_WHILE_BUSY, "Read revision", NULL, NULL},
    {0x81, 0, 1, COMMAND_READ | COMMAND_WHILE_BUSY, "Read VCOM", "VCOM code {0.6-0}", NULL},
    {0xF8, 2, 2, COMMAND_VENDOR, "Vendor power optimisation", "register {0};value {1}", NULL},
    {0},
};

static Point resolution(const Model *model)
{
    return (Point){uc_number_at(model, UC_RESOLUTION, 0), uc_number_at(model, UC_RESOLUTION, 2)};
}

static Point start(const Model *model)
{
    return (Point){uc_number_at(model, START, 0), uc_number_at(model, START, 2)};
}

static bool partial_window(const Model *model, Window *window)
{
    uint8_t opcode = model->current->opcode;
    if (opcode < WINDOW_OLD || opcode > WINDOW_REFRESH) {
        return false;
    }
    int x = uc_number_at(model, opcode, 0) / 8;
    int y = uc_number_at(model, opcode, 2);
    *window = (Window){x, x + uc_number_at(model, opcode, 4) / 8 - 1, y,
                       y + uc_number_at(model, opcode, 6) - 1};
    return true;
}

/* One byte of a window refresh sets a flag, but a second begins a window (datasheet, 8.2.15). */
static unsigned needed_parameters(const Model *model)
{
    bool window_begun = model->current->opcode == WINDOW_REFRESH && model->data_count > 1;
    return window_begun ? model->current->most : model->current->least;
}

static Work execute(Model *model)
{
    if (model->current->opcode != WINDOW_REFRESH) {
        return uc_execute(model);
    }
    if (model->data_count != model->current->most) {
        return WORK_NONE;
    }
    Work work = uc_refresh(model, WORK_PARTIAL_REFRESH);
    int rows = uc_number_at(model, WINDOW_REFRESH, 6);
    if (rows > MOST_WINDOW_ROWS) {
        model->hazard = HAZARD_WINDOW_TOO_TALL;
        model_remarked(
            model, TOPIC_WINDOW,
            "a window of %d rows is refreshed, but the IL91874 is reported to fail above %d", rows,
            MOST_WINDOW_ROWS);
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
    .polarity_bit = 4,
    .own_frame_rate = 0x3C,
};
static const Behaviour behaviour = {execute, uc_open_plane, uc_powers_down, needed_parameters,
                                    .uc = &variant};
static const Command *const tables[] = {commands, uc_two_plane_commands, uc_commands, NULL};

const Controller controller_il91874 = {
    .id = "il91874",
    .name = "IL91874",
    .command_table = "IL91874 datasheet, 8",
    .sources = 320,
    .gates = 300,
    .bits_per_pixel = 1,
    .tables = tables,
    .behaviour = &behaviour,
    .traits =
        UC_TRAITS | TRAIT_PARTIAL_REFRESH | TRAIT_CS_PER_WORD | TRAIT_NO_ID | TRAIT_BUSY_IN_SLEEP,
    .family = FAMILY_ULTRACHIP,
    .otp_read = {0xA2, 1, 0x1000},
};
