/* SSD1683 datasheet, revision 1.0, section 7. Display mode 1 is called three-colour mode there, and
 * mode 2 black/white mode. */
#include "harness/controllers/model_ssd.h"

/* X addresses count bytes. */
static const Command commands[] = {
    {0x01, 2, 3, COMMAND_LAYOUT, "Driver output control",
     "{1.0,0+1} gates;scan {2.0?from the first gate|from the last gate}", "2B 01 00"},
    {0x0C, 3, 4, 0, "Booster soft start",
     "strengths {0.6-4+1}, {1.6-4+1} and {2.6-4+1};duration code {3.5-0}", "8B 9C 96 0F"},
    /* No other SSD controller has these two. */
    {0x16, 0, 1, COMMAND_OTP | COMMAND_WORKS, "Program waveform password", NULL, NULL},
    {0x17, 1, 1, COMMAND_OTP | COMMAND_WORKS, "Program OTP automatically", NULL, NULL},
    {0x1A, 1, 1, 0, "Write temperature", "{0s} degC", "7F"},
    {0x21, 1, 2, 0, "Display update control 1",
     "red RAM {0.7-6?normal|read as 0|inverted};black/white RAM {0.3-2?normal|read as "
     "0|inverted};{1.4?single chip|cascade}",
     "00 00"},
    {0x32, 227, 227, COMMAND_WAVEFORM, "Write waveform", NULL, NULL},
    {0x3F, 1, 1, COMMAND_WAVEFORM, "Waveform end option", "option {0}", NULL},
    {0x41, 1, 3, 0, "Read RAM option", "{0.0?black/white|red} RAM", "00"},
    {0x44, 2, 2, COMMAND_LAYOUT, "RAM X window", "bytes {0.5-0} to {1.5-0}", "00 31"},
    {0x45, 4, 4, COMMAND_LAYOUT, "RAM Y window", "rows {1.0,0} to {3.0,2}", "00 00 2B 01"},
    {0x4E, 1, 1, COMMAND_LAYOUT, "RAM X counter", "byte {0.5-0}", "00"},
    {0x4F, 2, 2, COMMAND_LAYOUT, "RAM Y counter", "row {1.0,0}", "00 00"},
    {0},
};

static const Command *const tables[] = {commands, ssd_commands, NULL};
static const SsdVariant variant = {.address_mask = 0x1FF};
static const Behaviour behaviour = SSD_BEHAVIOUR(&variant);

const Controller controller_ssd1683 = {
    .id = "ssd1683",
    .name = "SSD1683",
    .command_table = "SSD1683 datasheet, 7",
    .busy_level = true,
    .sources = 400,
    .gates = 300,
    .bits_per_pixel = 1,
    .tables = tables,
    .behaviour = &behaviour,
    .traits = SSD_TRAITS | TRAIT_SLEEP_KEEPS_RAM | TRAIT_SHARED_ID,
    .family = FAMILY_SOLOMON,
};
