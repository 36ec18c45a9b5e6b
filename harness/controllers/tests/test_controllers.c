/* The tables, and what only the virtual bench asks of a model. The rules' tests cover the rest. */
#include <string.h>

#include "harness/base/tests/testing.h"
#include "harness/controllers/model.h"

static char *opcodes_where(const char *id, bool (*test)(const Controller *, uint8_t))
{
    GString *list = g_string_new(NULL);
    for (unsigned opcode = 0; opcode < 256; opcode++) {
        if (test(controller_find(id), opcode)) {
            g_string_append_printf(list, "%s%02X", list->len ? " " : "", opcode);
        }
    }
    return g_string_free(list, FALSE);
}

static void each_controller_has_its_own_otp_commands(void **state)
{
    (void)state;
    static const char *const expected[][2] = {{"ssd1680", "08 2A 30 36 39"},
                                              {"ssd1677", "08 2A 30 36 39"},
                                              {"jd79661", "84 90 91 A2"},
                                              {"il91874", "A0 A1"},
                                              {"uc8151", "A0 A1"}};
    for (size_t i = 0; i < G_N_ELEMENTS(expected); i++) {
        g_autofree char *found = opcodes_where(expected[i][0], controller_is_otp);
        assert_string_equal(found, expected[i][1]);
    }
    assert_null(controller_find("ssd1306"));
}

static void check_command(const Command *command)
{
    assert_true(command->least <= command->most);
    assert_true(!command->defaults ||
                (strlen(command->defaults) + 1) / 3 <= MIN(command->most, 16));
    uint8_t bytes[16];
    for (int value = 0; value < 256; value += 85) {
        memset(bytes, value, sizeof bytes);
        g_autoptr(GString) all = g_string_new(NULL);
        g_autoptr(GString) allowed = g_string_new(NULL);
        command_describe(command, bytes, sizeof bytes, all);
        command_describe(command, bytes, MIN(command->most, sizeof bytes), allowed);
        /* No field lies beyond the command's bytes, and no template is left half read. */
        assert_string_equal(all->str, allowed->str);
        assert_null(strpbrk(all->str, "{}|?"));
    }
}

static void every_row_is_sound(void **state)
{
    (void)state;
    for (int index = 0; index < controller_count(); index++) {
        for (int opcode = 0; opcode < 256; opcode++) {
            const Command *command = controller_command(controller_get(index), opcode);
            if (command) {
                check_command(command);
            }
        }
    }
}

static void assert_described(const char *id, uint8_t opcode, const char *bytes, size_t count,
                             const char *expected)
{
    g_autoptr(GString) text = g_string_new(NULL);
    command_describe(controller_command(controller_find(id), opcode), (const uint8_t *)bytes, count,
                     text);
    assert_string_equal(text->str, expected);
}

static void fields_are_put_in_words(void **state)
{
    (void)state;
    assert_described("ssd1680", 0x01, "\x27\x01\x00", 3, "296 gates, scan from the first gate");
    assert_described("ssd1680", 0x01, "\x27\x01", 2, "296 gates");
    assert_described("ssd1680", 0x22, "\x83", 1, "clock on, analog off, clock off");
    assert_described("ssd1680", 0x1A, "\xFB", 1, "-5 degC");
    assert_described("ssd1677", 0x44, "\x00\x00\xBF\x03", 4, "pixels 0 to 959");
    assert_described("uc8151", 0x61, "\x68\x00\xD4", 3, "104 x 212 pixels");
    assert_described("il91874", 0x61, "\x00\xB0\x01\x08", 4, "176 x 264 pixels");
}

/* Each is a line of the panel's sheet. */
static void codes_are_given_as_quantities(void **state)
{
    (void)state;
    assert_described("uc8151", 0x01, "\x03\x01\x26\x3F\x03", 5,
                     "internal source supply, internal gate supply, gates at 15 V, VDH 10000 mV, "
                     "VDL -11000 mV, red 3000 mV");
    assert_described("uc8151", 0x30, "\x3C", 1, "50 Hz");
    assert_described("uc8151", 0x30, "\x29", 1, "150 Hz");
    assert_described("uc8151", 0x30, "\x0F", 1, "4 Hz");
    assert_described("uc8151", 0x41, "\x0E", 1, "internal sensor, offset -2 degC");
    assert_described("uc8151", 0x80, "\x11", 1, "start, for 5 s");
    assert_described("uc8151", 0x82, "\x3A", 1, "-3000 mV");
    assert_described("il91874", 0x03, "\x1B", 1, "VSH 10 ms, VSL 20 ms, red 40 ms");
    assert_described("jd79661", 0x30, "\x0A", 1, "50 Hz, dynamic");
    assert_described("jd79661", 0x41, "\x19", 1, "internal sensor, offset -3.5 + 0.25 degC");
    assert_described("jd79661", 0x50, "\x37", 1, "border white, normal data, 10 hsync");
    assert_described("jd79661", 0x50, "\x97", 1, "border floats, normal data, 10 hsync");
    assert_described("jd79661", 0x80, "\x11", 1, "start, for 10 s");
    assert_described("jd79661", 0x81, "\x1C", 1, "-1400 mV");
    assert_described("jd79661", 0x81, "\x7F", 1, "-4000 mV");
    assert_described("jd79661", 0x61, "\x01\x9B\x03\x28", 4, "152 x 296 pixels");
}

/* The command tables of the five panels' sheets; for the IL91874 also its own sheet's. */
static void every_command_of_the_sheets_is_known(void **state)
{
    (void)state;
    static const char *const tables[][2] = {
        {"ssd1680", "01 03 04 08 09 0A 0C 10 11 12 18 1A 20 21 22 24 26 2C 2D 2F 30 32 39 3C 44 45 "
                    "4E 4F"},
        {"ssd1677", "01 03 04 10 11 12 18 1A 20 21 22 24 26 2C 2D 2F 32 3A 3B 3C 44 45 4E 4F"},
        {"jd79661", "00 01 02 03 04 06 07 10 11 12 17 20 30 40 41 42 43 44 50 51 60 61 65 70 71 80 "
                    "81 82 83 84 90 91 92 93 9E 9F A0 A1 A2 A3 A5 E0 E3 E4 E6 E7 E8 E9"},
        {"il91874", "00 01 02 03 04 06 07 10 11 12 13 14 15 16 20 21 22 23 24 30 40 43 50 51 61 62 "
                    "70 71 80 81 82 A0 A1 A2"},
        {"uc8151", "00 01 02 03 04 05 06 07 10 11 12 13 20 21 22 23 24 30 40 41 42 43 50 51 60 61 "
                   "71 80 81 82 90 91 92 A0 A1 A2 E3"},
    };
    for (size_t i = 0; i < G_N_ELEMENTS(tables); i++) {
        g_auto(GStrv) opcodes = g_strsplit(tables[i][1], " ", -1);
        for (char **opcode = opcodes; *opcode; opcode++) {
            if (!controller_command(controller_find(tables[i][0]),
                                    g_ascii_strtoull(*opcode, NULL, 16))) {
                fail_msg("%s lacks %s", tables[i][0], *opcode);
            }
        }
    }
}

static Work send(Model *model, uint8_t opcode, const char *bytes, size_t count)
{
    Work work = model_command(model, opcode);
    for (size_t i = 0; i < count; i++) {
        Work started = model_data(model, bytes[i]);
        work = started == WORK_NONE ? work : started;
    }
    return work;
}

static Model *new_ssd1680(void)
{
    Model *model =
        model_new(controller_find("ssd1680"), (Geometry){152, 296, 3, .first_source = 8});
    model_reset(model);
    return model;
}

static void ram_reads_back_from_the_counter_on(void **state)
{
    (void)state;
    g_autoptr(Model) model = new_ssd1680();
    send(model, 0x26, "\x12\x34", 2);
    send(model, 0x4E, "\x01", 1);
    send(model, 0x41, "\x01", 1);
    send(model, 0x27, "", 0);
    assert_int_equal(model_read_ram(model, false), 0x12);
    static const uint8_t expected[] = {0x12, 0x34, 0x00};
    for (size_t i = 0; i < sizeof expected; i++) {
        assert_int_equal(model_read_ram(model, true), expected[i]);
    }
}

static void a_working_or_sleeping_panel_ignores_commands(void **state)
{
    (void)state;
    g_autoptr(Model) model = new_ssd1680();
    assert_int_equal(send(model, 0x20, "", 0), WORK_FULL_REFRESH);
    assert_int_equal(send(model, 0x10, "\x01", 1), WORK_NONE);
    send(model, 0x2F, "", 0);
    assert_non_null(model_current_command(model));
    assert_int_equal(model_work_done(model), WORK_NONE);

    send(model, 0x11, "\x01", 1);
    assert_int_equal(send(model, 0x10, "\x03", 1), WORK_SLEEP);
    assert_int_equal(model_sleep_mode(model), 2);
    send(model, 0x30, "", 0);
    assert_false(model_otp_touched(model));
    assert_int_equal(model_register(model, 0x11, 0), 0x01);

    model_reset(model);
    assert_int_equal(model_register(model, 0x11, 0), 0x03);
    send(model, 0x30, "", 0);
    assert_true(model_otp_touched(model));
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(each_controller_has_its_own_otp_commands),
        cmocka_unit_test(every_row_is_sound),
        cmocka_unit_test(fields_are_put_in_words),
        cmocka_unit_test(codes_are_given_as_quantities),
        cmocka_unit_test(every_command_of_the_sheets_is_known),
        cmocka_unit_test(ram_reads_back_from_the_counter_on),
        cmocka_unit_test(a_working_or_sleeping_panel_ignores_commands),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
