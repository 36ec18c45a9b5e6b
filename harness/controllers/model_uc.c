/* JD79661, IL91874 and UC8151. A command reaches this file only if the controller's table has it,
 * so only opcodes that mean different things on two of them need telling apart. */
#include "harness/controllers/model_private.h"

enum {
    PANEL_SETTING = 0x00,
    POWER_OFF = 0x02,
    POWER_ON = 0x04,
    DEEP_SLEEP = 0x07,
    REFRESH = 0x12,
    WRITE_NEW = 0x13,
    IL_WINDOW_OLD = 0x14,
    IL_WINDOW_NEW = 0x15,
    IL_WINDOW_REFRESH = 0x16,
    JD_AUTO_SEQUENCE = 0x17,
    FIRST_WAVEFORM = 0x20,
    LAST_WAVEFORM = 0x24,
    FRAME_RATE = 0x30,
    SENSOR_CHOICE = 0x41,
    DATA_INTERVAL = 0x50,
    RESOLUTION = 0x61,
    IL_START = 0x62,
    JD_START = 0x65,
    MEASURE_VCOM = 0x80,
    JD_WINDOW = 0x83,
    UC_WINDOW = 0x90,
    UC_PARTIAL_IN = 0x91,
    UC_PARTIAL_OUT = 0x92,
    CASCADE = 0xE0,
    FORCE_TEMPERATURE = 0xE5,
    JD_FORCE_TEMPERATURE = 0xE6,
};

/* The first byte of the panel setting. */
enum { BLACK_WHITE = 0x10, SCAN_UP = 0x08, SHIFT_RIGHT = 0x04, BOOSTER_ALLOWED = 0x02, RUN = 0x01 };

enum { CHECK_CODE = 0xA5, CHECK_CODE_THEN_SLEEP = 0xA7 };

enum { PLANE_OLD, PLANE_NEW };

static bool is(const Model *model, ControllerKind kind)
{
    return model->controller->kind == kind;
}

/* Nine bits, high byte first. */
static int number_at(const Model *model, uint8_t opcode, int index)
{
    return (model_register(model, opcode, index) & 1) << 8 |
           model_register(model, opcode, index + 1);
}

/* The JD79661 ignores the high byte and the two lowest bits (E0266A146 specification, 8.2.19). */
static int column_at(const Model *model, uint8_t opcode, int index)
{
    return number_at(model, opcode, index) & (is(model, CONTROLLER_JD79661) ? 0xFC : 0x1FF);
}

static int bytes_for(const Model *model, int pixels)
{
    return (pixels * model->controller->bits_per_pixel + 7) / 8;
}

typedef struct {
    int width, height;
} Size;

/* A resolution that was never written is taken to be the glass, as the OTP may preset it. */
static Size resolution(const Model *model)
{
    if (!model->registers.written[RESOLUTION]) {
        return (Size){model->geometry.width, model->geometry.height};
    }
    if (is(model, CONTROLLER_UC8151)) {
        return (Size){model_register(model, RESOLUTION, 0) & 0xF8, number_at(model, RESOLUTION, 1)};
    }
    return (Size){column_at(model, RESOLUTION, 0), number_at(model, RESOLUTION, 2)};
}

/* False if the command in hand works on the whole screen. */
static bool partial_window(const Model *model, Window *window)
{
    uint8_t opcode = model->current->opcode;
    if (opcode >= IL_WINDOW_OLD && opcode <= IL_WINDOW_REFRESH) {
        int x = number_at(model, opcode, 0) / 8;
        int y = number_at(model, opcode, 2);
        *window = (Window){x, x + number_at(model, opcode, 4) / 8 - 1, y,
                           y + number_at(model, opcode, 6) - 1};
    } else if (model->registers.partial_in && model->registers.written[UC_WINDOW]) {
        *window = (Window){model_register(model, UC_WINDOW, 0) / 8,
                           model_register(model, UC_WINDOW, 1) / 8, number_at(model, UC_WINDOW, 2),
                           number_at(model, UC_WINDOW, 4)};
    } else if (model_register(model, JD_WINDOW, 8) & 1) {
        *window = (Window){column_at(model, JD_WINDOW, 0) / 4, column_at(model, JD_WINDOW, 2) / 4,
                           number_at(model, JD_WINDOW, 4), number_at(model, JD_WINDOW, 6)};
    } else {
        return false;
    }
    return true;
}

/* Sets the counter to the start of the window in force, and judges that window. */
static void prepare_counter(Model *model)
{
    Size size = resolution(model);
    Counter *counter = &model->counter;
    *counter = (Counter){.x_step = 1, .y_step = 1};
    int columns = model->stride;
    int rows = model->controller->gates;
    if (!partial_window(model, &counter->window)) {
        counter->window = (Window){0, bytes_for(model, size.width) - 1, 0, size.height - 1};
        counter->guessed = !model_knows(model, RESOLUTION);
    } else if (model->registers.written[RESOLUTION]) {
        columns = MIN(columns, bytes_for(model, size.width));
        rows = MIN(rows, size.height);
    }
    counter->x = counter->window.x_start;
    counter->y = counter->window.y_start;
    ram_judge_window(model, counter, columns, rows);
}

static int open_plane(Model *model)
{
    uint8_t opcode = model->current->opcode;
    prepare_counter(model);
    return opcode == WRITE_NEW || opcode == IL_WINDOW_NEW ? PLANE_NEW : PLANE_OLD;
}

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
    if (red == PIXEL_UNKNOWN || !model_knows(model, DATA_INTERVAL)) {
        return COLOUR_UNKNOWN;
    }
    uint8_t interval = model_register(model, DATA_INTERVAL, 0);
    return red != (interval >> 5 & 1) ? COLOUR_RED : black_or_white(white, interval);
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

static void choose_colours(const Model *model, uint8_t setting, View *view)
{
    uint8_t interval = model_register(model, DATA_INTERVAL, 0);
    bool four = is(model, CONTROLLER_JD79661);
    /* Vendor code runs a two-colour glass in three-colour mode, with waveforms to suit. */
    bool two = !four && (model->geometry.colours == 2 || (setting & BLACK_WHITE));
    view->main_plane = two ? PLANE_NEW : PLANE_OLD;
    for (unsigned value = 0; value <= PIXEL_UNKNOWN; value++) {
        for (unsigned other = 0; other <= PIXEL_UNKNOWN; other++) {
            view->colours[value][other] = four  ? four_colours(value, interval)
                                          : two ? black_or_white(value, interval)
                                                : three_colours(model, value, other);
        }
    }
}

static Waveform waveform_in_use(const Model *model)
{
    const Registers *registers = &model->registers;
    bool four = is(model, CONTROLLER_JD79661);
    uint8_t setting = model_register(model, PANEL_SETTING, 0);
    bool from_registers = four ? model_register(model, PANEL_SETTING, 1) & 0x80 : setting & 0x20;
    bool without_red = !four && model->geometry.colours > 2 && (setting & BLACK_WHITE);
    bool is_forced = model_register(model, CASCADE, 0) & 0x02;
    uint8_t offset = model_register(model, SENSOR_CHOICE, 0) & 0x0F;
    uint8_t rate = model_register(model, FRAME_RATE, 0);
    bool is_own_rate = four ? rate == 0x02 || (rate & 0x08) : rate == 0x3C;

    uint32_t settings = hash_add(hash_add(1, from_registers), setting & BLACK_WHITE);
    settings = hash_add(hash_add(settings, rate), offset);
    if (is_forced) {
        settings = hash_add(
            settings, 1 + registers->checksums[four ? JD_FORCE_TEMPERATURE : FORCE_TEMPERATURE]);
    }
    for (int opcode = FIRST_WAVEFORM; from_registers && opcode <= LAST_WAVEFORM; opcode++) {
        settings = hash_add(settings, registers->checksums[opcode]);
    }
    bool is_other = from_registers || without_red || is_forced || offset != 0 || !is_own_rate;
    return (Waveform){.is_known = model->reset_seen || is_other,
                      .is_own = model->reset_seen && !is_other,
                      .settings = settings};
}

static Work refresh(Model *model, Work work)
{
    model->waveform = waveform_in_use(model);
    uint8_t setting = model->registers.written[PANEL_SETTING]
                          ? model_register(model, PANEL_SETTING, 0)
                          : SCAN_UP | SHIFT_RIGHT;
    uint8_t start = is(model, CONTROLLER_JD79661) ? JD_START : IL_START;
    int column = model->geometry.first_source - column_at(model, start, 0);
    int row = -number_at(model, start, 2);
    Size size = resolution(model);
    prepare_counter(model);
    View view = {
        .x_origin = setting & SHIFT_RIGHT ? column : size.width - 1 - column,
        .x_step = setting & SHIFT_RIGHT ? 1 : -1,
        .y_origin = setting & SCAN_UP ? row : size.height - 1 - row,
        .y_step = setting & SCAN_UP ? 1 : -1,
        .area = model->counter.window,
    };
    choose_colours(model, setting, &view);
    return model_refresh(model, &view, work);
}

static Work wrong_check_code(const Model *model, const char *wanted)
{
    const Command *command = model->current;
    model_breached(model, TOPIC_PARAMETERS, model->command_number,
                   "%02X (%s) has the check code %02X, and is ignored without %s", command->opcode,
                   command->name, model_register(model, command->opcode, 0), wanted);
    return WORK_NONE;
}

static Work deep_sleep(Model *model)
{
    if (model_register(model, DEEP_SLEEP, 0) != CHECK_CODE) {
        return wrong_check_code(model, "A5");
    }
    if (model->booster == BOOSTER_ON) {
        model_breached(model, TOPIC_POWER_OFF_BEFORE_SLEEP, model->command_number,
                       "deep sleep was entered with the booster on");
    } else if (model->booster == BOOSTER_OFF) {
        model_passed(model, TOPIC_POWER_OFF_BEFORE_SLEEP);
    }
    return model_sleep(model, 2);
}

/* E0266A146 specification, 8.2.11. */
static Work auto_sequence(Model *model)
{
    uint8_t code = model_register(model, JD_AUTO_SEQUENCE, 0);
    if (code != CHECK_CODE && code != CHECK_CODE_THEN_SLEEP) {
        return wrong_check_code(model, "A5 or A7");
    }
    model->booster = BOOSTER_ON;
    Work work = refresh(model, WORK_FULL_REFRESH);
    model->booster = BOOSTER_OFF;
    model->sleep_after_refresh = code == CHECK_CODE_THEN_SLEEP;
    return work;
}

static Work panel_setting(Model *model)
{
    uint8_t setting = model_register(model, PANEL_SETTING, 0);
    if (!(setting & RUN)) {
        model_restore_registers(model);
        return WORK_SOFT_RESET;
    }
    if (!(setting & BOOSTER_ALLOWED)) {
        model->booster = BOOSTER_OFF;
    }
    return WORK_NONE;
}

static Work execute(Model *model)
{
    uint8_t opcode = model->current->opcode;
    switch (opcode) {
    case PANEL_SETTING:
        return panel_setting(model);
    case POWER_OFF:
        model->booster = BOOSTER_OFF;
        return WORK_POWER_OFF;
    case POWER_ON:
        model->booster = BOOSTER_ON;
        return WORK_POWER_ON;
    case DEEP_SLEEP:
        return deep_sleep(model);
    case REFRESH:
        return refresh(model, WORK_FULL_REFRESH);
    case IL_WINDOW_REFRESH:
        return model->data_count == model->current->most ? refresh(model, WORK_PARTIAL_REFRESH)
                                                         : WORK_NONE;
    case JD_AUTO_SEQUENCE:
        return auto_sequence(model);
    case MEASURE_VCOM:
        return model_register(model, MEASURE_VCOM, 0) & 1 ? WORK_OTHER : WORK_NONE;
    case UC_PARTIAL_IN:
    case UC_PARTIAL_OUT:
        model->registers.partial_in = opcode == UC_PARTIAL_IN && is(model, CONTROLLER_UC8151);
        return WORK_NONE;
    default:
        return WORK_NONE;
    }
}

const Family uc_family = {execute, open_plane};
