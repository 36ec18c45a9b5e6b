/* SSD1681 datasheet, revision 0.13, section 7. */
#include "harness/controllers/model_ssd.h"

static const Command commands[] = {
    {0x01, 2, 3, COMMAND_LAYOUT, "Driver output control",
     "{1.0,0+1} gates;scan {2.0?from the first gate|from the last gate}", "C7 00 00"},
    {0x21, 1, 2, 0, "Display update control 1",
     "red RAM {0.7-6?normal|read as 0|inverted};black/white RAM {0.3-2?normal|read as 0|inverted}",
     "00 00"},
    {0},
};

static const Command *const tables[] = {commands, ssd1680_commands, ssd_commands, NULL};
static const SsdVariant variant = {.address_mask = 0x1FF};
static const Behaviour behaviour = SSD_BEHAVIOUR(&variant);

const Controller controller_ssd1681 = {
    .id = "ssd1681",
    .name = "SSD1681",
    .command_table = "SSD1681 datasheet, 7",
    .busy_level = true,
    .sources = 200,
    .gates = 200,
    .bits_per_pixel = 1,
    .tables = tables,
    .behaviour = &behaviour,
    .traits = SSD_TRAITS | TRAIT_SLEEP_KEEPS_RAM | TRAIT_SHARED_ID,
    .family = FAMILY_SOLOMON,
};
