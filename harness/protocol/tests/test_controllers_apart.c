/* What sets one controller or glass apart from its relatives, and telling them by the traffic. */
#include "harness/base/picture_png.h"
#include "harness/protocol/guess.h"
#include "harness/protocol/tests/script.h"

#define SSD1683_SETUP "reset 2ms; 12; busy 2ms; 11 03; 44 00 31; 45 00 00 2B 01; 4E 00; 4F 00 00;"
#define SSD1683_WHITE "24 FF*15000; 26 FF*15000; 22 F7; 20; busy 3s;"
#define SETUP_4_26                                                                                 \
    "reset 2ms; 12; busy 2ms; 11 03; 44 00 00 1F 03; 45 00 00 DF 01; 4E 00 00; 4F 00 00;"
#define UC8179_SETUP "reset 2ms; 00 1F; 61 03 20 01 E0; 04; busy 130ms;"
#define UC8179_WHITE "10 FF*48000; 13 FF*48000; 12; busy 4s;"
#define UC8179_WINDOW                                                                              \
    "E0 02; E5 6E; 91; 90 02 80 02 9F 01 00 01 0F 01; 13 00*64; 12; busy 435ms; 13 0F*64; 12; "    \
    "busy 435ms; 02; busy 40ms"

static void expect(const char *panel, const char *script, const char *failed, const char *warned)
{
    result_free(script_expecting(panel, script, failed, warned));
}

static void the_ssd1683_has_two_more_commands_that_program(void **state G_GNUC_UNUSED)
{
    expect("ws-4in2-v2", SSD1683_SETUP "16 00; busy 5ms", "otp", "");
    expect("ws-4in2-v2", SSD1683_SETUP "17 30; busy 5ms", "otp", "");
    expect("ws-4in2-v2", SSD1683_SETUP "32 00*153; 3C 05", "parameters", "");
}

static void a_window_must_lie_in_each_controllers_ram(void **state G_GNUC_UNUSED)
{
    expect("ws-1in54-v2", "reset 2ms; 44 00 18; 45 00 00 27 01; 24 FF*7400; 3C 05", "window", "");
    expect("ws-7in5-v2", UC8179_SETUP "61 03 28 01 E0; 13 FF*48480; 02; busy 40ms", "window", "");
    expect("ws-2in13-v4", "reset 2ms; 21 00 80; 44 00 0F; 45 00 00 F9 00; 24 FF*3813; 3C 05",
           "plane_size", "");
}

static void a_glass_is_scanned_as_it_is_wired(void **state G_GNUC_UNUSED)
{
    expect("ws-4in26", SETUP_4_26 "01 DF 01 00; 24 FF*48000; 22 F7; 20; busy 3s", "", "scan_order");
    g_autoptr(Result) result = script_expecting(
        "ws-4in26", SETUP_4_26 "01 DF 01 02; 24 00*100 FF*47900; 22 F7; 20; busy 3s", "", "");
    g_autoptr(Picture) glass = picture_from_png(g_array_index(result->pictures, Shown, 0).png);
    assert_int_equal(glass->pixels[0], COLOUR_WHITE);
    assert_int_equal(glass->pixels[479 * 800], COLOUR_BLACK);
}

static void a_stale_plane_is_found_under_an_uploaded_waveform_too(void **state G_GNUC_UNUSED)
{
    expect("ws-4in2-v2",
           SSD1683_SETUP SSD1683_WHITE
           "32 00*227; 37 00*10; 24 0F*15000; 22 CF; 20; busy 400ms; 24 33*15000; 20; busy 400ms",
           "", "old_plane");
    expect("ws-4in2-v2",
           SSD1683_SETUP SSD1683_WHITE "24 0F*15000; 26 33*15000; 22 FF; 20; busy 400ms", "",
           "old_plane");
}

static void the_uc8179_keeps_its_old_plane_only_if_told_to(void **state G_GNUC_UNUSED)
{
    expect("ws-7in5-v2", UC8179_SETUP "50 21 07;" UC8179_WHITE UC8179_WINDOW, "",
           "old_plane update_interval");
    g_autoptr(Result) result = script_expecting(
        "ws-7in5-v2", UC8179_SETUP "50 29 07;" UC8179_WHITE UC8179_WINDOW, "", "update_interval");
    assert_int_equal(script_check(result, "refresh.partial")->count, 2);
    assert_int_equal(g_array_index(result->pictures, Shown, 1).pixels[COLOUR_BLACK], 32 * 16);
}

static void the_uc8179_is_held_to_its_sheet(void **state G_GNUC_UNUSED)
{
    expect("ws-7in5-v2", UC8179_SETUP "10 FF*48000; 13 FF*48000; 12; busy 8.1s; 02; busy 40ms",
           "refresh.full", "");
    expect("ws-7in5-v2", UC8179_SETUP "A0; 02; busy 40ms", "otp", "");
    expect("ws-7in5-v2", UC8179_SETUP "01 00 07;" UC8179_WHITE "02; busy 40ms", "",
           "drive_voltages");
}

/* The panel gives BUSY its level. */
static char *guess(const char *panel, const char *script)
{
    g_autoptr(Profile) profile = script_profile(panel);
    Sampling sampling = SCRIPT_SAMPLING;
    g_autoptr(Guess) guessing = guess_new(&sampling);
    script_play(profile, &sampling, script, guess_sink(guessing));
    return guess_finish(guessing);
}

static void the_traffic_tells_the_controller_and_the_size(void **state G_GNUC_UNUSED)
{
    const char *const cases[][3] = {
        {"ws-4in2-v2", SSD1683_SETUP SSD1683_WHITE,
         "fits:\n  SSD1683: the largest plane has 400 x 300 pixels, as on ws-4in2-v2\nGive"},
        {"ws-2in66b", SSD1680_SETUP SSD1680_UPDATE,
         "152 x 296 pixels, as on ws-2in66b\n  SSD1683: the largest plane has 152 x 296 "
         "pixels\nGive"},
        {"ws-4in26", SETUP_4_26 "24 FF*48000; 20",
         "fits:\n  SSD1677: the largest plane has 800 x 480 pixels, as on ws-4in26\nGive"},
        {"ws-7in5-v2", UC8179_SETUP UC8179_WHITE,
         "fits:\n  UC8179: the largest plane has 800 x 480 pixels, as on ws-7in5-v2\nGive"},
        {"ws-2in13b", UC8151_SETUP UC8151_UPDATE,
         "fits:\n  UC8151: the largest plane has 104 x 212 pixels, as on ws-2in13b\nGive"},
        {"e0266a146", JD79661_SETUP "10 55*11248; 04",
         "fits:\n  JD79661: the largest plane has 152 x 296 pixels, as on e0266a146\nGive"},
        {"gdew027w3", "06 07 07 17; F8 60 A5; 00 AF; 13 FF*5808; 12",
         "fits:\n  IL91874: the largest plane has 5808 bytes, as on gdew027w3\nGive"},
        {"ws-2in66b", SSD1680_SETUP, "no picture was sent"},
        {"ws-2in66b", SSD1680_SETUP "74 54;" SSD1680_UPDATE,
         "no controller exactly, but comes nearest to:\n  SSD1680"},
        {"ws-2in66b", "AE; D5 80; A8 3F; D3 00; 8D 14; AF; B0",
         "fits no controller that epdhil knows"},
        {"ws-2in66b", "24 FF*100; 20", "too few commands"},
    };
    for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
        g_autofree char *text = guess(cases[i][0], cases[i][1]);
        assert_contains(text, cases[i][2]);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_ssd1683_has_two_more_commands_that_program),
        cmocka_unit_test(a_window_must_lie_in_each_controllers_ram),
        cmocka_unit_test(a_glass_is_scanned_as_it_is_wired),
        cmocka_unit_test(a_stale_plane_is_found_under_an_uploaded_waveform_too),
        cmocka_unit_test(the_uc8179_keeps_its_old_plane_only_if_told_to),
        cmocka_unit_test(the_uc8179_is_held_to_its_sheet),
        cmocka_unit_test(the_traffic_tells_the_controller_and_the_size),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
