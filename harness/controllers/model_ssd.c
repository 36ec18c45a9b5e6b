/* The SSD family: section 7 of each datasheet, and section 8 for the RAM addresses. */
#include "harness/controllers/model_ssd.h"

#include "harness/controllers/ssd_drive.h"

enum {
    DRIVER_OUTPUT = 0x01,
    DEEP_SLEEP = 0x10,
    ENTRY_MODE = 0x11,
    SOFT_RESET = 0x12,
    SENSOR_CHOICE = 0x18,
    WRITE_TEMPERATURE = 0x1A,
    ACTIVATE = 0x20,
    UPDATE_CONTROL_1 = 0x21,
    UPDATE_CONTROL_2 = 0x22,
    WRITE_RED = 0x26,
    READ_RAM = 0x27,
    LOAD_WAVEFORM = 0x31,
    WRITE_WAVEFORM = 0x32,
    DISPLAY_OPTION = 0x37,
    BORDER = 0x3C,
    DUMMY_LINES = 0x3A,
    GATE_WIDTH = 0x3B,
    READ_OPTION = 0x41,
    X_WINDOW = 0x44,
    Y_WINDOW = 0x45,
    FILL_RED = 0x46,
    FILL_BLACK = 0x47,
    X_COUNTER = 0x4E,
    Y_COUNTER = 0x4F,
};

/* The stages that command 22 selects. */
enum {
    ANALOG_ON = 0x40,
    SENSE = 0x20,
    LOAD = 0x10,
    MODE_2 = 0x08,
    DISPLAY = 0x04,
    ANALOG_OFF = 0x02
};

enum { PLANE_BLACK, PLANE_RED };

/* The first or second address in a register; they are sent low byte first. */
static int y_address(const Model *model, uint8_t opcode, int which)
{
    const uint8_t *bytes = &model->registers.bytes[opcode][2 * which];
    return (bytes[0] | bytes[1] << 8) & model->behaviour->ssd->address_mask;
}

/* The same for X, in bytes. */
static int x_address(const Model *model, uint8_t opcode, int which)
{
    if (model->behaviour->ssd->x_counts_pixels) {
        return y_address(model, opcode, which) / 8;
    }
    return model->registers.bytes[opcode][which] & 0x3F;
}

static bool starts_at_s8(const Model *model)
{
    if (!model->behaviour->ssd->can_start_at_s8) {
        return false;
    }
    if (model_was_given(model, UPDATE_CONTROL_1, 1)) {
        return model_register(model, UPDATE_CONTROL_1, 1) & 0x80;
    }
    /* The OTP may preset it, and then a window from byte 0 tells. */
    if (model->geometry.first_source < 8) {
        return false;
    }
    if (!model->registers.written[X_WINDOW]) {
        return !model->reset_seen;
    }
    return model->registers.wrote_byte_zero ||
           MIN(x_address(model, X_WINDOW, 0), x_address(model, X_WINDOW, 1)) == 0;
}

/* The RAM column behind the first column of the glass. */
static int glass_column(const Model *model)
{
    return model->geometry.first_source - (starts_at_s8(model) ? 8 : 0);
}

/* A window that was never written is taken to be the glass, as the panel's OTP may preset it. */
static Window current_window(const Model *model, int x_step, int y_step)
{
    int column = MAX(glass_column(model), 0);
    int left = column / 8;
    int right = (column + model->geometry.width - 1) / 8;
    int bottom = model->geometry.height - 1;
    Window window = {x_step > 0 ? left : right, x_step > 0 ? right : left, y_step > 0 ? 0 : bottom,
                     y_step > 0 ? bottom : 0};
    if (model->registers.written[X_WINDOW]) {
        window.x_start = x_address(model, X_WINDOW, 0);
        window.x_end = x_address(model, X_WINDOW, 1);
    }
    if (model->registers.written[Y_WINDOW]) {
        window.y_start = y_address(model, Y_WINDOW, 0);
        window.y_end = y_address(model, Y_WINDOW, 1);
    }
    return window;
}

static void prepare_counter(Model *model)
{
    Counter *counter = &model->counter;
    Registers *registers = &model->registers;
    uint8_t mode = model_register(model, ENTRY_MODE, 0);
    counter->x_step = mode & 0x01 ? 1 : -1;
    counter->y_step = mode & 0x02 ? 1 : -1;
    counter->y_first = mode & 0x04;
    counter->window = current_window(model, counter->x_step, counter->y_step);
    counter->guessed = !model_knows(model, X_WINDOW) || !model_knows(model, Y_WINDOW);
    bool may_be_reset = model->misses_resets && model->last_refresh > registers->entry_mode_command;
    if (!model_knows(model, ENTRY_MODE) || may_be_reset) {
        counter->x_step = counter->window.x_end < counter->window.x_start ? -1 : 1;
        counter->y_step = counter->window.y_end < counter->window.y_start ? -1 : 1;
    }
    counter->x = registers->x_counter_set ? counter->x : counter->window.x_start;
    counter->y = registers->y_counter_set ? counter->y : counter->window.y_start;
    registers->x_counter_set = true;
    registers->y_counter_set = true;
}

int ssd_open_plane(Model *model)
{
    prepare_counter(model);
    const Window *window = &model->counter.window;
    model->registers.wrote_byte_zero |= MIN(window->x_start, window->x_end) == 0;
    ram_judge_window(model, (glass_column(model) + model->geometry.width - 1) / 8,
                     model->geometry.height - 1);
    return model->current->opcode == WRITE_RED ? PLANE_RED : PLANE_BLACK;
}

uint8_t ssd_read_ram(Model *model, bool advances)
{
    if (!model->current || model->current->opcode != READ_RAM) {
        return 0;
    }
    if (model->data_count++ == 0) {
        prepare_counter(model);
    }
    Counter before = model->counter;
    const uint16_t *cell = ram_next(model, model_register(model, READ_OPTION, 0) & 1);
    if (!advances) {
        model->counter = before;
    }
    return cell ? *cell & 0xFF : 0;
}

/* A chequerboard over the whole RAM, whose squares double in size with each code. */
static void fill_plane(Model *model, int plane, uint8_t pattern)
{
    int height = 8 << (pattern >> 4 & 7);
    int width_bytes = 1 << (pattern & 7);
    uint16_t *cell = model->planes[plane];
    for (int y = 0; y < model->controller->gates; y++) {
        for (int x = 0; x < model->stride; x++) {
            bool set = ((pattern >> 7) + y / height + x / width_bytes) & 1;
            *cell++ = CELL_KNOWN | (set ? 0xFF : 0x00);
        }
    }
}

/* A pixel after one of command 21's RAM options. */
static unsigned apply_option(unsigned value, unsigned option)
{
    if (option & 0x4) {
        value = 0;
    }
    return option & 0x8 && value != PIXEL_UNKNOWN ? !value : value;
}

static Colour colour_of(unsigned white, unsigned red)
{
    if (red == 1) {
        return COLOUR_RED;
    }
    if (red == PIXEL_UNKNOWN || white == PIXEL_UNKNOWN) {
        return COLOUR_UNKNOWN;
    }
    return white ? COLOUR_WHITE : COLOUR_BLACK;
}

static View current_view(const Model *model)
{
    int gates = model->registers.written[DRIVER_OUTPUT] ? y_address(model, DRIVER_OUTPUT, 0) + 1
                                                        : model->geometry.height;
    bool upside_down = model_register(model, DRIVER_OUTPUT, 2) & 0x01;
    View view = {
        .x_origin = glass_column(model),
        .x_step = 1,
        .y_origin = upside_down ? gates - 1 : 0,
        .y_step = upside_down ? -1 : 1,
        .area = {0, model->stride - 1, 0, gates - 1},
        .main_plane = PLANE_BLACK,
    };
    uint8_t options = model_register(model, UPDATE_CONTROL_1, 0);
    for (unsigned white = 0; white <= PIXEL_UNKNOWN; white++) {
        for (unsigned red = 0; red <= PIXEL_UNKNOWN; red++) {
            view.colours[white][red] =
                colour_of(apply_option(white, options),
                          model->geometry.colours > 2 ? apply_option(red, options >> 4) : 0);
        }
    }
    return view;
}

static void sense_temperature(Model *model)
{
    /* With no external sensor to answer, a temperature that the host wrote may stay. */
    bool is_internal = model_register(model, SENSOR_CHOICE, 0) & 0x80;
    WaveformRegister *lut = &model->registers.lut;
    lut->has_temperature = true;
    lut->is_temperature_real = is_internal || !model->registers.written[WRITE_TEMPERATURE];
}

static void load_waveform(Model *model, bool mode_2)
{
    WaveformRegister *lut = &model->registers.lut;
    uint32_t forced = model->registers.checksums[WRITE_TEMPERATURE];
    lut->loaded = LOADED_FROM_OTP;
    lut->waveform = (Waveform){
        .is_known = model->reset_seen || lut->has_temperature,
        /* On a glass with red, mode 2 is a maker's extra with a time of its own. */
        .is_own = lut->is_temperature_real && !(mode_2 && model->geometry.colours > 2),
        .settings =
            hash_add(hash_add(LOADED_FROM_OTP, mode_2), lut->is_temperature_real ? 1 : forced),
    };
}

static Waveform waveform_in_use(const Model *model, uint8_t stages)
{
    const Registers *registers = &model->registers;
    Waveform waveform = registers->lut.waveform;
    waveform.is_known &= model_knows(model, UPDATE_CONTROL_2);
    waveform.is_own &=
        waveform.is_known && !registers->written[DUMMY_LINES] && !registers->written[GATE_WIDTH];
    waveform.settings = hash_add(waveform.settings, registers->checksums[DUMMY_LINES]);
    waveform.settings = hash_add(waveform.settings, registers->checksums[GATE_WIDTH]);
    /* Beside a short waveform, powering on and off is a large part of the time. */
    if (registers->lut.loaded != LOADED_FROM_OTP) {
        waveform.settings = hash_add(waveform.settings, stages);
    }
    return waveform;
}

/* Drivers that leave command 22 at its default, which reads as mode 2, get a full refresh. */
static bool is_mode_2(const Model *model, uint8_t stages)
{
    return (stages & MODE_2) && model->registers.written[UPDATE_CONTROL_2];
}

static void judge_waveform(const Model *model)
{
    if (model->hazard == HAZARD_NO_PARTIAL_WAVEFORM) {
        model_remarked(model, TOPIC_WAVEFORM_LOADED,
                       "a partial refresh takes its waveform from OTP, where this panel's "
                       "datasheet lists none, so it may show nothing");
    } else if (model->registers.lut.loaded != LOADED_NOTHING) {
        model_passed(model, TOPIC_WAVEFORM_LOADED);
    } else if (model->reset_seen) {
        /* The sheets do not say what the register holds then, so it may still work. */
        model_remarked(
            model, TOPIC_WAVEFORM_LOADED,
            "a refresh was started, but no waveform was loaded or written since the reset");
    }
}

/* After a partial refresh, ping-pong makes what was shown the previous picture. */
static void ping_pong(Model *model)
{
    if (!model_was_given(model, DISPLAY_OPTION, 5)) {
        /* The OTP may have it on or off. */
        ram_forget_differences(model, PLANE_RED);
    } else if (model_register(model, DISPLAY_OPTION, 5) & 0x40) {
        uint16_t *shown = model->planes[PLANE_BLACK];
        model->planes[PLANE_BLACK] = model->planes[PLANE_RED];
        model->planes[PLANE_RED] = shown;
    }
}

static Work display(Model *model, uint8_t stages)
{
    model->waveform = waveform_in_use(model, stages);
    ssd_judge_voltages(model);
    ssd_judge_scan_order(model);
    bool partial = is_mode_2(model, stages) && model->geometry.colours == 2;
    View view = current_view(model);
    /* An uploaded waveform can give a pair of bits any meaning. */
    view.may_show_greys = model->registers.lut.loaded == LOADED_BY_HOST &&
                          model->fillings[PLANE_RED].command > model->last_refresh;
    /* The OTP may preset the scan that the driver chose before its reset. */
    if (partial && model->was_upside_down && !model->registers.written[DRIVER_OUTPUT]) {
        ram_forget(model, PLANE_RED);
    }
    model->was_upside_down = view.y_step < 0;
    Work work = model_refresh(model, &view, partial ? WORK_PARTIAL_REFRESH : WORK_FULL_REFRESH);
    if (partial && model->geometry.lacks_partial_waveform &&
        model->registers.lut.loaded == LOADED_FROM_OTP) {
        model->hazard = HAZARD_NO_PARTIAL_WAVEFORM;
    }
    judge_waveform(model);
    if (partial) {
        ping_pong(model);
    }
    return work;
}

static Work activate(Model *model)
{
    uint8_t stages = model_register(model, UPDATE_CONTROL_2, 0);
    Work work = WORK_OTHER;
    if (stages & ANALOG_ON) {
        model->booster = BOOSTER_ON;
        work = WORK_POWER_ON;
    }
    if (stages & SENSE) {
        sense_temperature(model);
    }
    if (stages & LOAD) {
        load_waveform(model, is_mode_2(model, stages));
    }
    if (stages & DISPLAY) {
        work = display(model, stages);
    }
    if (stages & ANALOG_OFF) {
        model->booster = BOOSTER_OFF;
        work = stages & DISPLAY ? work : WORK_POWER_OFF;
    }
    return work;
}

static Work deep_sleep(Model *model)
{
    /* The SSD1677's table has no mode 01, but its panel's reference code sends it. */
    int mode = model_register(model, DEEP_SLEEP, 0) & 0x03;
    if (mode == 2) {
        model_breached(model, TOPIC_PARAMETERS, model->command_number,
                       "10 (Deep sleep) has no mode 02; it takes 01 or 03");
    }
    return mode & 1 ? model_sleep(model, mode == 1 ? 1 : 2) : WORK_NONE;
}

Work ssd_execute(Model *model)
{
    uint8_t opcode = model->current->opcode;
    switch (opcode) {
    case SOFT_RESET:
        ram_judge_fillings(model, false);
        return model_soft_reset(model);
    case DEEP_SLEEP:
        return deep_sleep(model);
    case ACTIVATE:
        return activate(model);
    case ENTRY_MODE:
        model->registers.entry_mode_command = model->command_number;
        return WORK_NONE;
    case WRITE_TEMPERATURE:
        model->registers.lut.has_temperature = true;
        model->registers.lut.is_temperature_real = false;
        return WORK_NONE;
    case LOAD_WAVEFORM:
        load_waveform(model, false);
        return WORK_OTHER;
    case WRITE_WAVEFORM:
        model->registers.lut.loaded = LOADED_BY_HOST;
        model->registers.lut.waveform =
            (Waveform){.is_known = true, .settings = model->registers.checksums[WRITE_WAVEFORM]};
        return WORK_NONE;
    case FILL_RED:
    case FILL_BLACK:
        fill_plane(model, opcode == FILL_RED ? PLANE_RED : PLANE_BLACK,
                   model_register(model, opcode, 0));
        return WORK_OTHER;
    case X_COUNTER:
        model->counter.x = x_address(model, X_COUNTER, 0);
        model->registers.x_counter_set = true;
        return WORK_NONE;
    case Y_COUNTER:
        model->counter.y = y_address(model, Y_COUNTER, 0);
        model->registers.y_counter_set = true;
        return WORK_NONE;
    default:
        return WORK_NONE;
    }
}

PowerDown ssd_powers_down(Instruction instruction)
{
    bool only_switches_off =
        (instruction.first_parameter & (ANALOG_OFF | LOAD | DISPLAY)) == ANALOG_OFF;
    switch (instruction.opcode) {
    case DEEP_SLEEP:
        return POWER_DOWN_ITSELF;
    case BORDER:
        return POWER_DOWN_PREPARES;
    case UPDATE_CONTROL_2:
        return only_switches_off ? POWER_DOWN_PREPARES : POWER_DOWN_NONE;
    case ACTIVATE:
        return instruction.previous_opcode == UPDATE_CONTROL_2 ? POWER_DOWN_ITSELF
                                                               : POWER_DOWN_NONE;
    default:
        return POWER_DOWN_NONE;
    }
}
