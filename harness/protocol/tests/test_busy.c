/* The rules on BUSY, and the durations of refreshes. */
#include "harness/protocol/tests/script.h"

static const ScriptCase cases[] = {
    {"a command before BUSY's edge", "ws-2in13b", UC8151_SETUP UC8151_PLANES "12; 02; busy 12s",
     "busy_respected", "", "refresh.full", VERDICT_PASS},
    {"a command during power on", "ws-2in13b", "reset 2ms; 04; busy on; 00 8F; busy off",
     "busy_respected", "", "refresh.power_on", VERDICT_INFO},
    {"a refresh during power on is not timed", "ws-2in13b",
     "reset 2ms; 04; busy on; 12; wait 40ms; busy off", "busy_respected", "", "refresh.full",
     VERDICT_SKIPPED},
    {"a command while busy from a reset", "ws-2in66b", "reset 2ms; busy on; 11 03; busy off",
     "busy_respected", "", "busy_answers", VERDICT_SKIPPED},
    {"BUSY between opcode and parameter", "e0266a146",
     JD79661_SETUP "04; busy 150ms; 12; busy on; data 00; wait 20s; busy off", "", "",
     "refresh.full", VERDICT_INFO},
    {"BUSY answers late", "ws-2in66b", SSD1680_SETUP "20; wait 99ms; busy 15s", "", "",
     "busy_answers", VERDICT_PASS},
    {"BUSY never answers", "ws-2in66b", SSD1680_SETUP "20; wait 101ms; 10 01", "busy_answers", "",
     "refresh.full", VERDICT_SKIPPED},
    {"BUSY sticks, and the driver gives up", "ws-2in66b",
     SSD1680_SETUP "20; busy on; wait 61s; 10 01; reset 2ms", "busy_answers", "", "refresh.full",
     VERDICT_SKIPPED},
    {"BUSY sticks at power on", "ws-2in13b", "reset 2ms; 04; busy on; wait 50s", "busy_answers", "",
     "refresh.power_on", VERDICT_SKIPPED},
    {"a refresh that the capture cuts", "ws-2in66b", SSD1680_SETUP "20; busy on; wait 5s", "", "",
     "busy_answers", VERDICT_SKIPPED},
    {"a refresh over the maximum", "ws-2in13b", UC8151_SETUP "12; busy 16.8s", "refresh.full", "",
     "busy_answers", VERDICT_PASS},
    {"a refresh far from typical", "ws-2in66b", SSD1680_SETUP "20; busy 20s", "", "refresh.full",
     "busy_answers", VERDICT_PASS},
};

int main(void)
{
    return script_run_cases(cases, G_N_ELEMENTS(cases));
}
