/* The commands of the controllers that follow UltraChip's command set. `least` is what the
 * controller needs: working drivers leave trailing bytes of some commands at their defaults. */
#include "harness/controllers/commands.h"

/* Common to all, unless a controller's own table has the opcode. */
const Command uc_commands[] = {
    {0x02, 0, 0, 0, "Power off", NULL, NULL},
    {0x04, 0, 0, 0, "Power on", NULL, NULL},
    {0x07, 1, 1, COMMAND_SLEEP, "Deep sleep", NULL, NULL},
    {0x11, 0, 1, COMMAND_READ, "Data stop", "data {0.7?incomplete|complete}", NULL},
    {0x40, 0, 2, COMMAND_READ | COMMAND_WORKS, "Read temperature", "{0s} degC", NULL},
    {0x41, 1, 1, 0, "Temperature sensor selection",
     "{0.7?internal|external} sensor;offset {0.3-0?0|1|2|3|4|5|6|7|-8|-7|-6|-5|-4|-3|-2|-1} degC",
     "00"},
    {0x42, 3, 3, 0, "Write to external temperature sensor",
     "length {0.7-6+1};address {0.5-3};pointer {0.2-0};value {1,2}", NULL},
    {0x43, 0, 2, COMMAND_READ | COMMAND_WORKS, "Read external temperature sensor", NULL, NULL},
    {0x51, 0, 1, COMMAND_READ, "Low power detection", "supply {0.0?low|normal}", "01"},
    {0x71, 0, 1, COMMAND_READ | COMMAND_WHILE_BUSY, "Read status",
     "{0.0?busy|idle};{0.2?|power on};{0.1?|power off}", "02"},
    {0x80, 1, 1, 0, "Measure VCOM", "{0.0?no measurement|start};for {0.5-4?3|5|8|10} s", "10"},
    {0x81, 0, 1, COMMAND_READ, "Read VCOM", "VCOM code {0.6-0}", NULL},
    {0x82, 1, 1, COMMAND_VOLTAGE, "VCOM DC setting", "VCOM code {0.6-0}", "00"},
    {0xE0, 1, 1, 0, "Cascade setting",
     "temperature {0.1?measured|forced};cascade clock {0.0?off|on}", "00"},
    {0},
};

/* Common to those with two planes. */
const Command uc_two_plane_commands[] = {
    {0x01, 2, 5, COMMAND_VOLTAGE, "Power setting",
     "{0.1?external|internal} source supply;{0.0?external|internal} gate supply;gates at "
     "{1.1-0?16|15|14|13} V;VDH {2.5-0<43*200+2400} mV;VDL -{3.5-0<43*200+2400} mV;red "
     "{4.5-0<43*200+2400} mV",
     "03 00 26 26 03"},
    {0x05, 0, 0, 0, "Power on for measuring", NULL, NULL},
    {0x10, 0, 0, COMMAND_PIXELS, "Write old or black/white plane", NULL, NULL},
    {0x12, 0, 0, 0, "Display refresh", NULL, NULL},
    {0x13, 0, 0, COMMAND_PIXELS, "Write new or red plane", NULL, NULL},
    {0x20, 42, 44, COMMAND_WAVEFORM, "VCOM waveform", NULL, NULL},
    {0x21, 42, 42, COMMAND_WAVEFORM, "White to white waveform", NULL, NULL},
    {0x22, 42, 42, COMMAND_WAVEFORM, "Black to white or red waveform", NULL, NULL},
    {0x23, 42, 42, COMMAND_WAVEFORM, "White to black or white waveform", NULL, NULL},
    {0x24, 42, 42, COMMAND_WAVEFORM, "Black to black or black waveform", NULL, NULL},
    {0x50, 1, 1, 0, "VCOM and data interval",
     "border code {0.7-6};1 is {0.4?black|white};{0.5?1|0} is red;{0.3-0*-1+17} hsync", "D7"},
    {0x60, 1, 1, 0, "Gate and source non-overlap",
     "source to gate {0.7-4*4+4} periods;gate to source {0.3-0*4+4} periods", "22"},
    {0x70, 0, 3, COMMAND_READ, "Read revision", NULL, NULL},
    {0xA0, 1, 1, COMMAND_OTP, "OTP program mode", NULL, NULL},
    {0xA1, 0, 0, COMMAND_OTP | COMMAND_WORKS, "Program OTP", NULL, NULL},
    {0xA2, 0, ANY_LENGTH, COMMAND_READ, "Read OTP", NULL, NULL},
    {0xE5, 1, 1, 0, "Force temperature", "{0s} degC", "00"},
    {0},
};
