#include <math.h>

#include "harness/base/tests/testing.h"
#include "harness/profile/profile.h"

#define HEADER                                                                                     \
    "[panel]\nid = mine\nname = Mine\ndatasheet = My sheet\ncontroller = ssd1680\n"                \
    "width = 8\nheight = 8\ncolours = 2\n"
#define STORED "[reliability.a]\nkind = storage\nsection = 1\n"

static void the_rows_are_the_sheets(void **state G_GNUC_UNUSED)
{
    const struct {
        const char *panel;
        guint count;
        const char *row, *conditions;
        double recovery_h;
    } cases[] = {
        {"ws-2in66b", 9, "hot-storage", "60 °C at 40 %RH for 240 h, white and unpowered", 1},
        {"e0266a146", 11, "damp-operation", "40 °C at 90 %RH for 168 h, refreshing", 2},
        {"ws-13in3k", 8, "cycling", "100 cycles from -25 °C to 70 °C, 30 min at each end, white",
         0},
        {"gdew027w3", 11, "cycling",
         "70 cycles from -25 °C to 70 °C at 35 %RH, 30 min at each end, 30 min ramps", 0},
        {"ws-2in13b", 11, "DROP", "122 cm", 0},
        {"ws-7in5-v2", 11, "cold-operation", "0 °C for 240 h, refreshing", 4},
    };
    for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
        g_autoptr(Profile) profile = profile_load(cases[i].panel, NULL);
        assert_int_equal(profile->reliability->len, cases[i].count);
        const ReliabilityRow *row = reliability_find(profile->reliability, cases[i].row);
        g_autofree char *conditions = reliability_conditions(row);
        assert_contains(conditions, cases[i].conditions);
        assert_contains(row->source, profile->datasheet);
        assert_near(fmax(row->recovery_s, 0), 3600 * cases[i].recovery_h, 1e-6);
    }
}

static void a_users_row_takes_the_common_keys(void **state G_GNUC_UNUSED)
{
    g_autofree char *path =
        testing_write("mine.ini",
                      HEADER "[Reliability.Freezer]\r\nKind = Storage\r\n"
                             "temperature = -20 °C\r\nduration = 1,5 h\r\nsection = "
                             "4\r\n[reliability]\r\nrecovery = 5 min\r\n",
                      -1);
    g_autoptr(Profile) profile = profile_load(path, NULL);
    const ReliabilityRow *row = reliability_find(profile->reliability, "freezer");
    assert_near(row->celsius, -20, 1e-9);
    assert_near(row->duration_s, 5400, 1e-9);
    assert_near(row->recovery_s, 300, 1e-9);
    assert_string_equal(row->source, "My sheet, 4");
}

static void bad_rows_are_refused(void **state G_GNUC_UNUSED)
{
    const char *const cases[][2] = {
        {"[reliability.a]\nkind = storage\n", "needs its source"},
        {"[reliability.a/b]\nkind = storage\n", "name the row"},
        {"[reliability.a]\nkind = boiling\n", "operating"},
        {"[reliability.a]\nkind = operator\nsection = 1\n", "instructions"},
        {STORED "duration = 1 h\n", "temperature"},
        {STORED "duration = 1 h\ntemperature = 600 degC\n", "temperature"},
        {STORED "duration = 1 h\ntemperature = 60 degC\nhumidty = 80 %\n", "humidty"},
        {"[reliability.a]\nkind = cycling\nsection = 1\nlow = 5\nhigh = 0\nhold = 1 h\ncycles = "
         "2\n",
         "below high"},
    };
    for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
        g_autofree char *text = g_strconcat(HEADER, cases[i][0], NULL);
        g_autofree char *path = testing_write("bad.ini", text, -1);
        g_autoptr(GError) error = NULL;
        assert_null(profile_load(path, &error));
        assert_contains(error->message, cases[i][1]);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_rows_are_the_sheets),
        cmocka_unit_test(a_users_row_takes_the_common_keys),
        cmocka_unit_test(bad_rows_are_refused),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
