/* What each driver does to its panel. */
#include "drivers/tests/fake.h"

static uint8_t plane_byte(const Picture *picture, enum epd_plane plane, int bits, int x, int y)
{
    static const uint8_t four_colours[] = {
        [COLOUR_BLACK] = 0, [COLOUR_WHITE] = 1, [COLOUR_YELLOW] = 2, [COLOUR_RED] = 3};
    unsigned byte = 0;
    for (int i = 0; i < 8 / bits; i++) {
        Colour colour =
            x + i < picture->width ? picture->pixels[y * picture->width + x + i] : COLOUR_WHITE;
        byte = byte << bits | (bits == 2                ? four_colours[colour]
                               : plane == EPD_PLANE_RED ? colour == COLOUR_RED
                                                        : colour == COLOUR_WHITE);
    }
    return byte;
}

static void upload(Fake *fake, enum epd_plane plane, const Picture *picture,
                   const struct epd_window *window)
{
    int bits = fake->controller->bits_per_pixel;
    assert_ok(epd_begin_plane(&fake->epd, plane, window));
    for (int y = window->y; y < window->y + window->height; y++) {
        uint8_t row[120];
        size_t count = 0;
        for (int x = window->x; x < window->x + window->width; x += 8 / bits) {
            row[count++] = plane_byte(picture, plane, bits, x, y);
        }
        assert_ok(epd_write(&fake->epd, row, count));
    }
}

/* Puts new noise in a window of `picture`, and shows it. */
static void show_noise(Fake *fake, Picture *picture, struct epd_window window,
                       enum epd_refresh kind)
{
    g_autoptr(GRand) random = g_rand_new_with_seed(fake->tally.words);
    uint32_t can = epd_capabilities(&fake->epd);
    if (kind == EPD_REFRESH_PARTIAL && (can & EPD_CAN_PREVIOUS_PLANE)) {
        struct epd_window whole = {0, 0, fake->epd.panel->width, picture->height};
        upload(fake, EPD_PLANE_PREVIOUS, picture, &whole);
    }
    for (int i = 0; i < window.width * window.height; i++) {
        picture_fill(picture, window.x + i % window.width, window.y + i / window.width, 1, 1,
                     g_rand_int_range(random, 0, fake->profile->colours));
    }
    upload(fake, EPD_PLANE_IMAGE, picture, &window);
    if (can & EPD_CAN_RED_PLANE) {
        upload(fake, EPD_PLANE_RED, picture, &window);
    }
    assert_ok(epd_refresh(&fake->epd, kind));
    assert_true(epd_is_busy(&fake->epd));
    assert_ok(epd_wait_idle(&fake->epd, 4000));
    assert_true(memcmp(model_glass(fake->model)->pixels, picture->pixels,
                       (size_t)picture->width * picture->height) == 0);
}

static void assert_shows_what_it_is_given(const char *id, int wires)
{
    g_autoptr(Fake) fake = fake_ready(id, wires);
    const struct epd_panel *panel = fake->epd.panel;
    fake->shortest_wanted = false;
    assert_string_equal(panel->controller->name, fake->profile->controller);
    assert_int_equal(panel->colours, fake->profile->colours);
    g_autoptr(Picture) picture =
        picture_new(fake->profile->width, fake->profile->height, COLOUR_WHITE);
    struct epd_window whole = {0, 0, panel->width, panel->height};
    struct epd_window corner = {panel->width - 24, panel->height - 7, 24, 7};
    struct epd_window middle = {panel->width / 16 * 8, panel->height / 3, 40,
                                MIN(120, panel->height / 2)};
    uint32_t can = panel->capabilities;
    show_noise(fake, picture, whole, EPD_REFRESH_FULL);
    show_noise(fake, picture, middle,
               can & EPD_CAN_PARTIAL_REFRESH ? EPD_REFRESH_PARTIAL : EPD_REFRESH_FULL);
    assert_ok(epd_power_off(&fake->epd));
    assert_int_equal(model_booster(fake->model), BOOSTER_OFF);
    show_noise(fake, picture, corner,
               can & EPD_CAN_AUTO_REFRESH ? EPD_REFRESH_AUTO : EPD_REFRESH_FULL);
    assert_int_equal(model_booster(fake->model) == BOOSTER_ON, fake->epd.state.powered);

    assert_ok(epd_sleep(&fake->epd, EPD_SLEEP_NORMAL));
    assert_true(model_sleep_mode(fake->model) > 0);
    assert_ok(epd_init(&fake->epd));
    assert_int_equal(model_sleep_mode(fake->model), 0);
    assert_string_equal(fake->breaches->str, "");
}

static void every_panel_shows_what_it_is_given(void **state)
{
    (void)state;
    g_auto(GStrv) ids = profile_builtin_ids();
    for (size_t i = 0; ids[i / 2]; i++) {
        assert_shows_what_it_is_given(ids[i / 2], (int)(3 + i % 2));
    }
    assert_null(epd_panel_find("ws-2in66"));
    assert_null(epd_panel_find("ws-2in66bb"));
}

static void any_glass_shows_what_it_is_given(void **state)
{
    (void)state;
    g_autoptr(GRand) random = g_rand_new_with_seed(1);
    for (int round = 0; round < 12 * controller_count(); round++) {
        const Controller *controller = controller_get(round % controller_count());
        int first_source =
            g_str_equal(controller->id, "uc8151") ? 0 : 8 * g_rand_int_range(random, 0, 4);
        int width = g_rand_int_range(random, 80, MIN(controller->sources, 300) - first_source + 1);
        int height = g_rand_int_range(random, 16, MIN(controller->gates, 300) + 1);
        int colours = controller->bits_per_pixel == 2 ? 4 : g_rand_int_range(random, 2, 4);
        bool is_reversed = g_rand_boolean(random);
        bool is_interleaved = g_rand_boolean(random) && (controller->traits & TRAIT_SCAN_ORDER);
        g_autofree char *text = g_strdup_printf(
            "[panel]\nid = any\nname = Any\ndatasheet = None\ncontroller = %s\nwidth = %d\nheight "
            "= %d\ncolours = %d\n"
            "first_source = %d\ngates_reversed = %d\ngates_interleaved = %d\n",
            controller->id, width, height, colours, first_source, is_reversed, is_interleaved);
        g_autofree char *path = testing_write("any.ini", text, -1);
        assert_shows_what_it_is_given(path, 4);
    }
}

static void a_glass_that_its_controller_cannot_drive_is_refused(void **state)
{
    (void)state;
    const struct {
        const char *controller;
        uint16_t width, height, first_source;
        uint8_t colours, wiring;
    } cases[] = {
        {"ssd1681", 201, 200, 0, 2, 0},    {"ssd1681", 200, 201, 0, 2, 0},
        {"ssd1681", 200, 200, 8, 2, 0},    {"ssd1680", 128, 200, 4, 2, 0},
        {"ssd1680", 128, 200, 0, 4, 0},    {"ssd1680", 0, 200, 0, 2, 0},
        {"ssd1680", 128, 200, 0, 2, 0x80}, {"jd79661", 128, 200, 0, 3, 0},
        {"uc8151", 128, 200, 8, 2, 0},     {"uc8179", 128, 200, 0, 2, EPD_GLASS_INTERLEAVED},
        {"ssd1677", 16, 200, 65528, 2, 0},
    };
    for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
        struct epd_glass glass = {.first_source = cases[i].first_source, .wiring = cases[i].wiring};
        struct epd_panel panel = {.width = cases[i].width,
                                  .height = cases[i].height,
                                  .colours = cases[i].colours,
                                  .glass = &glass};
        assert_int_equal(epd_panel_describe(&panel, cases[i].controller), EPD_ERROR_ARGUMENT);
        assert_int_equal(epd_panel_describe(&panel, "ssd1675"), EPD_ERROR_UNSUPPORTED);
        assert_null(panel.controller);
    }
}

static void a_set_up_comes_after_the_drivers_own_and_before_power_on(void **state)
{
    (void)state;
    g_autoptr(Fake) fake = fake_new("ws-7in5-v2", 4);
    assert_ok(fake_identify(fake, "ws-7in5-v2", true));
    fake_log(fake);
    assert_ok(epd_init(&fake->epd));
    assert_string_equal(fake_log(fake), "C15 D00 C00 D1F C50 D21 D07 C61 D03 D20 D01 DE0 C01 D07 "
                                        "D07 D3F D3F C06 D17 D17 D28 D17 C04");
}

static void an_ssd1683_hides_the_previous_picture_from_a_full_refresh(void **state)
{
    (void)state;
    g_autoptr(Fake) fake = fake_ready("ws-4in2-v2", 4);
    assert_ok(epd_set_option(&fake->epd, EPD_OPTION_TEMPERATURE, 20));
    assert_ok(epd_refresh(&fake->epd, EPD_REFRESH_FULL));
    assert_ok(epd_wait_idle(&fake->epd, 4000));
    assert_ok(epd_refresh(&fake->epd, EPD_REFRESH_PARTIAL));
    assert_string_equal(fake_log(fake), "C1A D14 C21 D40 D00 C22 DD7 C20 C21 D00 D00 C22 DDF C20");
}

static void the_entry_mode_orders_the_stream(void **state)
{
    (void)state;
    static const uint8_t sent[6] = {1, 2, 3, 4, 5, 6};
    static const uint8_t stored[8][6] = {
        {6, 5, 4, 3, 2, 1}, {5, 6, 3, 4, 1, 2}, {2, 1, 4, 3, 6, 5}, {1, 2, 3, 4, 5, 6},
        {6, 3, 5, 2, 4, 1}, {3, 6, 2, 5, 1, 4}, {4, 1, 5, 2, 6, 3}, {1, 4, 2, 5, 3, 6},
    };
    struct epd_window window = {16, 254, 16, 3};
    for (int mode = 0; mode < 8; mode++) {
        g_autoptr(Fake) fake = fake_ready("ws-2in66b", 3 + mode % 2);
        uint8_t found[6];
        assert_ok(epd_set_option(&fake->epd, EPD_OPTION_ENTRY_MODE, mode));
        assert_ok(epd_begin_plane(&fake->epd, EPD_PLANE_RED, &window));
        assert_ok(epd_write(&fake->epd, sent, 6));
        assert_ok(epd_set_option(&fake->epd, EPD_OPTION_ENTRY_MODE, 3));
        assert_ok(epd_read_ram(&fake->epd, EPD_PLANE_RED, &window, found, 6));
        assert_memory_equal(found, stored[mode], 6);
        assert_string_equal(fake->breaches->str, "");
    }
}

static const char *refresh_words(Fake *fake)
{
    fake_log(fake);
    assert_ok(epd_refresh(&fake->epd, EPD_REFRESH_FULL));
    assert_ok(epd_wait_idle(&fake->epd, 4000));
    return fake_log(fake);
}

static void an_ssd_keeps_what_the_caller_gave_until_the_next_init(void **state)
{
    (void)state;
    g_autoptr(Fake) fake = fake_ready("ws-2in66b", 4);
    struct epd *epd = &fake->epd;
    uint8_t bytes[EPD_MAX_REGISTER_BYTES];
    uint8_t count = 0;
    assert_ok(epd_read(epd, EPD_REGISTER_TEMPERATURE, bytes, &count));
    assert_string_equal(fake_log(fake), "C22 DB1 C20 C1B R1B R1C");
    assert_ok(epd_set_option(epd, EPD_OPTION_TEMPERATURE, -5));
    assert_ok(epd_read(epd, EPD_REGISTER_TEMPERATURE, bytes, &count));
    assert_ok(epd_set_option(epd, EPD_OPTION_BORDER, 0x80));
    assert_ok(epd_power_on(epd));
    assert_ok(epd_power_off(epd));
    assert_string_equal(fake_log(fake), "C1A DFB D00 C1B R1B R1C C3C D80 C22 DC0 C20 C22 D83 C20");
    assert_string_equal(refresh_words(fake), "C22 DD7 C20");
    assert_ok(epd_begin_waveform(epd, 0, 153));
    assert_ok(epd_fill(epd, 0, 153));
    assert_string_equal(refresh_words(fake), "C22 DC7 C20");
    assert_ok(epd_init(epd));
    assert_string_equal(refresh_words(fake), "C22 DF7 C20");
    assert_ok(epd_sleep(epd, EPD_SLEEP_DEEPEST));
    assert_string_equal(fake_log(fake), "C10 D03");
}

static void every_panel_takes_a_waveform(void **state)
{
    (void)state;
    static const struct {
        const char *id;
        int tables, size;
        const char *start;
    } cases[] = {
        {"ws-2in66b", 1, 153, "C32 D11"},
        {"ws-13in3k", 1, 105, "C32 D11"},
        {"e0266a146", 1, 60, "C00 D0F DA9 C20 D11"},
        {"gdew027w3", 5, 42, "C00 D3F C20 D11"},
        {"ws-2in13b", 5, 42, "C00 DAF C20 D11"},
    };
    for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
        g_autoptr(Fake) fake = fake_ready(cases[i].id, 4);
        struct epd *epd = &fake->epd;
        int size = cases[i].size;
        assert_refused(fake, epd_begin_waveform(epd, cases[i].tables, size), EPD_ERROR_ARGUMENT);
        assert_refused(fake, epd_begin_waveform(epd, 0, size == 60 ? 0 : size + 1),
                       EPD_ERROR_ARGUMENT);
        for (int table = 0; table < cases[i].tables; table++) {
            if (table > 0) {
                assert_refused(fake, epd_refresh(epd, EPD_REFRESH_FULL), EPD_ERROR_INCOMPLETE);
            }
            assert_ok(epd_begin_waveform(epd, table, size));
            assert_ok(epd_fill(epd, 0x11, size));
            assert_true(table > 0 || g_str_has_prefix(fake_log(fake), cases[i].start));
        }
        assert_ok(epd_refresh(epd, EPD_REFRESH_FULL));
        assert_null(strstr(fake->breaches->str, "aveform"));
    }
}

static void each_register_is_read_by_its_own_command(void **state)
{
    (void)state;
    /* The fake answers with the opcode, counting up. */
    static const struct {
        const char *id;
        enum epd_register reg;
        uint8_t count, first, last;
    } cases[] = {
        {"ws-2in66b", EPD_REGISTER_STATUS, 1, 0x01, 0x01},
        {"ws-2in66b", EPD_REGISTER_USER_ID, 10, 0x2E, 0x37},
        {"ws-2in66b", EPD_REGISTER_TEMPERATURE, 2, 0x1B, 0x1C},
        {"ws-13in3k", EPD_REGISTER_OPTIONS, 11, 0x2D, 0x37},
        {"e0266a146", EPD_REGISTER_REVISION, 3, 0x03, 0x01},
        {"e0266a146", EPD_REGISTER_LOW_POWER, 1, 0x51, 0x51},
        {"gdew027w3", EPD_REGISTER_TEMPERATURE, 2, 0x40, 0x41},
        {"ws-2in13b", EPD_REGISTER_STATUS, 1, 0x0D, 0x0D},
        {"ws-2in13b", EPD_REGISTER_VCOM, 1, 0x81, 0x81},
    };
    for (size_t i = 0; i < 2 * G_N_ELEMENTS(cases); i++) {
        g_autoptr(Fake) fake = fake_ready(cases[i / 2].id, 3 + i % 2);
        uint8_t bytes[EPD_MAX_REGISTER_BYTES];
        uint8_t count = 0;
        assert_ok(epd_read(&fake->epd, cases[i / 2].reg, bytes, &count));
        assert_int_equal(count, cases[i / 2].count);
        assert_int_equal(bytes[0], cases[i / 2].first);
        assert_int_equal(bytes[count - 1], cases[i / 2].last);
        assert_string_equal(fake->breaches->str, "");
    }
}

static void ram_reads_back_in_every_reading_of_the_datasheet(void **state G_GNUC_UNUSED)
{
    const struct epd_window window = {16, 5, 24, 2};
    const uint8_t written[6] = {1, 2, 3, 4, 5, 6};
    for (int i = 0; i < 4 * 8; i++) {
        g_autoptr(Fake) fake = fake_new("ws-2in66b", 4);
        fake->ram_dummies = i & 1;
        fake->ram_advances = i & 2;
        uint8_t found[sizeof written];
        assert_ok(fake_identify(fake, "ws-2in66b", true));
        assert_ok(epd_init(&fake->epd));
        assert_ok(epd_set_option(&fake->epd, EPD_OPTION_ENTRY_MODE, (int16_t)(i / 4)));
        assert_ok(epd_begin_plane(&fake->epd, EPD_PLANE_RED, &window));
        assert_ok(epd_write(&fake->epd, written, sizeof written));
        assert_ok(epd_read_ram(&fake->epd, EPD_PLANE_RED, &window, found, sizeof found));
        assert_memory_equal(found, written, sizeof written);
    }
}

static void an_il91874_window_above_256_rows_gets_a_whole_refresh(void **state G_GNUC_UNUSED)
{
    for (uint16_t rows = 256; rows <= 257; rows++) {
        g_autoptr(Fake) fake = fake_ready("gdew027w3", 4);
        assert_ok(
            epd_begin_plane(&fake->epd, EPD_PLANE_IMAGE, &(struct epd_window){0, 0, 8, rows}));
        assert_ok(epd_fill(&fake->epd, 0x00, rows));
        fake_log(fake);
        assert_ok(epd_refresh(&fake->epd, EPD_REFRESH_PARTIAL));
        assert_true(g_str_has_prefix(fake_log(fake), rows == 256 ? "C16" : "C12"));
        assert_int_equal(model_hazard(fake->model), HAZARD_NONE);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_panel_shows_what_it_is_given),
        cmocka_unit_test(any_glass_shows_what_it_is_given),
        cmocka_unit_test(a_glass_that_its_controller_cannot_drive_is_refused),
        cmocka_unit_test(a_set_up_comes_after_the_drivers_own_and_before_power_on),
        cmocka_unit_test(an_ssd1683_hides_the_previous_picture_from_a_full_refresh),
        cmocka_unit_test(the_entry_mode_orders_the_stream),
        cmocka_unit_test(an_ssd_keeps_what_the_caller_gave_until_the_next_init),
        cmocka_unit_test(every_panel_takes_a_waveform),
        cmocka_unit_test(each_register_is_read_by_its_own_command),
        cmocka_unit_test(ram_reads_back_in_every_reading_of_the_datasheet),
        cmocka_unit_test(an_il91874_window_above_256_rows_gets_a_whole_refresh),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
