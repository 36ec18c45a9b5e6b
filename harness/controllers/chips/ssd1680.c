/* SSD1680 datasheet, revision 0.14, section 7. */
#include "harness/controllers/model_ssd.h"

/* X addresses count bytes. */
const Command ssd1680_commands[] = {
    {0x01, 2, 3, COMMAND_LAYOUT, "Driver output control",
     "{1.0,0+1} gates;scan {2.0?from the first gate|from the last gate}", "27 01 00"},
    {0x0C, 3, 4, 0, "Booster soft start",
     "strengths {0.6-4+1}, {1.6-4+1} and {2.6-4+1};duration code {3.5-0}", "8B 9C 96 0F"},
    {0x21, 1, 2, 0, "Display update control 1",
     "red RAM {0.7-6?normal|read as 0|inverted};black/white RAM {0.3-2?normal|read as "
     "0|inverted};sources {1.7?S0 to S175|S8 to S167}",
     "00 00"},
    {0x2B, 2, 2, COMMAND_VOLTAGE, "VCOM control", NULL, NULL},
    {0x32, 153, 153, COMMAND_WAVEFORM, "Write waveform", NULL, NULL},
    {0x3F, 1, 1, COMMAND_WAVEFORM, "Waveform end option", "option {0}", "02"},
    {0x44, 2, 2, COMMAND_LAYOUT, "RAM X window", "bytes {0.5-0} to {1.5-0}", "00 15"},
    {0x45, 4, 4, COMMAND_LAYOUT, "RAM Y window", "rows {1.0,0} to {3.0,2}", "00 00 27 01"},
    {0x4E, 1, 1, COMMAND_LAYOUT, "RAM X counter", "byte {0.5-0}", "00"},
    {0x4F, 2, 2, COMMAND_LAYOUT, "RAM Y counter", "row {1.0,0}", "00 00"},
    {0},
};

static const Command *const tables[] = {ssd1680_commands, ssd_commands, NULL};
static const SsdVariant variant = {.address_mask = 0x1FF, .can_start_at_s8 = true};
static const Behaviour behaviour = SSD_BEHAVIOUR(&variant);

const Controller controller_ssd1680 = {
    .id = "ssd1680",
    .name = "SSD1680",
    .command_table = "SSD1680 datasheet, 7",
    .busy_level = true,
    .sources = 176,
    .gates = 296,
    .bits_per_pixel = 1,
    .tables = tables,
    .behaviour = &behaviour,
    .traits = SSD_TRAITS | TRAIT_SLEEP_KEEPS_RAM | TRAIT_SHARED_ID,
    .family = FAMILY_SOLOMON,
};
