#include "harness/controllers/controller.h"

#include "harness/controllers/model_private.h"

/* Each has its file in chips/. */
extern const Controller controller_ssd1680, controller_ssd1677, controller_jd79661,
    controller_il91874, controller_uc8151, controller_ssd1681, controller_ssd1683,
    controller_uc8179;

static const Controller *const controllers[] = {
    &controller_ssd1680, &controller_ssd1677, &controller_jd79661, &controller_il91874,
    &controller_uc8151,  &controller_ssd1681, &controller_ssd1683, &controller_uc8179};
G_STATIC_ASSERT(G_N_ELEMENTS(controllers) <= CONTROLLER_LIMIT);

int controller_count(void)
{
    return G_N_ELEMENTS(controllers);
}

const Controller *controller_get(int index)
{
    return controllers[index];
}

const Controller *controller_find(const char *id)
{
    for (int index = 0; index < controller_count(); index++) {
        if (g_str_equal(controllers[index]->id, id)) {
            return controllers[index];
        }
    }
    return NULL;
}

const Command *controller_command(const Controller *controller, uint8_t opcode)
{
    /* The first table that has the opcode decides. */
    for (const Command *const *table = controller->tables; *table; table++) {
        for (const Command *command = *table; command->name; command++) {
            if (command->opcode == opcode) {
                return command;
            }
        }
    }
    return NULL;
}

static bool has_flag(const Controller *controller, uint8_t opcode, int flag)
{
    const Command *command = controller_command(controller, opcode);
    return command && (command->flags & flag);
}

bool controller_is_read(const Controller *controller, uint8_t opcode)
{
    return has_flag(controller, opcode, COMMAND_READ);
}

bool controller_is_otp(const Controller *controller, uint8_t opcode)
{
    return has_flag(controller, opcode, COMMAND_OTP);
}

PowerDown controller_powers_down(const Controller *controller, Instruction instruction)
{
    return controller->behaviour->powers_down(instruction);
}
