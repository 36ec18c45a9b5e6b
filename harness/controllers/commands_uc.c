/* The commands of the controllers that follow UltraChip's command set. `least` is what the
 * controller needs: working drivers leave trailing bytes of some commands at their defaults. */
#include "harness/controllers/commands.h"

/* Common to all three, unless a controller's own table has the opcode. */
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

/* Common to IL91874 and UC8151. */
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

/* IL91874 datasheet, 8.1 and 8.2; page 64 lists the reads that are valid during a refresh. */
const Command il91874_commands[] = {
    {0x00, 1, 1, 0, "Panel setting",
     "waveform from {0.5?OTP|registers};{0.4?three colours|black and white};scan "
     "{0.3?down|up};shift {0.2?left|right};booster {0.1?off|allowed};{0.0?soft reset|}",
     "07"},
    {0x03, 1, 1, 0, "Power off sequence",
     "VSH {0.5-4?5|10|20|40} ms;VSL {0.3-2?5|10|20|40} ms;red {0.1-0?5|10|20|40} ms", "00"},
    {0x06, 3, 3, 0, "Booster soft start", "strengths {0.5-3+1}, {1.5-3+1} and {2.5-3+1}",
     "03 00 26"},
    {0x11, 0, 1, COMMAND_READ | COMMAND_WHILE_BUSY, "Data stop", "data {0.7?incomplete|complete}",
     NULL},
    {0x14, 8, 8, COMMAND_PIXELS, "Write a window of the old plane",
     "{4.0,5} x {6.0,7} pixels at {0.0,1}, {2.0,3}", NULL},
    {0x15, 8, 8, COMMAND_PIXELS, "Write a window of the new plane",
     "{4.0,5} x {6.0,7} pixels at {0.0,1}, {2.0,3}", NULL},
    /* With one byte it only sets DFV_EN. */
    {0x16, 1, 8, 0, "Window refresh",
     "unchanged pixels {0.7?are driven|follow VCOM};{4.0,5} x {6.0,7} pixels at {0.0,1}, {2.0,3}",
     NULL},
    /* The panel's sheet and the controller's divide this byte differently. */
    {0x30, 1, 1, 0, "Frame rate", "code {0.6-0}", "3C"},
    {0x40, 0, 2, COMMAND_READ | COMMAND_WORKS | COMMAND_WHILE_BUSY, "Read temperature", "{0s} degC",
     NULL},
    {0x43, 0, 2, COMMAND_READ | COMMAND_WORKS | COMMAND_WHILE_BUSY,
     "Read external temperature sensor", NULL, NULL},
    {0x51, 0, 1, COMMAND_READ | COMMAND_WHILE_BUSY, "Low power detection",
     "supply {0.0?low|normal}", "01"},
    {0x61, 4, 4, COMMAND_LAYOUT, "Resolution", "{0.0,1} x {2.0,3} pixels", NULL},
    {0x62, 4, 4, COMMAND_LAYOUT, "Source and gate start", "source {0.0,1};gate {2.0,3}", NULL},
    {0x70, 0, 3, COMMAND_READ | COMMAND_WHILE_BUSY, "Read revision", NULL, NULL},
    {0x81, 0, 1, COMMAND_READ | COMMAND_WHILE_BUSY, "Read VCOM", "VCOM code {0.6-0}", NULL},
    {0xF8, 2, 2, COMMAND_VENDOR, "Vendor power optimisation", "register {0};value {1}", NULL},
    {0},
};

/* 2.13inch e-Paper (B) specification, 6, and the IL0373 datasheet. */
const Command uc8151_commands[] = {
    /* The second byte belongs to the UC8151D, which is sold under the same name. */
    {0x00, 1, 2, 0, "Panel setting",
     "waveform from {0.5?OTP|registers};{0.4?three colours|black and white};scan "
     "{0.3?down|up};shift {0.2?left|right};booster {0.1?off|allowed};{0.0?soft reset|}",
     "0F"},
    {0x03, 1, 1, 0, "Power off sequence", "{0.5-4+1} frames", "00"},
    {0x06, 3, 3, 0, "Booster soft start",
     "strengths {0.5-3+1}, {1.5-3+1} and {2.5-3+1};phases of {0.7-6*10+10} and {1.7-6*10+10} ms",
     "17 17 17"},
    /* A row for each M and a column for each N; the sheet has no rate where either is 0. */
    {0x30, 1, 1, 0, "Frame rate",
     "{0.5-0?||||||||"
     "|29 Hz|14 Hz|10 Hz|7 Hz|6 Hz|5 Hz|4 Hz|"
     "|57 Hz|29 Hz|19 Hz|14 Hz|11 Hz|10 Hz|8 Hz|"
     "|86 Hz|43 Hz|29 Hz|21 Hz|17 Hz|14 Hz|12 Hz|"
     "|114 Hz|57 Hz|38 Hz|29 Hz|23 Hz|19 Hz|16 Hz|"
     "|150 Hz|72 Hz|48 Hz|36 Hz|29 Hz|24 Hz|20 Hz|"
     "|171 Hz|86 Hz|57 Hz|43 Hz|34 Hz|29 Hz|24 Hz|"
     "|200 Hz|100 Hz|67 Hz|50 Hz|40 Hz|33 Hz|29 Hz}",
     "3C"},
    {0x61, 3, 3, COMMAND_LAYOUT, "Resolution", "{0.7-3*8} x {1.0,2} pixels", NULL},
    {0x71, 0, 1, COMMAND_READ | COMMAND_WHILE_BUSY, "Read status",
     "{0.0?busy|idle};{0.2?|power on};{0.1?|power off};{0.3?|frame received};{0.6?|partial mode}",
     "02"},
    {0x81, 0, 1, COMMAND_READ, "Read VCOM", "{0.5-0*-50+-100} mV", NULL},
    /* Adafruit_EPD leaves the byte out when it powers down. */
    {0x82, 1, 1, COMMAND_MAY_BE_BARE | COMMAND_VOLTAGE, "VCOM DC setting", "{0.5-0*-50+-100} mV",
     "00"},
    {0x90, 6, 7, COMMAND_LAYOUT, "Partial window",
     "bytes {0.7-3} to {1.7-3};rows {2.0,3} to {4.0,5};gates scan {6.0?inside only|everywhere}",
     "00 07 00 00 00 00 01"},
    {0x91, 0, 0, 0, "Partial in", NULL, NULL},
    {0x92, 0, 0, 0, "Partial out", NULL, NULL},
    {0xE3, 1, 1, 0, "Power saving", "VCOM width {0.7-4};source width {0.3-0}", "00"},
    {0},
};

/* E0266A146 specification, 8.1 and 8.2. */
const Command jd79661_commands[] = {
    {0x00, 1, 2, 0, "Panel setting",
     "{0.7-6?176 x 296|128 x 296|128 x 250|112 x 204} base;scan {0.3?down|up};shift "
     "{0.2?left|right};booster {0.1?off|allowed};{0.0?soft reset|};waveform from "
     "{1.7?MTP|registers}",
     "0F 09"},
    {0x01, 1, 6, COMMAND_VOLTAGE, "Power setting",
     "{0.1?external|internal} source supply;{0.0?external|internal} gate supply;source mode "
     "{0.3};gates at {1.1-0?20|17|15|10} V",
     "07 00"},
    {0x02, 0, 1, 0, "Power off", "{0.0?|discharge}", "00"},
    {0x03, 1, 3, 0, "Power off sequence",
     "gates after {0.5-4*20+20} ms;sources after {0.1-0*20+20} ms;VGP at 10 V for {1.7-4*500} "
     "ms;VGP extended by {1.3-0*500} ms",
     "00 54 44"},
    {0x06, 3, 7, 0, "Booster soft start",
     "phases of {0.1-0*10+10} and {0.3-2*10+10} ms;strengths {1.5-0+1}, {3.5-0+1} and {5.5-0+1}",
     "00 02 07 02 07 02 07"},
    {0x10, 0, 0, COMMAND_PIXELS, "Write pixels", NULL, NULL},
    {0x12, 1, 1, 0, "Display refresh", "{0.0?AC|DC} VCOM", "00"},
    {0x17, 1, 1, 0, "Auto sequence", "power on, refresh, power off;{0.1?|deep sleep}", NULL},
    {0x20, 1, ANY_LENGTH, COMMAND_WAVEFORM, "Write waveform", NULL, NULL},
    {0x30, 1, 1, 0, "Frame rate", "{0.2-0?12.5|25|50|65|75|85|100|120} Hz;{0.3?fixed|dynamic}",
     "02"},
    {0x41, 1, 1, 0, "Temperature sensor selection",
     "{0.7?internal|external} sensor;offset "
     "{0.3-0?0|0.5|1|1.5|2|2.5|3|3.5|-4|-3.5|-3|-2.5|-2|-1.5|-1|-0.5}{0.4?| + 0.25} degC",
     "00"},
    {0x44, 0, 1, COMMAND_READ, "Panel glass check", "{0.0?failed|passed}", NULL},
    {0x4D, 1, 1, COMMAND_VENDOR, "Vendor register 4D", NULL, NULL},
    {0x50, 1, 1, 0, "VCOM and data interval",
     "border "
     "{0.4,0.7-5?floats|red|yellow|white|black|undefined|undefined|undefined|black|white|yellow|"
     "red|floats|undefined|undefined|undefined};{0.4?inverted|normal} data;{0.3-0*-1+17} hsync",
     "97"},
    {0x60, 2, 2, 0, "Gate and source non-overlap",
     "source to gate code {0.5-0};gate to source code {1.5-0}", "02 02"},
    {0x61, 4, 4, COMMAND_LAYOUT, "Resolution", "{1.7-2*4} x {2.0,3} pixels", NULL},
    {0x65, 4, 4, COMMAND_LAYOUT, "Source and gate start", "source {1.7-2*4};gate {2.0,3}", NULL},
    {0x70, 0, 3, COMMAND_READ, "Read revision", "revision {0}.{1}.{2}", "03 02 01"},
    {0x71, 0, 2, COMMAND_READ | COMMAND_WHILE_BUSY, "Read status",
     "{0.0?busy|idle};{0.2?|power on};{0.1?|power off}", "02"},
    {0x80, 1, 1, 0, "Measure VCOM", "{0.0?no measurement|start};for {0.5-4*5+5} s", "00"},
    {0x81, 0, 1, COMMAND_READ, "Read VCOM", "{0.6-0<80*-50} mV", NULL},
    {0x82, 1, 1, COMMAND_VOLTAGE, "VCOM DC setting",
     "{0.6-0<80*-50} mV;{0.7?the MTP's value applies|in force}", "00"},
    {0x83, 9, 9, COMMAND_LAYOUT, "Partial window",
     "pixels {1.7-2*4} to {3.7-2*4+3};rows {4.0,5} to {6.0,7};partial mode {8.0?off|on}", NULL},
    /* The summary table gives 84 for both programming commands, and 8.2 gives 90 and 91. */
    {0x84, 0, 0, COMMAND_OTP, "Program MTP (summary table)", NULL, NULL},
    {0x90, 0, 0, COMMAND_OTP, "MTP program mode", NULL, NULL},
    {0x91, 0, 0, COMMAND_OTP | COMMAND_WORKS, "Program MTP", NULL, NULL},
    {0x92, 0, ANY_LENGTH, COMMAND_READ, "Read MTP", NULL, NULL},
    {0x93, 0, ANY_LENGTH, COMMAND_READ, "Read SRAM", NULL, NULL},
    {0x9E, 0, 1, COMMAND_READ, "Read revision 2", "revision {0}", "01"},
    {0x9F, 0, ANY_LENGTH, COMMAND_READ, "Read reserved MTP bytes", NULL, NULL},
    {0xA0, 0, 0, COMMAND_WORKS, "Load MTP", NULL, NULL},
    {0xA1, 0, ANY_LENGTH, COMMAND_READ, "Read waveform RAM", NULL, NULL},
    {0xA2, 1, 5, COMMAND_OTP, "MTP program configuration", "{3,4} bytes from {1,2}",
     "00 00 00 15 E0"},
    {0xA3, 0, 1, COMMAND_READ, "Read MTP program status", NULL, NULL},
    {0xA5, 0, 0, COMMAND_WORKS, "Load waveform", NULL, NULL},
    {0xB4, 1, 1, COMMAND_VENDOR, "Vendor register B4", NULL, NULL},
    {0xB5, 1, 1, COMMAND_VENDOR, "Vendor register B5", NULL, NULL},
    {0xB6, 1, 1, COMMAND_VENDOR, "Vendor register B6", NULL, NULL},
    {0xE3, 1, 1, 0, "Power saving", "VCOM width {0.7-4};source width {0.3-0}", "00"},
    {0xE4, 1, 1, 0, "Low voltage threshold", "{0.1-0?2.2|2.3|2.4|2.5} V", "03"},
    {0xE6, 1, 1, 0, "Force temperature", "{0s} degC", "03"},
    {0xE7, 1, 1, 0, "Power switch time", "code {0}", "1C"},
    {0xE8, 0, 3, COMMAND_READ, "Read CRC status", NULL, NULL},
    {0xE9, 1, 1, 0, "CRC enable", "CRC {0.0?checked|ignored}", "00"},
    {0},
};
