/* What public drivers send that are known to work, slips included. Waveforms are zeros here. */
#include "harness/protocol/tests/script.h"

#define UC_WAVEFORMS "20 00*44; 21 00*42; 22 00*42; 23 00*42; 24 00*42;"
#define JD_RELATIVES                                                                               \
    "4D 78; 00 0F 29; 01 07 00; 03 10 54 44; 06 05 00 3F 0A 25 12 1A; 50 37; 60 02 02; 61 00 98 "  \
    "01 28; E7 1C; E3 22; B4 D0;"
#define SSD1677_WHITE "24 FF*81600; 26 FF*81600; 22 F7; 20; busy 4s;"
#define SSD1677_CORNER "44 00 02 3F 02; 45 00 02 0F 02; 4E 00 02; 4F 00 02;"
#define ADAFRUIT_2_7_DOWN "50 F7; 02; busy 50ms; 07 A5;"
#define IL_CORNER "00 10 00 20 00 20 00 08"

#define GX_SSD_WINDOW "11 03; 44 02 05; 45 10 00 1F 00; 4E 02; 4F 10 00;"
#define WS_1_54_FULL                                                                               \
    "reset 2ms; 12; busy 2ms; 01 C7 00 01; 11 01; 44 00 18; 45 C7 00 00 00; 3C 01; 18 80; 22 B1; " \
    "20; busy 5ms; 4E 00; 4F C7 00;"
#define SSD_OWN_WAVEFORM "3F 22; 03 17; 04 41 A8 32; 2C 30;"
#define PING_PONG "37 00*5 40 00*4; 3C 80; 22 C0; 20; busy 90ms;"
#define WHOLE_4_2 "11 03; 44 00 31; 45 00 00 2B 01; 4E 00; 4F 00 00;"
#define SETUP_4_26                                                                                 \
    "reset 2ms; 12; busy 2ms; 18 80; 0C AE C7 C3 C0 80; 01 DF 01 02; 3C 01; 11 01; 44 00 00 1F "   \
    "03; 45 DF 01 00 00; 4E 00 00;"
#define WINDOW_7_5 "91; 90 02 80 02 9F 01 00 01 0F 01;"
#define GX_7_5                                                                                     \
    "reset 10ms; 01 07 07 3F 3F; 00 1F; 61 03 20 01 E0; 15 00; 50 29 07; 60 22; 04; busy 130ms; "  \
    "10 FF*48000; 13 FF*48000; 12; busy 4.1s;"

typedef struct {
    const char *name, *panel, *script, *warned;
    guint pictures;
} Driver;

static Driver drivers[] = {
    {"Waveshare, 2.66 B", "ws-2in66b",
     "reset 2ms; busy 1ms; 12; busy 2ms; 11 03; 44 00 12; 45 00 00 27 01; 21 00 80; 4E 00; 4F 00 "
     "00;" SSD1680_PLANES "20; busy 15s; 10 01; busy on",
     "", 1},
    {"GxEPD2, 2.66 B", "ws-2in66b",
     "reset 10ms; 12; busy 2ms; wait 8ms; 01 27 01 00; 11 03; 3C 05; 18 80; 21 00 80; 44 00 12; 45 "
     "00 00 27 01; 4E 00; 4F 00 00;" SSD1680_UPDATE
     "22 83; 20; busy 140ms; 10 01; busy on; wait 5s; reset 10ms; busy off;" SSD1680_SETUP
     "44 02 03; 45 10 00 1F 00; 4E 02; 4F 10 00; 24 00*32; 22 F7; 20; busy 16.9s",
     "", 2},
    {"Adafruit, 2.66", "ws-2in66b",
     "reset 10ms; 10 01; busy on; wait 100ms; 10 01; wait 100ms; reset 10ms; busy off; wait 100ms; "
     "12; busy 2ms; wait 20ms; 11 03; 3C 05; 2C 36; 03 17; 04 41 00 32; 4E 01; 4F 00 00; 44 00 12; "
     "45 00 00 27 01; 01 27 01 00; 4E 00; 4F 00 00; burst 24 FF*5624; wait 2ms; 4E 00; 4F 00 00; "
     "burst 26 00*5624; 22 F4; 20; busy 15s; 10 01",
     "wake_by_reset drive_voltages", 1},
    {"epd-waveshare, 2.66 B", "ws-2in66b",
     SSD1680_SETUP "burst 24 FF*5624; 4E 00; 4F 00 00; burst 26 00*5624; 20; busy 15s; 10 03", "",
     1},
    {"The sheet's code, 2.66 B", "ws-2in66b",
     "reset 1ms; 12; busy 2ms;" SSD1680_PLANES "20; busy 15s; 10 01", "", 1},
    {"GxEPD2, JD79661", "e0266a146",
     "reset 2ms; busy 30ms;" JD_RELATIVES
     "B5 03; E9 01; 30 08; 04; busy 157ms; burst 10 55*11248; 12 00; busy 21s; 83 00 00 00 0F 00 "
     "00 00 07 01; 10 FF*32; 50 97; 12 00; busy 21s; 02 00; busy 81ms; 07 A5",
     "", 2},
    {"Inky, JD79661", "e0266a146",
     "reset 30ms;" JD_RELATIVES "B6 6F; E9 01; 30 08; burst 10 55*11248; 04; busy 157ms; 12 00; "
     "busy 21s; 02 00; busy 81ms; 07 A5",
     "", 1},
    {"Waveshare, 2.15 G", "e0266a146",
     "reset 2ms;" JD_RELATIVES "30 02; 41 00; 65 00 00 00 00; E0 00; 04; busy 157ms; 10 55*11248; "
     "12 01; busy 21s; 02 00; busy on; 07 A5; wait 80ms; busy off",
     "busy_respected", 1},
    {"Waveshare, 2.13 G V2, fast", "e0266a146",
     "reset 2ms; 61 00 98 01 28; E0 02; E6 5A; A5; busy 10ms; E9 01; 04; busy 157ms; 10 55*11248; "
     "12 00; busy 12s; 02; busy 81ms; wait 100ms; 07 A5",
     "", 1},
    {"GxEPD2, 13.3", "ws-13in3k",
     SSD1677_SETUP SSD1677_WHITE SSD1677_CORNER
     "24 00*128; 22 FC; 20; busy 531ms; 26 00*128; 24 00*128; 24 0F*128; 20; busy 531ms; 22 83; "
     "20; busy 141ms; 10 03",
     "waveform_loaded", 3},
    {"Waveshare, 13.3 K, partial", "ws-13in3k",
     SSD1677_SETUP SSD1677_WHITE "reset 2ms; 3C 80; 32 00*105; 03 17; 04 41 A8 32; 2C 30; 37 00*5 "
                                 "40 00*4; 3C 80; 22 C0; 20; busy 90ms;" SSD1677_CORNER
                                 "24 00*128; 22 CF; 20; busy 600ms;" SSD1677_CORNER
                                 "24 0F*128; 22 CF; 20; busy 600ms; 10 03",
     "", 3},
    {"ESPHome, 13.3 K", "ws-13in3k",
     "reset 200ms;" SSD1677_SETUP "burst 24 FF*81600; 22 F7; 20; busy 4s; 10 01", "", 1},
    {"The sheet's code, 13.3 K", "ws-13in3k",
     SSD1677_SETUP "46 F7; busy 5ms; 47 F7; busy 5ms; 22 B1; 20; busy 5ms; 24 FF*81600; 22 C7; 20; "
                   "busy 4s; 10 01",
     "", 1},
    {"Waveshare, 2.7", "gdew027w3",
     "reset 2ms; 01 03 00 2B 2B 09; 06 07 07 17; F8 60 A5; F8 89 A5; F8 90 00; F8 93 2A; F8 A0 A5; "
     "F8 A1 00; F8 73 41; 16 00; 04; busy on; 71; 71; wait 80ms; busy off; 00 AF; 30 3A; 82 "
     "12;" UC_WAVEFORMS "13 FF*5808; 12; busy on; 71; wait 6s; 71; busy off; 50 F7; 02; busy on; "
     "07 A5; wait 60s; reset 2ms; busy off; 00 AF",
     "busy_respected", 1},
    {"GxEPD2, 2.7", "gdew027w3",
     "reset 10ms; 01 03 00 2B 2B; 06 07 07 17; 16 00; 00 BF; 30 3A; 61 00 B0 01 08; 82 08; 50 "
     "97;" UC_WAVEFORMS
     "04; busy 99ms; 10 FF*5808; 13 FF*5808; 12; busy 1.979s; 50 17; 15 " IL_CORNER
     " 00*32; 16 " IL_CORNER "; busy 364ms; 14 " IL_CORNER " 00*32; 02; busy 28ms; 07 A5; busy on",
     "update_interval", 2},
    {"Adafruit, 2.7", "gdew027w3",
     "reset 10ms;" ADAFRUIT_2_7_DOWN
     "50 F7; 02; 07 A5; reset 10ms; wait 200ms; 06 07 07 17; 04; busy 80ms; wait 20ms; 00 1F; 16 "
     "00; F8 60 A5; F8 73 23; F8 7C 00; 50 97; 61 00 B0 01 08; 16 00; 10 FF*5808; wait 2ms; 13 "
     "FF*5808; 12; busy 6s;" ADAFRUIT_2_7_DOWN,
     "wake_by_reset", 1},
    {"Waveshare, 2.13 B", "ws-2in13b",
     "reset 2ms; 06 17 17 17; 04; busy 37ms; 00 8F; 50 F0; 61 68 00 D4; 10 FF*2756; 92; 13 "
     "FF*2756; 92; 12; busy 14s; 02; busy 21ms; 07 A5",
     "", 1},
    {"Waveshare, 2.13 B V3", "ws-2in13b",
     "reset 1ms; 04; busy on; 71; wait 79ms; busy off; 00 0F 89; 61 68 00 D4; 50 77;" UC8151_PLANES
     "12; busy on; 71; wait 14s; busy off; 50 F7; 02; busy 39ms; 07 A5",
     "", 1},
    {"GxEPD2, 2.13 B", "ws-2in13b",
     UC8151_SETUP UC8151_PLANES
     "91; 90 10 1F 00 10 00 1F 01; 10 00*32; 13 FF*32; 92; 12; busy 14.897s; 02; busy 21ms; 07 A5",
     "", 1},
    {"Adafruit, 2.13", "ws-2in13b",
     "reset 10ms; 50 17; 82; 02; busy on; 50 17; 82; 02; reset 10ms; busy off; 01 03 00 2B 2B 09; "
     "06 17 17 17; 04; busy 37ms; wait 200ms; 00 CF; 50 37; 30 29; 82 0A; wait 20ms; 61 68 00 D4; "
     "burst 10 FF*2756; wait 2ms; burst 13 FF*2756; 12; busy 14s; 50 17; 82; 02; busy 21ms",
     "busy_respected parameters", 1},
    {"Waveshare, 1.54 V2, whose reset undoes its upside-down scan", "ws-1in54-v2",
     WS_1_54_FULL "32 00*153;" SSD_OWN_WAVEFORM
                  "24 00*25 FF*4975; 26 00*25 FF*4975; 22 C7; 20; busy 2s; reset 2ms; 32 "
                  "00*153;" SSD_OWN_WAVEFORM PING_PONG
                  "24 00*50 FF*4950; 22 CF; 20; busy 300ms; 10 01",
     "", 2},
    {"GxEPD2, 1.54 D67", "ws-1in54-v2",
     "reset 10ms; 12; busy 2ms; 01 C7 00 00; 3C 05; 18 80; 11 03; 44 00 18; 45 00 00 C7 00; 4E 00; "
     "4F 00 00; 26 FF*5000; 24 FF*5000; 22 F7; 20; busy 2.5s;" GX_SSD_WINDOW
     "24 00*64; 22 FC; 20; busy 457ms; 26 00*64; 24 00*64; 22 83; 20; busy 140ms; 10 01",
     "", 2},
    {"Waveshare, 2.13 V4", "ws-2in13-v4",
     "reset 2ms; 12; busy 2ms; 01 F9 00 00; 11 03; 44 00 0F; 45 00 00 F9 00; 4E 00; 4F 00 00; 3C "
     "05; 21 00 80; 18 80; 24 FF*4000; 26 FF*4000; 22 F7; 20; busy 2s; "
     "reset 1ms; 3C 80; 01 F9 00 00; 11 03; 44 00 0F; 45 00 00 F9 00; 4E 00; 4F 00 00; 24 0F*4000; "
     "22 FF; 20; busy 300ms; 10 01",
     "", 2},
    {"GxEPD2, 2.9 V2", "ws-2in9-v2",
     "reset 10ms; 12; busy 2ms; 01 27 01 00; 11 03; 3C 05; 21 00 80; 18 80; 44 00 0F; 45 00 00 27 "
     "01; 4E 00; 4F 00 00; 26 FF*4736; 24 FF*4736; 22 F7; 20; busy 3s;" GX_SSD_WINDOW
     "24 00*64; 32 00*153; 22 CC; 20; busy 700ms; 26 00*64; 24 00*64; 22 83; 20; busy 140ms; 10 01",
     "", 2},
    {"Waveshare, 4.2 V2, with four greys", "ws-4in2-v2",
     "reset 2ms; 12; busy 2ms; 21 40 00; 3C 05;" WHOLE_4_2
     "24 FF*15000; 26 FF*15000; 22 F7; 20; busy 3s; reset 2ms; 12; busy 2ms; 21 00 00; 3C 03; 0C "
     "8B 9C A4 0F; 32 00*227;" SSD_OWN_WAVEFORM WHOLE_4_2
     "24 0F*15000; 26 33*15000; 22 CF; 20; busy 2s; 10 01",
     "", 2},
    {"GxEPD2, 4.2 T81", "ws-4in2-v2",
     "reset 10ms; 12; busy 2ms; 01 2B 01 00; 3C 01; 18 80;" WHOLE_4_2
     "26 FF*15000; 24 FF*15000; 21 40 00; 1A 6E; 22 D7; 20; busy 1.14s;" GX_SSD_WINDOW
     "24 00*64; 21 00 00; 22 FC; 20; busy 358ms; 22 83; 20; busy 268ms; 10 01",
     "", 2},
    {"Waveshare, 4.26", "ws-4in26",
     SETUP_4_26
     "4F 00 00; 24 FF*48000; 26 FF*48000; 22 F7; 20; busy 3s; reset 2ms; 18 80; 3C 80; 44 40 00 5F "
     "00; 45 10 00 1F 00; 4E 40 00; 4F 10 00; 24 00*64; 22 FF; 20; busy 600ms; 10 03",
     "", 2},
    {"Waveshare's Python, 4.26, with no third byte to 01", "ws-4in26",
     SETUP_4_26 "4F DF 01; 24 FF*48000; 26 FF*48000; 22 F7; 20; busy 3s; reset 2ms; 18 80; 3C 80; "
                "01 DF 01; 11 01; 44 00 00 1F 03; 45 DF 01 00 00; 4E 00 00; 4F 00 00; 24 0F*48000; "
                "22 FF; 20; busy 600ms; 10 01",
     "", 2},
    {"GxEPD2, 4.26", "ws-4in26",
     SETUP_4_26 "4F DF 01; 26 FF*48000; 24 FF*48000; 21 40 00; 1A 5A; 22 D7; 20; busy 1.57s; 10 01",
     "", 1},
    {"Waveshare, 7.5 V2", "ws-7in5-v2",
     "reset 2ms; 01 07 07 3F 3F; 06 17 17 28 17; 04; busy 130ms; 00 1F; 61 03 20 01 E0; 15 00; 50 "
     "10 07; 60 22; 10 FF*48000; 13 00*48000; 12; busy 4s; "
     "reset 2ms; 00 1F; 04; busy 130ms; E0 02; E5 6E; 50 A9 07;" WINDOW_7_5
     "13 00*64; 12; busy 435ms;" WINDOW_7_5 "13 0F*64; 12; busy 435ms; 50 F7; 02; busy 40ms; 07 A5",
     "update_interval", 3},
    {"GxEPD2, 7.5 T7", "ws-7in5-v2",
     GX_7_5 "00 3F; 82 26; 50 39 07; 20 00*42; 21 00*42; 22 00*42; 23 00*42; 24 00*42; 25 "
            "00*42;" WINDOW_7_5 "13 00*64; 92;" WINDOW_7_5
            "12; busy 1.58s; 92; 02; busy 40ms; 07 A5",
     "update_interval", 2},
};

static void it_fails_no_rule(void **state)
{
    const Driver *driver = *state;
    g_autoptr(Result) result = script_expecting(driver->panel, driver->script, "", driver->warned);
    assert_int_equal(result->pictures->len, driver->pictures);
    assert_int_equal(script_check(result, "busy_answers")->count, driver->pictures);
    assert_int_equal(g_array_index(result->pictures, Shown, 0).pixels[COLOUR_UNKNOWN], 0);
}

/* A capture may start or stop anywhere, and lack any of the optional lines. */
static void no_part_of_it_fails_a_rule(void **state)
{
    const Driver *driver = *state;
    g_autoptr(Profile) profile = script_profile(driver->panel);
    g_auto(GStrv) statements = g_strsplit(driver->script, ";", -1);
    guint count = g_strv_length(statements);
    g_autoptr(GRand) random = g_rand_new_with_seed(count);
    for (int round = 0; round < 25; round++) {
        guint first = g_rand_int_range(random, 0, (gint32)count);
        guint last = g_rand_int_range(random, (gint32)first, (gint32)count);
        g_autoptr(GString) part = g_string_new(NULL);
        for (guint i = first; i <= last; i++) {
            g_string_append_printf(part, "%s;", statements[i]);
        }
        g_string_append(part, "cut");
        Sampling sampling = SCRIPT_SAMPLING;
        sampling.lines &= ~(LINE_BIT(g_rand_int_range(random, LINE_CS, LINE_COUNT)));
        g_autoptr(Result) result = script_judge_with(profile, sampling, part->str);
        g_autofree char *failed = script_checks(result, VERDICT_FAIL);
        if (*failed) {
            fail_msg("%s fails with lines %02x in: %s", failed, sampling.lines, part->str);
        }
    }
}

int main(void)
{
    struct CMUnitTest tests[2 * G_N_ELEMENTS(drivers)];
    for (size_t i = 0; i < G_N_ELEMENTS(tests); i++) {
        tests[i] = (struct CMUnitTest){drivers[i / 2].name,
                                       i % 2 ? no_part_of_it_fails_a_rule : it_fails_no_rule,
                                       .initial_state = &drivers[i / 2]};
    }
    return cmocka_run_group_tests(tests, NULL, NULL);
}
