/* SSD1677 datasheet, revision 1.0, section 7. */
#include "harness/controllers/model_ssd.h"

/* X addresses count pixels. */
static const Command commands[] = {
    {0x01, 2, 3, COMMAND_LAYOUT, "Driver output control",
     "{1.1-0,0+1} gates;scan {2.0?from the first gate|in a reserved order}", "A7 02 00"},
    {0x0C, 5, 5, 0, "Booster soft start", "level {4.7-6}", NULL},
    {0x21, 1, 2, 0, "Display update control 1",
     "red RAM {0.7-6?normal|read as 0|inverted};black/white RAM {0.3-2?normal|read as 0|inverted}",
     "00"},
    {0x25, 0, ANY_LENGTH, 0, "Write RAM through the dithering engine", NULL, NULL},
    {0x2B, 2, 2, COMMAND_VOLTAGE, "VCOM control", NULL, NULL},
    {0x32, 105, 105, COMMAND_WAVEFORM, "Write waveform", NULL, NULL},
    {0x3A, 0, 1, 0, "Dummy line period (reserved)", NULL, NULL},
    {0x3B, 0, 1, 0, "Gate line width (reserved)", NULL, NULL},
    {0x44, 4, 4, COMMAND_LAYOUT, "RAM X window", "pixels {1.1-0,0} to {3.1-0,2}", "00 00 BF 03"},
    {0x45, 4, 4, COMMAND_LAYOUT, "RAM Y window", "rows {1.1-0,0} to {3.1-0,2}", "00 00 A7 02"},
    {0x4D, 0, ANY_LENGTH, 0, "Dithering engine", NULL, NULL},
    {0x4E, 2, 2, COMMAND_LAYOUT, "RAM X counter", "pixel {1.1-0,0}", "00 00"},
    {0x4F, 2, 2, COMMAND_LAYOUT, "RAM Y counter", "row {1.1-0,0}", "00 00"},
    {0},
};

static const Command *const tables[] = {commands, ssd_commands, NULL};
static const SsdVariant variant = {.address_mask = 0x3FF, .x_counts_pixels = true};
static const Behaviour behaviour = SSD_BEHAVIOUR(&variant);

const Controller controller_ssd1677 = {
    .id = "ssd1677",
    .name = "SSD1677",
    .command_table = "SSD1677 datasheet, 7",
    .busy_level = true,
    .sources = 960,
    .gates = 680,
    .bits_per_pixel = 1,
    .tables = tables,
    .behaviour = &behaviour,
    .traits = SSD_TRAITS,
    .family = FAMILY_SOLOMON,
};
