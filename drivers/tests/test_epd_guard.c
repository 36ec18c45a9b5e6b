#include "drivers/tests/fake.h"

static bool passes(Fake *fake, uint8_t opcode)
{
    uint32_t before = fake->tally.words;
    enum epd_error error = epd_bus_command(&fake->epd.bus, opcode, NULL, 0);
    assert_int_equal(fake->tally.words - before, !error);
    assert_true(!error || error == EPD_ERROR_FORBIDDEN);
    return !error;
}

/* A panel for each controller. */
static const char *const one_of_each[] = {"ws-2in66b", "ws-13in3k",   "e0266a146",  "gdew027w3",
                                          "ws-2in13b", "ws-1in54-v2", "ws-4in2-v2", "ws-7in5-v2"};
enum { PANEL_COUNT = G_N_ELEMENTS(one_of_each) };

static void only_known_commands_pass_and_none_that_programs(void **state)
{
    (void)state;
    for (size_t i = 0; i < PANEL_COUNT; i++) {
        g_autoptr(Fake) fake = fake_ready(one_of_each[i], 4);
        int refused_otp = 0;
        for (int opcode = 0; opcode < 256; opcode++) {
            if (passes(fake, opcode)) {
                assert_non_null(controller_command(fake->controller, opcode));
                assert_false(controller_is_otp(fake->controller, opcode));
            } else {
                refused_otp += controller_is_otp(fake->controller, opcode);
                assert_refused(fake, epd_bus_fill(&fake->epd.bus, 0xA5, 1), EPD_ERROR_FORBIDDEN);
            }
        }
        assert_in_range(refused_otp, 2, 7);
        assert_false(model_otp_touched(fake->model));
    }
}

/* docs/drivers.md lists these. */
static bool is_lookalike(const struct epd_controller *named, const Controller *fitted)
{
    if (named == &epd_il91874) {
        return !g_str_equal(fitted->id, "jd79661");
    }
    return (named == &epd_ssd1680 || named == &epd_ssd1681) && g_str_equal(fitted->id, "ssd1683");
}

/* With every panel under every name, whatever identification lets through programs nothing. */
static void a_mistaken_panel_is_stopped_or_safe(void **state)
{
    (void)state;
    assert_int_equal(PANEL_COUNT, controller_count());
    for (int variant = 0; variant < 4 * PANEL_COUNT * PANEL_COUNT; variant++) {
        const char *id = one_of_each[variant / 4 % PANEL_COUNT];
        bool readable = variant % 2;
        g_autoptr(Fake) fake =
            fake_new(one_of_each[variant / 4 / PANEL_COUNT], 3 + variant / 2 % 2);
        enum epd_error error = fake_identify(fake, id, readable);
        const struct epd_controller *named = fake->epd.panel->controller;
        const Controller *fitted = fake->controller;
        if (named->busy_high != fitted->busy_level) {
            assert_int_equal(error, EPD_ERROR_BUSY_LEVEL);
            assert_string_equal(fake_log(fake), "reset");
        } else if (g_str_equal(named->name, fitted->id) || !readable ||
                   is_lookalike(named, fitted)) {
            assert_ok(error);
        } else {
            assert_int_equal(error, named->busy_high ? EPD_ERROR_WRONG_RAM : EPD_ERROR_WRONG_ID);
        }
        assert_int_equal(model_booster(fake->model), BOOSTER_OFF);
        if (error) {
            assert_refused(fake, epd_init(&fake->epd), EPD_ERROR_UNIDENTIFIED);
            assert_refused(fake, epd_park(&fake->epd, 0), EPD_OK);
        }
        for (int opcode = 0; !error && opcode < 256; opcode++) {
            assert_false(passes(fake, opcode) && controller_is_otp(fake->controller, opcode));
        }
        assert_false(model_otp_touched(fake->model));
    }
}

static void a_panel_that_does_not_answer_is_not_identified(void **state)
{
    (void)state;
    for (size_t i = 0; i < PANEL_COUNT; i++) {
        const char *id = one_of_each[i];
        g_autoptr(Fake) fake = fake_new(id, 4);
        fake->forced_answer = 0x00;
        assert_int_equal(fake_identify(fake, id, true), EPD_ERROR_SILENT);
        fake->forced_answer = 0xFF;
        assert_int_equal(fake_identify(fake, id, true), EPD_ERROR_SILENT);
        fake->forced_answer = 0x44;
        assert_int_equal(fake_identify(fake, id, true), EPD_ERROR_WRONG_ID);
        fake->busy_dead = true;
        assert_int_equal(fake_identify(fake, id, false), EPD_ERROR_SILENT);
        assert_int_equal(model_booster(fake->model), BOOSTER_OFF);
        fake->busy_stuck = true;
        assert_int_equal(fake_identify(fake, id, true), EPD_ERROR_BUSY_LEVEL);
    }
}

static void an_unconfirmed_uc8151_has_no_window(void **state)
{
    (void)state;
    g_autoptr(Fake) fake = fake_new("ws-2in13b", 4);
    struct epd *epd = &fake->epd;
    struct epd_window window = {8, 8, 16, 2};
    assert_ok(fake_identify(fake, "ws-2in13b", false));
    assert_ok(epd_init(epd));
    assert_int_equal(epd_capabilities(epd), EPD_CAN_RED_PLANE | EPD_CAN_WAVEFORM);
    assert_refused(fake, epd_begin_plane(epd, EPD_PLANE_IMAGE, &window), EPD_ERROR_UNSUPPORTED);
    assert_refused(fake, epd_command(epd, 0x90, NULL, 0), EPD_ERROR_FORBIDDEN);
    assert_refused(fake, epd_command(epd, 0x91, NULL, 0), EPD_ERROR_FORBIDDEN);
    uint8_t byte = 0;
    assert_refused(fake, epd_bus_query(&epd->bus, 0x71, 0, &byte, 1), EPD_ERROR_UNSUPPORTED);

    assert_ok(fake_identify(fake, "ws-2in13b", true));
    assert_ok(epd_command(epd, 0x91, NULL, 0));
    /* A later identification that fails takes the confirmation back. */
    struct epd_identity identity;
    fake->forced_answer = 0xFF;
    assert_int_equal(epd_identify(epd, &identity), EPD_ERROR_SILENT);
    assert_false(passes(fake, 0x91));
}

static void a_vendor_register_takes_only_known_values(void **state)
{
    (void)state;
    g_autoptr(Fake) fake = fake_ready("gdew027w3", 4);
    struct epd_bus *bus = &fake->epd.bus;
    uint8_t known[3] = {0xA0, 0xA5, 0x00};
    uint8_t mixed[2] = {0x60, 0x00};
    assert_ok(epd_bus_command(bus, 0xF8, known, 2));
    assert_string_equal(fake_log(fake), "CF8 DA0 DA5");
    assert_refused(fake, epd_bus_data(bus, known, 1), EPD_ERROR_FORBIDDEN);
    assert_refused(fake, epd_bus_command(bus, 0xF8, known, 3), EPD_ERROR_FORBIDDEN);
    assert_refused(fake, epd_bus_command(bus, 0xF8, mixed, 2), EPD_ERROR_FORBIDDEN);
    assert_refused(fake, epd_bus_query(bus, 0xF8, 0, mixed, 2), EPD_ERROR_FORBIDDEN);

    /* Word by word, the first stray one is held back, and all after it. */
    assert_ok(epd_bus_command(bus, 0xF8, NULL, 0));
    assert_ok(epd_bus_fill(bus, 0x60, 1));
    assert_refused(fake, epd_bus_fill(bus, 0x00, 1), EPD_ERROR_FORBIDDEN);
    assert_refused(fake, epd_bus_fill(bus, 0xA5, 1), EPD_ERROR_FORBIDDEN);
    assert_ok(epd_bus_command(bus, 0xF8, NULL, 0));
    assert_refused(fake, epd_bus_receive(bus, mixed, 1), EPD_ERROR_FORBIDDEN);

    g_autoptr(Fake) four = fake_ready("e0266a146", 4);
    assert_ok(epd_send_byte(&four->epd, 0xB6, 0x6F));
    assert_refused(four, epd_send_byte(&four->epd, 0xB6, 0x78), EPD_ERROR_FORBIDDEN);
}

static void data_needs_a_command_and_a_command_a_panel(void **state)
{
    (void)state;
    g_autoptr(Fake) fake = fake_ready("ws-2in66b", 4);
    struct epd_bus *bus = &fake->epd.bus;
    uint8_t byte = 0;
    assert_refused(fake, epd_bus_query(bus, 0x30, 0, &byte, 1), EPD_ERROR_FORBIDDEN);
    assert_refused(fake, epd_bus_command(bus, 0x11, NULL, 1), EPD_ERROR_ARGUMENT);
    assert_true(passes(fake, 0x24));
    epd_bus_pulse_reset(bus);
    assert_refused(fake, epd_bus_data(bus, &byte, 1), EPD_ERROR_FORBIDDEN);
    assert_ok(epd_select(&fake->epd, NULL));
    assert_refused(fake, epd_bus_data(bus, &byte, 1), EPD_ERROR_FORBIDDEN);
    assert_false(passes(fake, 0x7F));
}

static void a_script_stops_at_its_first_error(void **state)
{
    (void)state;
    g_autoptr(Fake) fake = fake_ready("ws-2in66b", 4);
    static const uint8_t script[] = {0x3C, 1, 0x05, 0x39, 1, 0x03, 0x7F, 0};
    assert_int_equal(epd_send_script(&fake->epd, script, sizeof script), EPD_ERROR_FORBIDDEN);
    assert_string_equal(fake_log(fake), "C3C D05");
    assert_refused(fake, epd_send_script(&fake->epd, script, 2), EPD_ERROR_ARGUMENT);
}

static void a_jd79661_of_unknown_revision_is_not_taken_for_a_uc8151(void **state G_GNUC_UNUSED)
{
    g_autoptr(Fake) fake = fake_new("e0266a146", 4);
    fake->revision[0] = 0x07;
    assert_int_equal(fake_identify(fake, "ws-2in13b", true), EPD_ERROR_WRONG_ID);
    assert_false(model_otp_touched(fake->model));
    assert_false(fake->epd.bus.confirmed);
}

static void no_set_up_gets_past_the_guard(void **state)
{
    (void)state;
    for (size_t i = 0; i < PANEL_COUNT; i++) {
        g_autoptr(Fake) fake = fake_new(one_of_each[i], 4);
        uint8_t set_up[3] = {0, 1, 0xA5};
        struct epd_glass glass = {.set_up_size = sizeof set_up, .set_up = set_up};
        struct epd_panel panel = {
            .width = 104, .height = 104, .colours = fake->profile->colours, .glass = &glass};
        struct epd_identity identity;
        assert_ok(epd_panel_describe(&panel, fake->profile->controller));
        assert_ok(epd_select(&fake->epd, &panel));
        assert_ok(epd_identify(&fake->epd, &identity));
        for (int opcode = 0; opcode < 256; opcode++) {
            set_up[0] = opcode;
            if (controller_is_otp(fake->controller, opcode)) {
                assert_int_equal(epd_init(&fake->epd), EPD_ERROR_FORBIDDEN);
                assert_int_equal(epd_bus_last_opcode(&fake->epd.bus), opcode);
            }
        }
        set_up[1] = 2;
        assert_int_equal(epd_init(&fake->epd), EPD_ERROR_ARGUMENT);
        assert_ok(epd_park(&fake->epd, 0));
        assert_false(model_otp_touched(fake->model));
    }
}

static void a_uc8179_is_kept_to_one_data_line(void **state)
{
    (void)state;
    g_autoptr(Fake) fake = fake_ready("ws-7in5-v2", 4);
    assert_ok(epd_command(&fake->epd, 0x15, &(uint8_t){0x00}, 1));
    assert_refused(fake, epd_command(&fake->epd, 0x15, &(uint8_t){0x10}, 1), EPD_ERROR_FORBIDDEN);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(only_known_commands_pass_and_none_that_programs),
        cmocka_unit_test(a_mistaken_panel_is_stopped_or_safe),
        cmocka_unit_test(a_panel_that_does_not_answer_is_not_identified),
        cmocka_unit_test(an_unconfirmed_uc8151_has_no_window),
        cmocka_unit_test(a_vendor_register_takes_only_known_values),
        cmocka_unit_test(data_needs_a_command_and_a_command_a_panel),
        cmocka_unit_test(a_script_stops_at_its_first_error),
        cmocka_unit_test(a_jd79661_of_unknown_revision_is_not_taken_for_a_uc8151),
        cmocka_unit_test(no_set_up_gets_past_the_guard),
        cmocka_unit_test(a_uc8179_is_kept_to_one_data_line),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
