/* Every panel and suite on the virtual bench, and panels that are at fault. */
#include <string.h>

#include "harness/cli/tests/command.h"
#include "harness/profile/profile.h"

static void assert_shows_every_colour(const Outcome *run, int colours)
{
    for (Colour colour = 0; (int)colour < colours; colour++) {
        uint64_t pixels = 0;
        for (guint i = 0; i < run->result->pictures->len; i++) {
            pixels += g_array_index(run->result->pictures, Shown, i).pixels[colour];
        }
        assert_true(pixels > 0);
    }
}

static void every_panel_passes_on_three_and_four_wires(void **state G_GNUC_UNUSED)
{
    g_auto(GStrv) ids = profile_builtin_ids();
    for (char **id = ids; *id; id++) {
        g_autoptr(Profile) profile = profile_load(*id, NULL);
        /* The drivers' own tests put every panel on both; these share their drivers with others. */
        bool has_sheet =
            figure_has_limit(profile_figure(profile, "power.deep_sleep")) || !profile->note;
        for (int wires = has_sheet ? 3 : 4; wires <= 4; wires++) {
            g_autoptr(Outcome) run = command_expect(
                0, "run " QUICK_BENCH " --panel %s --wires %d --out OUT", *id, wires);
            assert_verdict(run, "picture.match", "pass");
            assert_verdict(run, "read.clock", "pass");
            assert_verdict(run, "power.deep_sleep",
                           figure_has_limit(profile_figure(profile, "power.deep_sleep")) ? "pass"
                                                                                         : "info");
            assert_shows_every_colour(run, profile->colours);
        }
    }
}

static void every_suite_keeps_its_promises(void **state G_GNUC_UNUSED)
{
    const char *const cases[][3] = {
        {"smoke", "refresh.full", "power.deep_sleep"},
        {"timing", "read.cs_setup", "refresh.full"},
        {"refresh", "refresh.partial", "power.standby"},
        {"power", "power.standby", "refresh.partial"},
        {"protocol", "protocol.wake_by_reset", "power.deep_sleep"},
    };
    for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
        g_autoptr(Outcome) run = command_expect(
            0, "run " QUICK_BENCH " --panel gdew027w3 --suite %s --out OUT", cases[i][0]);
        assert_int_not_equal(outcome_check(run, cases[i][1])->verdict, VERDICT_SKIPPED);
        assert_verdict(run, cases[i][2], "skipped");
    }
}

static void a_rig_that_cannot_read_back_skips_the_reads(void **state G_GNUC_UNUSED)
{
    g_autoptr(Outcome) run =
        command_expect(0, "run " QUICK_BENCH
                          " --panel ws-2in66b --suite smoke --set bench.read_back=no --out OUT");
    assert_verdict(run, "read.clock", "skipped");
    assert_verdict(run, "panel.identity", "skipped");
    assert_verdict(run, "refresh.full", "warn");
}

static void the_update_interval_is_kept_on_request(void **state G_GNUC_UNUSED)
{
    static const char options[] =
        "--panel ws-2in13b --suite refresh --set analyser.samplerate=4MHz --set spi.clock=400kHz "
        "--set spi.read_clock=400kHz "
        "--set spi.cs_setup=2us --set spi.cs_hold=2us --set spi.cs_high=4us --set "
        "spi.read_cs_setup=2us --set spi.read_cs_hold=2us --set spi.read_cs_high=4us";
    g_autoptr(Outcome) hasty = command_expect(0, "run " QUICK_BENCH " %s --out OUT", options);
    assert_verdict(hasty, "protocol.update_interval", "warn");
    g_autoptr(Outcome) patient = command_expect(
        0, "run " QUICK_BENCH " %s --set rig.keep_update_interval=yes --out OUT", options);
    assert_verdict(patient, "protocol.update_interval", "pass");
    assert_verdict(patient, "protocol.left_powered", "pass");
}

static void faulty_panels_fail(void **state G_GNUC_UNUSED)
{
    const char *const cases[][2] = {
        {"--set bench.fault=slow --suite smoke", "refresh.full"},
        {"--set bench.fault=leaky --suite power --set bench.refresh_time=1.5s", "power.deep_sleep"},
        {"--set bench.fault=stuck-busy --suite smoke", "protocol.busy_answers"},
        {"--set bench.fault=no-refresh --suite smoke", "protocol.busy_answers"},
    };
    for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
        g_autoptr(Outcome) run = command_expect(
            1, "run --rig virtual --no-report --panel ws-2in13b %s --out OUT", cases[i][0]);
        assert_verdict(run, cases[i][1], "fail");
    }
}

static char *edit_profile(const char *id, const char *from, const char *to)
{
    g_autofree char *path = g_strdup_printf(EPDHIL_SOURCE_DIR "/fixtures/panels/%s.ini", id);
    g_autofree char *original = testing_read(path);
    g_autoptr(GString) text = g_string_new(original);
    assert_int_equal(g_string_replace(text, from, to, 1), 1);
    return testing_write("edited.ini", text->str, -1);
}

static void a_shifted_picture_fails_with_its_difference(void **state G_GNUC_UNUSED)
{
    g_autofree char *profile = edit_profile("ws-2in66b", "first_source = 8", "first_source = 9");
    g_autoptr(Outcome) run =
        command_expect(1, "run " QUICK_BENCH " --panel %s --suite refresh --out OUT", profile);
    assert_verdict(run, "picture.match", "fail");
    assert_non_null(g_array_index(run->result->pictures, Shown, 0).difference_png);
}

static void a_profile_must_fit_the_driver_that_it_names(void **state G_GNUC_UNUSED)
{
    const char *const cases[][2] = {{"height = 250\ndriver = ws-2in66b", "152 x 296"},
                                    {"height = 296\ndriver = mine", "no driver for it"}};
    for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
        g_autofree char *profile = edit_profile("ws-2in66b", "height = 296", cases[i][0]);
        g_autoptr(Outcome) run =
            command_expect(2, "run " QUICK_BENCH " --panel %s --out OUT", profile);
        assert_contains(run->messages, cases[i][1]);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_panel_passes_on_three_and_four_wires),
        cmocka_unit_test(every_suite_keeps_its_promises),
        cmocka_unit_test(a_rig_that_cannot_read_back_skips_the_reads),
        cmocka_unit_test(the_update_interval_is_kept_on_request),
        cmocka_unit_test(faulty_panels_fail),

        cmocka_unit_test(a_shifted_picture_fails_with_its_difference),
        cmocka_unit_test(a_profile_must_fit_the_driver_that_it_names),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
