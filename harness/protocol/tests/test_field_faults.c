/* Faults that people have reported, numbered as in docs/rules.md. Faults 11 and 12 are of timing.
 */
#include <math.h>

#include "harness/protocol/tests/script.h"

typedef struct {
    const char *name, *panel, *script;
    const char *failed, *warned;
    const char *rule, *says; /* in its first finding */
} Fault;

static Fault faults[] = {
    {"2: a picture for a sleeping panel", "ws-2in13b",
     UC8151_SETUP UC8151_UPDATE "07 A5; wait 3s;" UC8151_PLANES, "wake_by_reset", "",
     "wake_by_reset", "deep sleep"},
    {"2: an ID read from a sleeping panel", "ws-2in66b",
     SSD1680_SETUP "10 01; busy on; wait 1s; 2E 00*10", "wake_by_reset", "", "wake_by_reset",
     "deep sleep"},
    {"2: a reset, but no new set-up", "ws-2in13b",
     UC8151_SETUP "02; busy 20ms; 07 A5; reset 2ms;" UC8151_PLANES "12",
     "busy_answers powered_refresh", "", "powered_refresh", "booster off"},
    {"3: reset pulled low after sleep", "ws-2in66b",
     SSD1680_SETUP SSD1680_UPDATE "10 01; wait 100ms; rst 0; wait 5s", "", "reset_in_sleep",
     "reset_in_sleep", "reset went low in deep sleep"},
    {"4: BUSY read with the wrong polarity", "ws-2in13b",
     UC8151_SETUP UC8151_PLANES "12; busy on; 02; wait 12s; busy off", "busy_respected", "",
     "busy_respected", "02 Power off came while the panel had been refreshing"},
    {"5: the next frame while busy", "ws-2in66b",
     SSD1680_SETUP SSD1680_PLANES "22 F7; 20; busy on;" SSD1680_PLANES "wait 15s; busy off",
     "busy_respected", "", "busy_respected", "24 Write black/white RAM came"},
    {"6: a fixed delay of a second", "ws-2in66b",
     SSD1680_SETUP SSD1680_PLANES "22 F7; 20; busy on; wait 1s; 10 01; wait 14s; busy off",
     "busy_respected", "", "busy_respected", "refreshing for 1 s"},
    {"7: a timeout shorter than the refresh", "e0266a146",
     JD79661_SETUP "04; busy 150ms; 10 55*11248; 12 00; busy on; wait 18s; reset 2ms; busy off",
     "busy_respected", "", "busy_respected",
     "Reset came while the panel had been refreshing for 18 s"},
    {"8: sleep without its byte", "ws-13in3k", SSD1677_SETUP "10", "parameters", "", "parameters",
     "0 of the 1 parameter bytes"},
    {"9: the booster left on", "ws-2in13b", UC8151_SETUP UC8151_PLANES "12; busy 12s; wait 60s", "",
     "left_powered", "left_powered", "still on 10 s after"},
    {"10: a burst on the IL91874", "gdew027w3", IL91874_SETUP "burst 13 FF*5808", "", "cs_per_word",
     "cs_per_word", "5809 words"},
    {"13: a command sent as data", "ws-2in13b",
     UC8151_SETUP
     "91; 90 00 0F 00 00 00 07 01; 10 FF*16; 13 FF*16; 12; busy 12s; data 92; 02; busy 20ms",
     "", "surplus_data", "surplus_data", "12 (Display refresh) takes at most 0 data bytes"},
    {"13: a command sent as data after a plane", "ws-2in13b",
     UC8151_SETUP "91; 90 00 0F 00 00 00 07 01; 10 FF*16; data 92", "plane_size", "", "plane_size",
     "got 17 bytes"},
    {"14: rows a byte short", "ws-2in66b",
     SSD1680_SETUP "24 FF*5328; 4E 00; 4F 00 00; 26 00*5624; 22 F7; 20; busy 15s", "plane_size", "",
     "plane_size", "got 5328 bytes, but its window holds 5624"},
    {"15: a high address bit lost at 512", "ws-13in3k",
     SSD1677_SETUP "44 F0 01 0F 00; 45 00 00 00 00; 4E F0 01; 24 FF*62", "window", "", "window",
     "from byte 62 to 1, but X counts up"},
    {"15: a high address bit lost at 256", "ws-2in66b",
     SSD1680_SETUP "45 F0 00 0F 00; 4F F0 00; 24 FF*4294", "window", "", "window",
     "from row 240 to 15"},
    {"16: the other batch's RAM offset", "ws-2in66b", SSD1680_SETUP "21 00 00;" SSD1680_UPDATE, "",
     "glass_covered", "glass_covered", "from column 144 of row 0"},
    {"17: a stale previous picture", "ws-13in3k",
     SSD1677_SETUP
     "37 00*10; 24 FF*81600; 26 FF*81600; 22 F7; 20; busy 4s; 24 00*81600; 22 FF; 20; busy "
     "500ms; 24 0F*81600; 20; busy 500ms",
     "", "old_plane waveform_loaded", "old_plane", "652800 pixels"},
    {"18: an SSD driver on the UC8151", "ws-2in13b",
     "reset 2ms; 01 F9 00 00; 44 00 0F; 45 00 00 F9 00; 4E 00; 4F 00 00; 3C 05", "",
     "known_commands controller_fit", "controller_fit",
     "fits the SSD1680, SSD1681 or SSD1683 better"},
    {"18: a panel whose BUSY rests low", "ws-2in13b",
     "start busy; reset 2ms; 06 17 17 17; 00 8F; 50 77; 61 68 00 D4", "", "controller_fit",
     "controller_fit", "fits the SSD1680, SSD1677, SSD1681 or SSD1683"},
    {"19: another family's sleep", "ws-13in3k", SSD1677_SETUP "50 F7; 02; 07 A5", "",
     "known_commands", "known_commands", "50 is not a command of the SSD1677"},
    {"20: sleep without power off", "ws-2in13b", UC8151_SETUP UC8151_PLANES "12; busy 12s; 07 A5",
     "power_off_before_sleep", "", "power_off_before_sleep", "booster on"},
    {"20: the same on the IL91874", "gdew027w3", IL91874_SETUP "07 A5", "power_off_before_sleep",
     "", "power_off_before_sleep", "booster on"},
    {"20: the same on the JD79661", "e0266a146", JD79661_SETUP "04; busy 150ms; 07 A5",
     "power_off_before_sleep", "", "power_off_before_sleep", "booster on"},
};

static void the_right_rule_catches_it(void **state)
{
    const Fault *fault = *state;
    g_autoptr(Result) result =
        script_expecting(fault->panel, fault->script, fault->failed, fault->warned);
    const Finding *finding = script_finding(result, fault->rule, 0);
    assert_contains(finding->text, fault->says);
    assert_contains(finding->context, "> ");
}

static void fault_1_a_reset_too_long_for_the_board(void **state)
{
    (void)state;
    g_autoptr(Profile) profile = script_profile("ws-2in13b");
    profile_set_house_limit(profile, "protocol.reset_pulse", NAN, 4e-3, "rig");
    g_autoptr(Result) too_long = script_judge_with(profile, SCRIPT_SAMPLING, "reset 5ms; 00 8F");
    script_expect(too_long, "reset_pulse", "");
    assert_contains(script_finding(too_long, "reset_pulse", 0)->text,
                    "5 ms, over the maximum of 4 ms");
    g_autoptr(Result) mended = script_judge_with(profile, SCRIPT_SAMPLING, "reset 2ms; 00 8F");
    assert_int_equal(script_check(mended, "reset_pulse")->verdict, VERDICT_PASS);
}

int main(void)
{
    struct CMUnitTest tests[G_N_ELEMENTS(faults) + 1] = {
        cmocka_unit_test(fault_1_a_reset_too_long_for_the_board)};
    for (size_t i = 0; i < G_N_ELEMENTS(faults); i++) {
        tests[i + 1] = (struct CMUnitTest){faults[i].name, the_right_rule_catches_it,
                                           .initial_state = &faults[i]};
    }
    return cmocka_run_group_tests(tests, NULL, NULL);
}
