#include <math.h>

#include "harness/base/tests/testing.h"
#include "harness/profile/derived.h"
#include "harness/profile/profile.h"

#define HEADER                                                                                     \
    "[panel]\nid = mine\nname = Mine\ndatasheet = My sheet\ncontroller = SSD1680\nwidth = "        \
    "128\nheight = 64\ncolours = 2\n"

static Profile *load_text(const char *text, GError **error)
{
    g_autofree char *path = testing_write("mine.ini", text, -1);
    return profile_load(path, error);
}

static void every_built_in_figure_has_its_source(void **state G_GNUC_UNUSED)
{
    g_auto(GStrv) ids = profile_builtin_ids();
    assert_int_equal(g_strv_length(ids), 11);
    for (char **id = ids; *id; id++) {
        g_autoptr(GError) error = NULL;
        g_autoptr(Profile) profile = profile_load(*id, &error);
        assert_no_error(error);
        assert_string_equal(profile->id, *id);
        assert_true(profile_figure(profile, "supply.voltage")->max <= 3.7);
        for (guint i = 0; i < profile->checks->len; i++) {
            const Figure *figure = &g_array_index(profile->checks, Figure, i);
            assert_true(*figure->source || (!figure_has_limit(figure) && isnan(figure->typical)));
        }
    }
}

static void a_missing_figure_stays_missing(void **state G_GNUC_UNUSED)
{
    g_autoptr(Profile) profile = profile_load("GDEW027W3", NULL);
    const Figure *sleep = profile_figure(profile, "power.deep_sleep");
    assert_false(figure_has_limit(sleep));
    assert_true(isnan(sleep->typical));
    assert_true(profile_figure(profile, "protocol.reset_pulse")->from_controller);
}

static void bad_profiles_are_refused_with_the_place(void **state G_GNUC_UNUSED)
{
    const char *const cases[][2] = {
        {HEADER "[write.cs_setup]\nmin = 60 ns\n", "needs its source"},
        {HEADER "[write.cs_setpu]\nmin = 60 ns\nsection = 1\n", "did you mean [write.cs_setup]"},
        {HEADER "[write.cs_setup]\nmin = 60 mA\nsection = 1\n", "line 10"},
        {HEADER "[refresh.full]\nmin = 6 s\nmax = 5 s\nsection = 1\n", "above the maximum"},
        {HEADER "format = 2\n", "newer epdhil"},
        {HEADER "first_source = 64\n", "width"},
        {"[panel]\nid = x\n", "name"},
    };
    GError *error = NULL;
    for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
        assert_null(load_text(cases[i][0], &error));
        assert_contains(error->message, "mine.ini");
        assert_error_says(&error, cases[i][1]);
    }
    assert_null(profile_load("ws-2in66", &error));
    assert_error_says(&error, "ws-2in66b");
}

static bool apply(Profile *profile, const char *text, GError **error)
{
    g_autofree char *path = testing_write("house.ini", text, -1);
    return profile_apply_house_limits(profile, path, error);
}

static void house_limits_keep_the_datasheets_beside_them(void **state G_GNUC_UNUSED)
{
    g_autoptr(Profile) profile = profile_load("ws-2in66b", NULL);
    assert_true(
        apply(profile, "[power.deep_sleep]\nmax = 2 uA\n[refresh.partial]\nmax = 1 s\n", NULL));
    const Figure *sleep = profile_figure(profile, "power.deep_sleep");
    assert_near(sleep->max, 2e-6, 1e-15);
    assert_near(sleep->datasheet_max, 5e-6, 1e-15);
    assert_string_equal(sleep->house, "house.ini");
    assert_true(isnan(profile_figure(profile, "refresh.partial")->datasheet_max));
    assert_string_equal(profile_figure(profile, "write.clock")->house, "");
}

static void house_limits_that_would_do_nothing_are_refused(void **state G_GNUC_UNUSED)
{
    const char *const cases[][2] = {
        {"", "holds no limit"},
        {"[power.deep_sleep]\nmaxi = 2 uA\n", "give a min or a max"},
        {"[power.deep_sleep]\nmin = 6 uA\n", "above the maximum"},
        {"[limits]\npanel = ws-2in13b\n[power.deep_sleep]\nmax = 2 uA\n", "are for ws-2in13b"},
    };
    for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
        g_autoptr(Profile) profile = profile_load("ws-2in66b", NULL);
        GError *error = NULL;
        assert_false(apply(profile, cases[i][0], &error));
        assert_error_says(&error, cases[i][1]);
    }
}

static void a_profile_inherits_what_it_does_not_state(void **state G_GNUC_UNUSED)
{
    g_autoptr(Profile) profile =
        load_text(HEADER "[write.cs_setup]\nmin = 80 ns\nsection = 4\n[write.cs_high]\n"
                         "[supply.output_high_drop]\nmax = 0.4 V\nsection = 5\n",
                  NULL);
    assert_string_equal(profile_figure(profile, "write.cs_setup")->source, "My sheet, 4");
    assert_false(profile_figure(profile, "write.cs_setup")->from_controller);
    assert_false(figure_has_limit(profile_figure(profile, "write.cs_high")));
    const Figure *hold = profile_figure(profile, "write.data_hold");
    assert_near(hold->min, 40e-9, 1e-15);
    assert_string_equal(hold->source, "SSD1680 datasheet, 12.1");
    assert_true(hold->from_controller);
    assert_near(derived_level(profile, "level.output_high", 3).min, 2.6, 1e-9);
    /* What the controller alone draws, or bears, says nothing of the glass. */
    assert_false(figure_has_limit(profile_figure(profile, "power.deep_sleep")));
    assert_null(profile_figure(profile, "temperature.operating"));
}

static void no_check_is_missing_on_any_controller(void **state G_GNUC_UNUSED)
{
    const char *const ids[] = {"write.clock",      "write.cs_setup",      "write.data_hold",
                               "read.clock",       "read.cs_high",        "refresh.full",
                               "power.deep_sleep", "power.update_charge", "protocol.reset_pulse",
                               "supply.voltage"};
    for (int index = 0; index < controller_count(); index++) {
        g_autoptr(GString) text = g_string_new(HEADER);
        g_string_replace(text, "SSD1680", controller_get(index)->id, 1);
        g_autoptr(GError) error = NULL;
        g_autoptr(Profile) profile = load_text(text->str, &error);
        assert_no_error(error);
        for (size_t i = 0; i < G_N_ELEMENTS(ids); i++) {
            assert_non_null(profile_figure(profile, ids[i]));
        }
        assert_true(profile_figure(profile, "write.clock")->max >= 10e6);
    }
}

static void a_set_up_reads_however_its_bytes_are_written(void **state G_GNUC_UNUSED)
{
    g_autoptr(Profile) profile =
        load_text(HEADER "[Set_Up]\n0x0C = 0x8B, 0x9c, 96h, F # booster\n3c=05\n", NULL);
    const uint8_t expected[] = {0x0C, 4, 0x8B, 0x9C, 0x96, 0x0F, 0x3C, 1, 0x05};
    assert_int_equal(profile->set_up->len, sizeof expected);
    assert_memory_equal(profile->set_up->data, expected, sizeof expected);
}

static void a_set_up_may_only_set_registers(void **state G_GNUC_UNUSED)
{
    const char *const cases[][2] = {
        {"39 = 03", "line 10: set_up.39: 39 (OTP program mode) can change"},
        {"30 =", "factory programming"},
        {"74 = 54", "74 is not a command of the SSD1680"},
        {"12 =", "sends 12 (Software reset) itself"},
        {"11 = 01", "sends 11 (Data entry mode) itself"},
        {"10 = 01", "sends 10 (Deep sleep) itself"},
        {"47 = F7", "leave it out"},
        {"04 = 41", "1 of the 3 parameter bytes"},
        {"3C = 05 05", "takes at most 1"},
        {"3C = 500", "'500' is not a byte"},
        {"border = 05", "as in 3C = 05"},
    };
    for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
        g_autofree char *text = g_strconcat(HEADER "[set_up]\n", cases[i][0], "\n", NULL);
        GError *error = NULL;
        assert_null(load_text(text, &error));
        assert_error_says(&error, cases[i][1]);
    }
    g_autoptr(GString) table = g_string_new(HEADER "[set_up]\n32 =");
    for (int i = 0; i < 153; i++) {
        g_string_append(table, " 00");
    }
    GError *error = NULL;
    assert_null(load_text(table->str, &error));
    assert_error_says(&error, "holds 64 bytes");
}

static void an_unknown_controller_needs_a_bus_limit_and_no_size(void **state G_GNUC_UNUSED)
{
#define UNKNOWN "[panel]\nid = mine\nname = Mine\ndatasheet = My sheet\ncontroller = Unknown\n"
    GError *error = NULL;
    assert_null(load_text(UNKNOWN "[refresh.full]\nmax = 4 s\nsection = 1\n", &error));
    assert_error_says(&error, "give a limit such as [write.clock]");
    g_autoptr(Profile) profile =
        load_text(UNKNOWN "[write.clock]\nmax = 4 MHz\nsection = 1\n", NULL);
    assert_false(figure_has_limit(profile_figure(profile, "write.cs_setup")));
    assert_null(profile_figure(profile, "power.deep_sleep"));
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_built_in_figure_has_its_source),
        cmocka_unit_test(a_missing_figure_stays_missing),
        cmocka_unit_test(bad_profiles_are_refused_with_the_place),
        cmocka_unit_test(house_limits_keep_the_datasheets_beside_them),
        cmocka_unit_test(house_limits_that_would_do_nothing_are_refused),
        cmocka_unit_test(a_profile_inherits_what_it_does_not_state),
        cmocka_unit_test(no_check_is_missing_on_any_controller),
        cmocka_unit_test(a_set_up_reads_however_its_bytes_are_written),
        cmocka_unit_test(a_set_up_may_only_set_registers),
        cmocka_unit_test(an_unknown_controller_needs_a_bus_limit_and_no_size),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
