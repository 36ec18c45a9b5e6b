/* JD79661, with two bits a pixel in one plane: E0266A146 specification, 8.2. */
#include "harness/controllers/model_uc.h"

enum { AUTO_SEQUENCE = 0x17, START = 0x65, WINDOW = 0x83, FORCE_TEMPERATURE = 0xE6 };

enum { CHECK_CODE_THEN_SLEEP = 0xA7 };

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

/* 8.2.11. */
static Work auto_sequence(Model *model)
{
    uint8_t code = model_register(model, AUTO_SEQUENCE, 0);
    if (code != UC_CHECK_CODE && code != CHECK_CODE_THEN_SLEEP) {
        return uc_wrong_check_code(model, "A5 or A7");
    }
    model->booster = BOOSTER_ON;
    Work work = uc_refresh(model, WORK_FULL_REFRESH);
    model->booster = BOOSTER_OFF;
    model->sleep_after_refresh = code == CHECK_CODE_THEN_SLEEP;
    return work;
}

static Work execute(Model *model)
{
    uint8_t opcode = model->current->opcode;
    Work work = opcode == AUTO_SEQUENCE ? auto_sequence(model) : uc_execute(model);
    if (opcode == UC_PANEL_SETTING) {
        model->registers.is_spent = false;
    } else if (work == WORK_FULL_REFRESH) {
        model->hazard = model->registers.is_spent ? HAZARD_NOT_SET_UP_AGAIN : HAZARD_NONE;
        model->registers.is_spent = true;
    }
    return work;
}

static const UcVariant jd79661 = {resolution,      start,       partial_window,   choose_colours,
                                  choose_waveform, power_fault, FORCE_TEMPERATURE};

const Behaviour jd79661_behaviour = {execute, uc_open_plane, uc_powers_down, .uc = &jd79661};
