/* The rules on how a refresh drives the glass: waveform, voltages, scan, and what the RAM holds. */
#include "harness/protocol/tests/script.h"

#define SSD1680_REFRESH "22 F7; 20; busy 15s;"
#define SSD1677_WHITE "46 F7; busy 5ms; 47 F7; busy 5ms; 22 F7; 20; busy 4s;"
#define SSD1677_PARTIAL                                                                            \
    "44 00 00 3F 00; 45 00 00 07 00; 4E 00 00; 4F 00 00; 24 00*64; 22 FF; 20; busy 500ms;"
#define IL91874_UPDATE "10 FF*5808; 13 FF*5808; 12; busy 6s;"
#define JD79661_UPDATE "04; busy 150ms; 10 55*11248; 12 00; busy 20s;"
#define SUPPLY_CUT "supply off; wait 1s; supply on;"

static const ScriptCase cases[] = {
    {"the voltages of the datasheet", "ws-2in66b",
     SSD1680_SETUP "03 17; 04 41 AC 32;" SSD1680_UPDATE, "", "", "drive_voltages", VERDICT_PASS},
    {"VSH1 at 17 V", "ws-2in66b", SSD1680_SETUP "04 4B A8 32;" SSD1680_UPDATE, "", "drive_voltages",
     "scan_order", VERDICT_PASS},
    {"VSL at -17 V", "ws-13in3k", SSD1677_SETUP "04 41 A8 3A;" SSD1677_WHITE, "", "drive_voltages",
     "scan_order", VERDICT_PASS},
    {"VSH2 at 17 V", "ws-2in66b", SSD1680_SETUP "04 41 4B 32;" SSD1680_UPDATE, "", "drive_voltages",
     "scan_order", VERDICT_PASS},
    {"gates at 10 V", "ws-2in66b", SSD1680_SETUP "03 03;" SSD1680_UPDATE, "", "drive_voltages",
     "scan_order", VERDICT_PASS},
    {"voltages that are mended before the refresh", "ws-2in66b",
     SSD1680_SETUP "04 4B 4B 3A; 04 41 A8 32;" SSD1680_UPDATE, "", "", "drive_voltages",
     VERDICT_PASS},
    {"voltages from before the capture", "ws-2in66b", SSD1680_REFRESH, "", "", "drive_voltages",
     VERDICT_SKIPPED},
    {"rails from outside", "ws-2in13b", UC8151_SETUP "01 00 00 26 26 03;" UC8151_UPDATE, "",
     "drive_voltages", "waveform_loaded", VERDICT_PASS},
    {"a booster that the panel setting forbids", "ws-2in13b",
     "reset 2ms; 00 8D; 04; busy 40ms;" UC8151_UPDATE, "", "drive_voltages", "waveform_loaded",
     VERDICT_PASS},
    {"gates too low for the sources", "e0266a146", JD79661_SETUP "01 07 03;" JD79661_UPDATE, "",
     "drive_voltages", "waveform_loaded", VERDICT_PASS},
    {"a rail of the JD79661 from outside", "e0266a146", JD79661_SETUP "01 03 00;" JD79661_UPDATE,
     "", "drive_voltages", "waveform_loaded", VERDICT_PASS},

    {"interleaved gates", "ws-2in66b", SSD1680_SETUP "01 27 01 02;" SSD1680_UPDATE, "",
     "scan_order", "drive_voltages", VERDICT_PASS},
    {"gates swapped in pairs", "ws-13in3k", SSD1677_SETUP "01 A7 02 04;" SSD1677_WHITE, "",
     "scan_order", "drive_voltages", VERDICT_PASS},
    {"gates scanned upwards", "ws-2in66b", SSD1680_SETUP "01 27 01 01;" SSD1680_UPDATE, "", "",
     "scan_order", VERDICT_PASS},

    {"no waveform loaded", "ws-2in66b", SSD1680_SETUP SSD1680_PLANES "22 C7; 20; busy 15s", "",
     "waveform_loaded", "busy_answers", VERDICT_PASS},
    {"a waveform from before the capture", "ws-2in66b", "22 C7; 20; busy 15s", "", "",
     "waveform_loaded", VERDICT_SKIPPED},
    {"no table written", "gdew027w3", IL91874_SETUP "00 3F;" IL91874_UPDATE, "waveform_loaded", "",
     "busy_answers", VERDICT_PASS},
    {"tables that a reset has wiped", "gdew027w3",
     "20 00*44; 21 00*42; 22 00*42; 23 00*42; 24 00*42;" IL91874_SETUP "00 3F;" IL91874_UPDATE,
     "waveform_loaded", "", "busy_answers", VERDICT_PASS},
    {"one table missing", "gdew027w3",
     IL91874_SETUP "00 3F; 20 00*44; 22 00*42; 23 00*42; 24 00*42;" IL91874_UPDATE, "",
     "waveform_loaded", "busy_answers", VERDICT_PASS},
    {"tables from before the capture", "gdew027w3", "00 3F;" IL91874_UPDATE, "", "",
     "waveform_loaded", VERDICT_SKIPPED},
    {"no table on the JD79661", "e0266a146", JD79661_SETUP "00 0F A9;" JD79661_UPDATE,
     "waveform_loaded", "", "busy_answers", VERDICT_PASS},

    {"too few gates", "ws-2in66b", SSD1680_SETUP "01 F9 00 00;" SSD1680_UPDATE, "", "glass_covered",
     "plane_size", VERDICT_PASS},
    {"too small a resolution", "ws-2in13b",
     UC8151_SETUP "61 60 00 D4; 10 FF*2544; 13 FF*2544; 12; busy 12s", "", "glass_covered",
     "plane_size", VERDICT_PASS},
    {"a plane not written since the supply came on", "ws-2in66b",
     SUPPLY_CUT SSD1680_SETUP "24 FF*5624;" SSD1680_REFRESH, "", "glass_covered", "plane_size",
     VERDICT_PASS},
    {"a plane that deep sleep has lost", "ws-2in66b",
     "10 03;" SSD1680_SETUP "24 FF*5624;" SSD1680_REFRESH, "", "glass_covered", "plane_size",
     VERDICT_PASS},
    {"a plane that is bypassed", "ws-2in66b",
     SUPPLY_CUT SSD1680_SETUP "21 40 80; 24 FF*5624;" SSD1680_REFRESH, "", "", "glass_covered",
     VERDICT_PASS},
    {"a plane from before the capture", "ws-2in66b", SSD1680_SETUP "24 FF*5624;" SSD1680_REFRESH,
     "", "", "glass_covered", VERDICT_SKIPPED},
    {"an offset that the OTP may preset", "ws-2in66b",
     "reset 2ms; 11 03; 44 00 12; 45 00 00 27 01; 4E 00; 4F 00 00;" SSD1680_UPDATE, "", "",
     "glass_covered", VERDICT_PASS},

    {"an IL91874 window of 256 rows", "gdew027w3",
     IL91874_SETUP "16 00 00 00 00 00 08 01 00; busy 1s", "", "", "window", VERDICT_PASS},
    {"and of 264", "gdew027w3", IL91874_SETUP "16 00 00 00 00 00 08 01 08; busy 1s", "", "window",
     "window", VERDICT_WARN},

    {"a reset keeps the previous picture", "ws-13in3k",
     SSD1677_SETUP SSD1677_WHITE "10 01;" SSD1677_SETUP SSD1677_PARTIAL, "", "waveform_loaded",
     "old_plane", VERDICT_PASS},
    {"a supply cut loses it", "ws-13in3k",
     SSD1677_SETUP SSD1677_WHITE "10 01;" SUPPLY_CUT SSD1677_SETUP SSD1677_PARTIAL, "",
     "old_plane glass_covered waveform_loaded", "unpowered_lines", VERDICT_PASS},
    {"ping-pong that the OTP may preset", "ws-13in3k",
     SSD1677_SETUP SSD1677_WHITE SSD1677_PARTIAL SSD1677_PARTIAL, "", "waveform_loaded",
     "old_plane", VERDICT_PASS},
    {"a wrong previous picture, whatever the OTP holds", "ws-13in3k",
     SSD1677_SETUP SSD1677_WHITE SSD1677_PARTIAL "26 0F*64;" SSD1677_PARTIAL, "",
     "old_plane waveform_loaded", "window", VERDICT_PASS},
};

int main(void)
{
    return script_run_cases(cases, G_N_ELEMENTS(cases));
}
