/* The UltraChip controllers that keep a picture in two planes of one bit a pixel. */
#include "harness/controllers/model_uc.h"

enum { WHITE_TO_WHITE = 0x21, LAST_WAVEFORM = 0x24, PARTIAL_IN = 0x91, PARTIAL_OUT = 0x92 };

/* The first byte of the panel setting. */
enum { FROM_REGISTERS = 0x20, BLACK_WHITE = 0x10 };

/* Bit 0 is the value of white, and bit 1 the value of no red. */
static unsigned polarity(const Model *model)
{
    return model_register(model, UC_DATA_INTERVAL, 0) >> model->behaviour->uc->polarity_bit & 3;
}

static Colour black_or_white(const Model *model, unsigned value)
{
    if (value == PIXEL_UNKNOWN) {
        return COLOUR_UNKNOWN;
    }
    return value == (polarity(model) & 1) ? COLOUR_WHITE : COLOUR_BLACK;
}

static Colour three_colours(const Model *model, unsigned white, unsigned red)
{
    /* Drivers differ on the red polarity, so it cannot be guessed. */
    if (red == PIXEL_UNKNOWN || !model_knows(model, UC_DATA_INTERVAL)) {
        return COLOUR_UNKNOWN;
    }
    return red != polarity(model) >> 1 ? COLOUR_RED : black_or_white(model, white);
}

static bool is_without_red(const Model *model)
{
    return model_register(model, UC_PANEL_SETTING, 0) & BLACK_WHITE;
}

void uc_two_plane_colours(const Model *model, View *view)
{
    /* Vendor code runs a two-colour glass in three-colour mode, with waveforms to suit. */
    bool two = model->geometry.colours == 2 || is_without_red(model);
    view->main_plane = two ? UC_PLANE_NEW : UC_PLANE_OLD;
    for (unsigned value = 0; value <= PIXEL_UNKNOWN; value++) {
        for (unsigned other = 0; other <= PIXEL_UNKNOWN; other++) {
            view->colours[value][other] =
                two ? black_or_white(model, value) : three_colours(model, value, other);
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

WaveformChoice uc_two_plane_waveform(const Model *model)
{
    return (WaveformChoice){
        .from_registers = model_register(model, UC_PANEL_SETTING, 0) & FROM_REGISTERS,
        .without_red = model->geometry.colours > 2 && is_without_red(model),
        .at_own_rate =
            model_register(model, UC_FRAME_RATE, 0) == model->behaviour->uc->own_frame_rate,
        .missing_table = missing_table(model),
    };
}

/* Every code for a voltage is within the datasheets' range: one above the highest gives the
 * highest. */
const char *uc_two_plane_power_fault(const Model *model)
{
    enum { INTERNAL_SUPPLIES = 0x03 };
    return uc_outside_rail_fault(model, INTERNAL_SUPPLIES);
}

bool uc_has_window(const Model *model)
{
    return model->registers.partial_in && model->registers.written[UC_WINDOW];
}

Work uc_execute_with_windows(Model *model)
{
    uint8_t opcode = model->current->opcode;
    if (opcode != PARTIAL_IN && opcode != PARTIAL_OUT) {
        return uc_execute(model);
    }
    model->registers.partial_in = opcode == PARTIAL_IN;
    return WORK_NONE;
}
