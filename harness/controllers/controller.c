#include "harness/controllers/controller.h"

#include "harness/controllers/commands.h"
#include "harness/controllers/model_private.h"

/* The first table that has an opcode decides. */
static const Command *const ssd1680_tables[] = {ssd1680_commands, ssd_commands, NULL};
static const Command *const ssd1677_tables[] = {ssd1677_commands, ssd_commands, NULL};
static const Command *const jd79661_tables[] = {jd79661_commands, uc_commands, NULL};
static const Command *const il91874_tables[] = {il91874_commands, uc_two_plane_commands,
                                                uc_commands, NULL};
static const Command *const uc8151_tables[] = {uc8151_commands, uc_two_plane_commands, uc_commands,
                                               NULL};

enum {
    SSD_TRAITS = TRAIT_PARTIAL_REFRESH | TRAIT_SCAN_ORDER,
    UC_TRAITS = TRAIT_POWER_OFF_COMMAND | TRAIT_SLEEP_IN_POWER_OFF | TRAIT_ANSWERS_AT_CS,
};

static const Controller controllers[] = {
    {"ssd1680", "SSD1680", "SSD1680 datasheet, 7", true, true, false, 176, 296, 1, ssd1680_tables,
     &ssd1680_behaviour, SSD_TRAITS | TRAIT_SLEEP_KEEPS_RAM},
    {"ssd1677", "SSD1677", "SSD1677 datasheet, 7", true, true, false, 960, 680, 1, ssd1677_tables,
     &ssd1677_behaviour, SSD_TRAITS},
    /* Note 6-4 of its sheet calls BUSY active high; the command pages and all drivers say low. */
    {"jd79661", "JD79661", "E0266A146 specification, 8", false, false, true, 176, 296, 2,
     jd79661_tables, &jd79661_behaviour, UC_TRAITS},
    {"il91874", "IL91874", "IL91874 datasheet, 8", false, true, false, 320, 300, 1, il91874_tables,
     &il91874_behaviour, UC_TRAITS | TRAIT_PARTIAL_REFRESH | TRAIT_CS_PER_WORD | TRAIT_NO_ID},
    {"uc8151", "UC8151", "2.13inch e-Paper (B) specification, 6", false, false, true, 160, 296, 1,
     uc8151_tables, &uc8151_behaviour, UC_TRAITS},
};
G_STATIC_ASSERT(G_N_ELEMENTS(controllers) <= CONTROLLER_LIMIT);

int controller_count(void)
{
    return G_N_ELEMENTS(controllers);
}

const Controller *controller_get(int index)
{
    return &controllers[index];
}

const Controller *controller_find(const char *id)
{
    for (int index = 0; index < controller_count(); index++) {
        if (g_str_equal(controllers[index].id, id)) {
            return &controllers[index];
        }
    }
    return NULL;
}

const Command *controller_command(const Controller *controller, uint8_t opcode)
{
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
