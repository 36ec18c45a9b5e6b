/* The commands that the controllers with UltraChip's command set have in common. */
#include "harness/controllers/model_uc.h"

enum {
    POWER_OFF = 0x02,
    POWER_ON = 0x04,
    DEEP_SLEEP = 0x07,
    WRITE_NEW = 0x13,
    WRITE_NEW_WINDOW = 0x15,
    LAST_WAVEFORM = 0x24,
    SENSOR_CHOICE = 0x41,
    MEASURE_VCOM = 0x80,
    VCOM_SETTING = 0x82,
    CASCADE = 0xE0,
};

/* The first byte of the panel setting. */
enum { SCAN_UP = 0x08, SHIFT_RIGHT = 0x04, BOOSTER_ALLOWED = 0x02, RUN = 0x01 };

int uc_number_at(const Model *model, uint8_t opcode, int index)
{
    int high_bits = model->controller->gates > 0x1FF ? 3 : 1;
    return (model_register(model, opcode, index) & high_bits) << 8 |
           model_register(model, opcode, index + 1);
}

static int bytes_for(const Model *model, int pixels)
{
    return (pixels * model->controller->bits_per_pixel + 7) / 8;
}

/* A resolution that was never written is taken to be the glass, as the OTP may preset it. */
static Point resolution(const Model *model)
{
    if (!model->registers.written[UC_RESOLUTION]) {
        return (Point){model->geometry.width, model->geometry.height};
    }
    return model->behaviour->uc->resolution(model);
}

/* The RAM pixel behind the first one of the glass, before any mirroring. */
static Point glass_corner(const Model *model)
{
    const UcVariant *variant = model->behaviour->uc;
    Point start = variant->start ? variant->start(model) : (Point){0, 0};
    return (Point){model->geometry.first_source - start.x, -start.y};
}

/* Sets the counter to the start of the window in force, and returns whether that is partial. */
static bool prepare_counter(Model *model)
{
    Point size = resolution(model);
    Counter *counter = &model->counter;
    *counter = (Counter){.x_step = 1, .y_step = 1};
    bool is_partial = model->behaviour->uc->partial_window(model, &counter->window);
    if (!is_partial) {
        counter->window = (Window){0, bytes_for(model, size.x) - 1, 0, size.y - 1};
        counter->guessed = !model_knows(model, UC_RESOLUTION);
    }
    counter->x = counter->window.x_start;
    counter->y = counter->window.y_start;
    Point corner = glass_corner(model);
    ram_judge_window(model, bytes_for(model, corner.x + model->geometry.width) - 1,
                     corner.y + model->geometry.height - 1);
    return is_partial;
}

int uc_open_plane(Model *model)
{
    uint8_t opcode = model->current->opcode;
    prepare_counter(model);
    return opcode == WRITE_NEW || opcode == WRITE_NEW_WINDOW ? UC_PLANE_NEW : UC_PLANE_OLD;
}

static Waveform waveform_in_use(const Model *model, const WaveformChoice *choice)
{
    const Registers *registers = &model->registers;
    bool is_forced = model_register(model, CASCADE, 0) & 0x02;
    uint8_t offset = model_register(model, SENSOR_CHOICE, 0) & 0x0F;

    uint32_t settings = hash_add(hash_add(1, choice->from_registers), choice->without_red);
    settings = hash_add(hash_add(settings, model_register(model, UC_FRAME_RATE, 0)), offset);
    if (is_forced) {
        settings =
            hash_add(settings, 1 + registers->checksums[model->behaviour->uc->force_temperature]);
    }
    for (int opcode = UC_FIRST_WAVEFORM; choice->from_registers && opcode <= LAST_WAVEFORM;
         opcode++) {
        settings = hash_add(settings, registers->checksums[opcode]);
    }
    bool is_other = choice->from_registers || choice->without_red || !choice->at_own_rate ||
                    is_forced || offset != 0;
    return (Waveform){.is_known = model->reset_seen || is_other,
                      .is_own = model->reset_seen && !is_other,
                      .settings = settings};
}

static bool has_any_table(const Model *model)
{
    for (int opcode = UC_FIRST_WAVEFORM; opcode <= LAST_WAVEFORM; opcode++) {
        if (model->registers.written[opcode]) {
            return true;
        }
    }
    return false;
}

static void judge_waveform(const Model *model, const WaveformChoice *choice)
{
    if (!model_knows(model, UC_PANEL_SETTING)) {
        return;
    }
    if (!choice->from_registers || !choice->missing_table) {
        model_passed(model, TOPIC_WAVEFORM_LOADED);
        return;
    }
    if (!model->reset_seen) {
        return;
    }
    if (has_any_table(model)) {
        model_remarked(model, TOPIC_WAVEFORM_LOADED,
                       "the refresh takes its waveform from registers, but %02X was not written "
                       "since the reset",
                       choice->missing_table);
        return;
    }
    model_breached(
        model, TOPIC_WAVEFORM_LOADED, model->command_number,
        "the refresh takes its waveform from registers, but none was written since the reset");
}

const char *uc_outside_rail_fault(const Model *model, uint8_t internal_supplies)
{
    if ((model_register(model, UC_POWER_SETTING, 0) & internal_supplies) == internal_supplies) {
        return NULL;
    }
    return "the power setting (01) takes a rail from outside, where nothing supplies it";
}

static void judge_voltages(const Model *model)
{
    const char *fault = model_register(model, UC_PANEL_SETTING, 0) & BOOSTER_ALLOWED
                            ? model->behaviour->uc->power_fault(model)
                            : "the panel setting (00) keeps the booster off";
    if (fault) {
        model_remarked(model, TOPIC_DRIVE_VOLTAGES, "%s", fault);
    } else if (model_knows(model, UC_POWER_SETTING)) {
        model_passed(model, TOPIC_DRIVE_VOLTAGES);
    }
}

Work uc_refresh(Model *model, Work work)
{
    WaveformChoice choice = model->behaviour->uc->choose_waveform(model);
    model->waveform = waveform_in_use(model, &choice);
    judge_waveform(model, &choice);
    judge_voltages(model);

    uint8_t setting = model->registers.written[UC_PANEL_SETTING]
                          ? model_register(model, UC_PANEL_SETTING, 0)
                          : SCAN_UP | SHIFT_RIGHT;
    Point corner = glass_corner(model);
    Point size = resolution(model);
    bool is_window = prepare_counter(model);
    View view = {
        .x_origin = setting & SHIFT_RIGHT ? corner.x : size.x - 1 - corner.x,
        .x_step = setting & SHIFT_RIGHT ? 1 : -1,
        .y_origin = setting & SCAN_UP ? corner.y : size.y - 1 - corner.y,
        .y_step = setting & SCAN_UP ? 1 : -1,
        .area = model->counter.window,
        .is_window = is_window,
    };
    model->behaviour->uc->choose_colours(model, &view);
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

Work uc_auto_sequence(Model *model, Work work)
{
    enum { CHECK_CODE_THEN_SLEEP = 0xA7 };
    uint8_t code = model_register(model, UC_AUTO_SEQUENCE, 0);
    if (code != UC_CHECK_CODE && code != CHECK_CODE_THEN_SLEEP) {
        return wrong_check_code(model, "A5 or A7");
    }
    model->booster = BOOSTER_ON;
    uc_refresh(model, work);
    model->booster = BOOSTER_OFF;
    model->sleep_after_refresh = code == CHECK_CODE_THEN_SLEEP;
    return work;
}

static Work deep_sleep(Model *model)
{
    if (model_register(model, DEEP_SLEEP, 0) != UC_CHECK_CODE) {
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

static Work panel_setting(Model *model)
{
    uint8_t setting = model_register(model, UC_PANEL_SETTING, 0);
    if (!(setting & RUN)) {
        return model_soft_reset(model);
    }
    if (!(setting & BOOSTER_ALLOWED)) {
        model->booster = BOOSTER_OFF;
    }
    return WORK_NONE;
}

Work uc_execute(Model *model)
{
    switch (model->current->opcode) {
    case UC_PANEL_SETTING:
        return panel_setting(model);
    case POWER_OFF:
        model->booster = BOOSTER_OFF;
        return WORK_POWER_OFF;
    case POWER_ON:
        model->booster = BOOSTER_ON;
        return WORK_POWER_ON;
    case DEEP_SLEEP:
        return deep_sleep(model);
    case UC_REFRESH:
        return uc_refresh(model, WORK_FULL_REFRESH);
    case MEASURE_VCOM:
        return model_register(model, MEASURE_VCOM, 0) & 1 ? WORK_OTHER : WORK_NONE;
    default:
        return WORK_NONE;
    }
}

PowerDown uc_powers_down(Instruction instruction)
{
    int opcode = instruction.opcode;
    if (opcode == POWER_OFF || opcode == DEEP_SLEEP) {
        return POWER_DOWN_ITSELF;
    }
    /* Drivers float the border and take VCOM down first. */
    return opcode == UC_DATA_INTERVAL || opcode == VCOM_SETTING ? POWER_DOWN_PREPARES
                                                                : POWER_DOWN_NONE;
}
