#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

#include "harness/controllers/model_private.h"

static void model_restore_registers(Model *model)
{
    memset(&model->registers, 0, sizeof model->registers);
    for (int opcode = 0; opcode < 256; opcode++) {
        const char *text = model->commands[opcode] ? model->commands[opcode]->defaults : NULL;
        for (uint8_t *byte = model->registers.bytes[opcode]; text && *text; byte++) {
            char *end = NULL;
            *byte = strtoul(text, &end, 16);
            text = end;
        }
    }
    model->reset_seen = true;
    model->booster = BOOSTER_OFF;
}

Work model_soft_reset(Model *model)
{
    if (!model->ignores_soft_resets) {
        model_restore_registers(model);
    }
    return WORK_SOFT_RESET;
}

void model_ignore_soft_resets(Model *model)
{
    model->ignores_soft_resets = true;
}

Model *model_new(const Controller *controller, Geometry geometry)
{
    Model *model = g_new0(Model, 1);
    model->controller = controller;
    model->behaviour = controller->behaviour;
    model->geometry = geometry;
    for (int opcode = 0; opcode < 256; opcode++) {
        model->commands[opcode] = controller_command(controller, opcode);
    }
    model->stride = controller->sources * controller->bits_per_pixel / 8;
    for (int plane = 0; plane < PLANE_COUNT; plane++) {
        model->planes[plane] = g_new0(uint16_t, (size_t)model->stride * controller->gates);
    }
    model->open_plane = -1;
    model->glass = picture_new(geometry.width, geometry.height, COLOUR_UNKNOWN);

    /* The defaults are the best guess, but only a reset makes them certain. */
    model_restore_registers(model);
    model->reset_seen = false;
    model->booster = BOOSTER_UNKNOWN;
    return model;
}

void model_free(Model *model)
{
    if (!model) {
        return;
    }
    for (int plane = 0; plane < PLANE_COUNT; plane++) {
        g_free(model->planes[plane]);
    }
    picture_free(model->glass);
    g_free(model);
}

void model_observe(Model *model, ModelObserver observer)
{
    model->observer = observer;
}

void model_expect_unseen_resets(Model *model)
{
    model->misses_resets = true;
}

void model_passed(const Model *model, Topic topic)
{
    if (model->observer.judged) {
        model->observer.judged(model->observer.context, topic, model->command_number, NULL, false);
    }
}

G_GNUC_PRINTF(5, 0)
static void report(const Model *model, Topic topic, uint64_t command, bool is_minor,
                   const char *format, va_list arguments)
{
    if (!model->observer.judged) {
        return;
    }
    char text[240];
    g_vsnprintf(text, sizeof text, format, arguments);
    model->observer.judged(model->observer.context, topic, command, text, is_minor);
}

void model_breached(const Model *model, Topic topic, uint64_t command, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    report(model, topic, command, false, format, arguments);
    va_end(arguments);
}

void model_remarked(const Model *model, Topic topic, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    report(model, topic, model->command_number, true, format, arguments);
    va_end(arguments);
}

bool model_knows(const Model *model, uint8_t opcode)
{
    return model->reset_seen || model->registers.written[opcode];
}

bool model_was_given(const Model *model, uint8_t opcode, int index)
{
    return index < model->registers.lengths[opcode];
}

static unsigned needed_parameters(const Model *model)
{
    const Behaviour *behaviour = model->behaviour;
    return behaviour->needed_parameters ? behaviour->needed_parameters(model)
                                        : model->current->least;
}

static void judge_length(const Model *model, bool cut)
{
    const Command *command = model->current;
    unsigned needed = needed_parameters(model);
    if (model->data_count >= needed) {
        model_passed(model, TOPIC_PARAMETERS);
    } else if (!cut && model->data_count == 0 && (command->flags & COMMAND_MAY_BE_BARE)) {
        model_remarked(model, TOPIC_PARAMETERS, "%02X (%s) came with no parameter, and did nothing",
                       command->opcode, command->name);
    } else if (!cut) {
        model_breached(model, TOPIC_PARAMETERS, model->command_number,
                       "%02X (%s) came with %" PRIu64 " of the %u parameter bytes that it needs",
                       command->opcode, command->name, model->data_count, needed);
    }
    if (model->data_count <= command->most || command->most == UINT16_MAX) {
        model_passed(model, TOPIC_SURPLUS_DATA);
    } else {
        model_breached(model, TOPIC_SURPLUS_DATA, model->command_number,
                       "%02X (%s) takes at most %u data bytes, and got %" PRIu64, command->opcode,
                       command->name, command->most, model->data_count);
    }
}

static void close_command(Model *model, bool cut)
{
    if (model->current && !(model->current->flags & COMMAND_READ)) {
        judge_length(model, cut);
    }
    /* Only the SSD family can go on with a plane: the others start again at each command. */
    if (model->open_plane >= 0 && !model->behaviour->continues_planes) {
        ram_judge_fillings(model, cut);
    }
    model->current = NULL;
    model->open_plane = -1;
    model->data_count = 0;
}

void model_finish(Model *model, bool cut)
{
    close_command(model, cut);
    ram_judge_fillings(model, cut);
}

void model_reset(Model *model)
{
    model_finish(model, false);
    model_restore_registers(model);
    model->sleep_mode = 0;
    model->refreshing = false;
    model->sleep_after_refresh = false;
}

void model_lose_supply(Model *model)
{
    model_reset(model);
    ram_empty(model);
}

static void judge_opcode(const Model *model, uint8_t opcode)
{
    const Command *command = model->commands[opcode];
    if (command) {
        model_passed(model, TOPIC_KNOWN_COMMAND);
    } else {
        model_breached(model, TOPIC_KNOWN_COMMAND, model->command_number,
                       "%02X is not a command of the %s", opcode, model->controller->name);
    }
    if (command && (command->flags & COMMAND_OTP)) {
        model_breached(model, TOPIC_OTP, model->command_number,
                       "%02X (%s) can change the %s's factory programming for good", opcode,
                       command->name, model->controller->name);
    } else {
        model_passed(model, TOPIC_OTP);
    }
}

static Work execute(Model *model)
{
    if (model->refreshing) {
        return WORK_NONE;
    }
    const Command *command = model->current;
    model->registers.written[command->opcode] = true;
    model->otp_touched |= (command->flags & COMMAND_OTP) != 0;
    Work work = model->behaviour->execute(model);
    return work == WORK_NONE && (command->flags & COMMAND_WORKS) ? WORK_OTHER : work;
}

Work model_command(Model *model, uint8_t opcode)
{
    close_command(model, false);
    model->command_number++;
    judge_opcode(model, opcode);
    const Command *command = model->commands[opcode];
    if (!command || model->sleep_mode ||
        (model->refreshing && !(command->flags & COMMAND_WHILE_BUSY))) {
        return WORK_NONE;
    }
    model->current = command;
    return command->least == 0 ? execute(model) : WORK_NONE;
}

static Work take_parameter(Model *model, uint8_t byte)
{
    const Command *command = model->current;
    uint64_t index = model->data_count++;
    if (index >= command->most) {
        return WORK_NONE;
    }
    uint32_t *checksum = &model->registers.checksums[command->opcode];
    *checksum = hash_add(index == 0 ? 1 : *checksum, byte);
    if (index < REGISTER_BYTES) {
        uint8_t *length = &model->registers.lengths[command->opcode];
        model->registers.bytes[command->opcode][index] = byte;
        *length = MAX(*length, index + 1);
    }
    /* A command that needs no parameter has been executed already. */
    return command->least > 0 && model->data_count >= command->least ? execute(model) : WORK_NONE;
}

Work model_data(Model *model, uint8_t byte)
{
    if (model->open_plane < 0) {
        const Command *command = model->current;
        if (!command || (command->flags & COMMAND_READ)) {
            return WORK_NONE;
        }
        if (!(command->flags & COMMAND_PIXELS) || model->data_count < command->least) {
            return take_parameter(model, byte);
        }
        model->open_plane = model->behaviour->open_plane(model);
        ram_open(model, model->open_plane);
    }
    uint16_t *cell = ram_next(model, model->open_plane);
    if (cell) {
        *cell = CELL_KNOWN | byte;
    }
    model->fillings[model->open_plane].bytes++;
    return WORK_NONE;
}

Work model_sleep(Model *model, int mode)
{
    ram_judge_fillings(model, false);
    if (mode == 2) {
        ram_empty(model);
    }
    model->sleep_mode = mode;
    model->booster = BOOSTER_OFF;
    return WORK_SLEEP;
}

static View as_wired(const Model *model, View view)
{
    if (model->geometry.gates_reversed) {
        view.y_origin += view.y_step * (model->geometry.height - 1);
        view.y_step = -view.y_step;
    }
    return view;
}

Work model_refresh(Model *model, const View *view, Work work)
{
    ram_judge_fillings(model, false);
    model->refreshing = true;
    model->last_refresh = model->command_number;
    model->hazard = HAZARD_NONE;
    if (model->booster == BOOSTER_OFF) {
        model_breached(model, TOPIC_POWERED_REFRESH, model->command_number,
                       "a refresh was started with the booster off");
        return work;
    }
    if (model->booster == BOOSTER_ON) {
        model_passed(model, TOPIC_POWERED_REFRESH);
    }
    View wired = as_wired(model, *view);
    /* With red, the other plane is no previous picture. */
    if (work == WORK_PARTIAL_REFRESH && model->geometry.colours == 2) {
        glass_judge_old_plane(model, &wired);
    }
    glass_draw(model, &wired);
    return work;
}

Work model_work_done(Model *model)
{
    bool sleeps = model->sleep_after_refresh;
    model->refreshing = false;
    model->sleep_after_refresh = false;
    return sleeps ? model_sleep(model, 2) : WORK_NONE;
}

const Command *model_current_command(const Model *model)
{
    return model->current;
}

uint8_t model_read_ram(Model *model, bool advances)
{
    return model->behaviour->read_ram ? model->behaviour->read_ram(model, advances) : 0;
}

uint8_t model_register(const Model *model, uint8_t opcode, int index)
{
    return index >= 0 && index < REGISTER_BYTES ? model->registers.bytes[opcode][index] : 0;
}

bool model_has_had(const Model *model, uint8_t opcode)
{
    return model->registers.written[opcode];
}

bool model_has_sensed_temperature(const Model *model)
{
    return model->registers.lut.is_temperature_real;
}

Booster model_booster(const Model *model)
{
    return model->booster;
}

bool model_has_frame(const Model *model)
{
    /* Four colours are two bits a pixel in one plane. */
    return model->registers.filled[0] &&
           (model->registers.filled[1] || model->geometry.colours == 4);
}

Hazard model_hazard(const Model *model)
{
    return model->hazard;
}

bool model_in_partial_mode(const Model *model)
{
    return model->registers.partial_in;
}

Waveform model_waveform(const Model *model)
{
    return model->waveform;
}

Upload model_largest_upload(const Model *model)
{
    return model->largest;
}

int model_sleep_mode(const Model *model)
{
    return model->sleep_mode;
}

bool model_otp_touched(const Model *model)
{
    return model->otp_touched;
}

const Picture *model_glass(const Model *model)
{
    return model->glass;
}
