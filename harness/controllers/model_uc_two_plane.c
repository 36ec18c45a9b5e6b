/* IL91874 and UC8151, which keep a picture in two planes of one bit a pixel. */
#include "harness/controllers/model_uc.h"

enum {
    IL_WINDOW_OLD = 0x14,
    IL_WINDOW_REFRESH = 0x16,
    WHITE_TO_WHITE = 0x21,
    LAST_WAVEFORM = 0x24,
    IL_START = 0x62,
    UC8151_WINDOW = 0x90,
    UC8151_PARTIAL_IN = 0x91,
    UC8151_PARTIAL_OUT = 0x92,
    FORCE_TEMPERATURE = 0xE5,
};

enum { IL_MOST_WINDOW_ROWS = 256 };

/* The first byte of the panel setting. */
enum { FROM_REGISTERS = 0x20, BLACK_WHITE = 0x10 };

static Colour black_or_white(unsigned value, uint8_t interval)
{
    if (value == PIXEL_UNKNOWN) {
        return COLOUR_UNKNOWN;
    }
    return value == (interval >> 4 & 1) ? COLOUR_WHITE : COLOUR_BLACK;
}

static Colour three_colours(const Model *model, unsigned white, unsigned red)
{
    /* Drivers differ on the red polarity, so it cannot be guessed. */
    if (red == PIXEL_UNKNOWN || !model_knows(model, UC_DATA_INTERVAL)) {
        return COLOUR_UNKNOWN;
    }
    uint8_t interval = model_register(model, UC_DATA_INTERVAL, 0);
    return red != (interval >> 5 & 1) ? COLOUR_RED : black_or_white(white, interval);
}

static bool is_without_red(const Model *model)
{
    return model_register(model, UC_PANEL_SETTING, 0) & BLACK_WHITE;
}

static void choose_colours(const Model *model, View *view)
{
    uint8_t interval = model_register(model, UC_DATA_INTERVAL, 0);
    /* Vendor code runs a two-colour glass in three-colour mode, with waveforms to suit. */
    bool two = model->geometry.colours == 2 || is_without_red(model);
    view->main_plane = two ? UC_PLANE_NEW : UC_PLANE_OLD;
    for (unsigned value = 0; value <= PIXEL_UNKNOWN; value++) {
        for (unsigned other = 0; other <= PIXEL_UNKNOWN; other++) {
            view->colours[value][other] =
                two ? black_or_white(value, interval) : three_colours(model, value, other);
        }
    }
}

static int missing_table(const Model *model)
{
    for (int opcode = UC_FIRST_WAVEFORM; opcode <= LAST_WAVEFORM; opcode++) {
        bool is_needed = opcode != WHITE_TO_WHITE || is_without_red(model);
        if (is_needed && !model->registers.written[opcode]) {
            return opcode;
        }
    }
    return 0;
}

static WaveformChoice choose_waveform(const Model *model)
{
    return (WaveformChoice){
        .from_registers = model_register(model, UC_PANEL_SETTING, 0) & FROM_REGISTERS,
        .without_red = model->geometry.colours > 2 && is_without_red(model),
        .at_own_rate = model_register(model, UC_FRAME_RATE, 0) == 0x3C,
        .missing_table = missing_table(model),
    };
}

/* Every code for a voltage is within the datasheets' range: those above 11 V give 11 V. */
static const char *power_fault(const Model *model)
{
    enum { INTERNAL_SUPPLIES = 0x03 };
    return uc_outside_rail_fault(model, INTERNAL_SUPPLIES);
}

static Point il91874_resolution(const Model *model)
{
    return (Point){uc_number_at(model, UC_RESOLUTION, 0), uc_number_at(model, UC_RESOLUTION, 2)};
}

static Point il91874_start(const Model *model)
{
    return (Point){uc_number_at(model, IL_START, 0), uc_number_at(model, IL_START, 2)};
}

static bool il91874_window(const Model *model, Window *window)
{
    uint8_t opcode = model->current->opcode;
    if (opcode < IL_WINDOW_OLD || opcode > IL_WINDOW_REFRESH) {
        return false;
    }
    int x = uc_number_at(model, opcode, 0) / 8;
    int y = uc_number_at(model, opcode, 2);
    *window = (Window){x, x + uc_number_at(model, opcode, 4) / 8 - 1, y,
                       y + uc_number_at(model, opcode, 6) - 1};
    return true;
}

/* One byte of a window refresh sets a flag, but a second begins a window (datasheet, 8.2.15). */
static unsigned il91874_needed_parameters(const Model *model)
{
    bool window_begun = model->current->opcode == IL_WINDOW_REFRESH && model->data_count > 1;
    return window_begun ? model->current->most : model->current->least;
}

static Work il91874_execute(Model *model)
{
    if (model->current->opcode != IL_WINDOW_REFRESH) {
        return uc_execute(model);
    }
    if (model->data_count != model->current->most) {
        return WORK_NONE;
    }
    Work work = uc_refresh(model, WORK_PARTIAL_REFRESH);
    int rows = uc_number_at(model, IL_WINDOW_REFRESH, 6);
    if (rows > IL_MOST_WINDOW_ROWS) {
        model->hazard = HAZARD_WINDOW_TOO_TALL;
        model_remarked(
            model, TOPIC_WINDOW,
            "a window of %d rows is refreshed, but the IL91874 is reported to fail above %d", rows,
            IL_MOST_WINDOW_ROWS);
    }
    return work;
}

static const UcVariant il91874 = {il91874_resolution, il91874_start,   il91874_window,
                                  choose_colours,     choose_waveform, power_fault,
                                  FORCE_TEMPERATURE};

const Behaviour il91874_behaviour = {il91874_execute, uc_open_plane, uc_powers_down,
                                     il91874_needed_parameters, .uc = &il91874};

static Point uc8151_resolution(const Model *model)
{
    return (Point){model_register(model, UC_RESOLUTION, 0) & 0xF8,
                   uc_number_at(model, UC_RESOLUTION, 1)};
}

static bool uc8151_window(const Model *model, Window *window)
{
    if (!model->registers.partial_in || !model->registers.written[UC8151_WINDOW]) {
        return false;
    }
    *window = (Window){
        model_register(model, UC8151_WINDOW, 0) / 8, model_register(model, UC8151_WINDOW, 1) / 8,
        uc_number_at(model, UC8151_WINDOW, 2), uc_number_at(model, UC8151_WINDOW, 4)};
    return true;
}

static Work uc8151_execute(Model *model)
{
    uint8_t opcode = model->current->opcode;
    if (opcode != UC8151_PARTIAL_IN && opcode != UC8151_PARTIAL_OUT) {
        return uc_execute(model);
    }
    model->registers.partial_in = opcode == UC8151_PARTIAL_IN;
    return WORK_NONE;
}

static const UcVariant uc8151 = {uc8151_resolution, NULL,        uc8151_window,    choose_colours,
                                 choose_waveform,   power_fault, FORCE_TEMPERATURE};

const Behaviour uc8151_behaviour = {uc8151_execute, uc_open_plane, uc_powers_down, .uc = &uc8151};
