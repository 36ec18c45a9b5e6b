/* run --suite touch, with the bench's chip and finger. */
#include <math.h>

#include "harness/cli/tests/command.h"

/* The SPI bus is not what is tested here, so a slow analyser will do. */
#define TOUCH_RUN                                                                                  \
    "run --rig virtual --suite touch --out OUT --set bench.refresh_time=0.3s --set "               \
    "meter.readings=5 "                                                                            \
    "--set analyser.samplerate=10MHz --set spi.clock=1MHz --set spi.read_clock=1MHz --set "        \
    "spi.cs_high=1us "                                                                             \
    "--set spi.read_cs_high=1us "

static char *state_path;

static Outcome *run_with(int status, const char *options)
{
    g_free(state_path);
    state_path = testing_path("state");
    return command_expect(status,
                          TOUCH_RUN "--no-report --panel gdew027w3 --set 'bench.state_file=%s' %s",
                          state_path, options);
}

static Outcome *run_by_hand(int status, const char *options, const char *answers)
{
    g_autofree char *input = testing_write("answers", answers, -1);
    g_autofree char *all = g_strdup_printf("--set touch.patience=1s %s '<%s'", options, input);
    return run_with(status, all);
}

static void assert_only_failure(const Outcome *run, const char *id)
{
    g_autofree char *failed = outcome_ids(run, VERDICT_FAIL);
    assert_string_equal(failed, id);
}

static void assert_left(const char *refreshes)
{
    assert_left_asleep(state_path);
    assert_true(bench_state_has(state_path, refreshes));
    assert_true(bench_state_has(state_path, "touch_misuses = 0"));
    assert_true(g_str_equal(refreshes, "refreshes = 0") ||
                bench_state_has(state_path, "white = yes"));
}

static guint count_tries(const Outcome *run, TouchOutcome outcome)
{
    const GArray *tries = run->result->touches.tries;
    guint count = 0;
    for (guint i = 0; i < tries->len; i++) {
        count += g_array_index(tries, Touch, i).outcome == outcome;
    }
    return count;
}

static void
a_good_screen_passes_in_two_refreshes_and_a_pulled_cable_is_no_verdict(void **state G_GNUC_UNUSED)
{
    g_autoptr(Outcome) run = run_with(0, "");
    const char *const ids[] = {"touch.reset_time", "touch.identity", "touch.at_rest",
                               "touch.interrupt",  "touch.senses",   "touch.targets"};
    for (size_t i = 0; i < G_N_ELEMENTS(ids); i++) {
        assert_verdict(run, ids[i], "pass");
    }
    assert_verdict(run, "touch.error", "info");
    assert_near(outcome_check(run, "touch.error")->worst, 0.6e-3, 0.6e-3);
    assert_near(outcome_check(run, "touch.reset_time")->worst, 0.22, 0.05);
    assert_int_equal(count_tries(run, TOUCH_HIT), 5);
    assert_near(run->result->touches.height_m, 57.288e-3, 1e-9);
    assert_contains(outcome_fact(run, "touch_source"), "FT6X36-IDF");
    assert_contains(outcome_fact(run, "touch_supply"), "off the meter");
    assert_left("refreshes = 2");

    const Step *step = (const Step *)run->result->steps->data;
    while (!g_str_equal(step->name, "Touch the targets")) {
        step++;
    }
    g_autofree char *options =
        g_strdup_printf("--set bench.fault=touch-unplugged --set bench.fault_at=%.0fms",
                        500 * (step->from + step->to));
    g_autoptr(Outcome) pulled = run_with(2, options);
    assert_contains(pulled->messages, "does not answer at address 38h");
    assert_only_failure(pulled, "");
    assert_in_range(count_tries(pulled, TOUCH_HIT), 1, 4);
    assert_left("refreshes = 2");
}

static void each_fault_of_the_screen_fails_its_own_check(void **state G_GNUC_UNUSED)
{
    const char *const cases[][4] = {
        {"slow", "touch.reset_time", "refreshes = 2", "Trsi"},
        {"wrong-id", "touch.identity", "refreshes = 0", "chip 54h, vendor 79h"},
        {"phantom", "touch.at_rest", "refreshes = 0", "with nothing on the glass"},
        {"no-int", "touch.interrupt", "refreshes = 2", "INT fell for 0 of 5"},
        {"dead", "touch.senses", "refreshes = 2", "target 1: 2 of 2"},
        {"dead-zone", "touch.senses", "refreshes = 2", "target 3: 2 of 2"},
        {"mirrored", "touch.targets", "refreshes = 2", "mirror_x"},
    };
    for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
        g_autofree char *options = g_strconcat("--set bench.fault=touch-", cases[i][0], NULL);
        g_autoptr(Outcome) run = run_with(1, options);
        assert_only_failure(run, cases[i][1]);
        assert_left(cases[i][2]);
        assert_contains(run->output, cases[i][3]);
    }
}

static void a_house_limit_judges_the_error_and_the_report_plots_it(void **state G_GNUC_UNUSED)
{
    g_autofree char *limits = testing_write("limits.ini", "[touch.error]\nmax = 2,5mm\n", -1);
    g_autoptr(Outcome) run = command_expect(
        1, TOUCH_RUN "--panel gdew027w3 --limits '%s' --set bench.fault=touch-offset", limits);
    assert_only_failure(run, "touch.error");
    assert_near(outcome_check(run, "touch.error")->mean, 4e-3, 0.5e-3);
    g_autofree char *report = outcome_file(run, "report.html");
    assert_contains(report, "Error to the right (mm)");

    g_autofree char *bare = testing_write("bare.ini", "[touch.error]\nmax = 2\n", -1);
    g_autoptr(Outcome) refused =
        command_expect(2, TOUCH_RUN "--panel gdew027w3 --limits '%s'", bare);
    assert_contains(refused->messages, "50 mm");
}

static void faults_of_the_rig_are_not_held_against_the_panel(void **state G_GNUC_UNUSED)
{
    const char *const cases[][3] = {
        {"--set bench.fault=touch-unplugged", "cannot be told from a bad connection",
         "refreshes = 0"},
        {"--set bench.fault=touch-rst-loose", "its RST wire", "refreshes = 0"},
        {"--set bench.fault=touch-stuck-bus", "SCL is held low", "refreshes = 0"},
        {"--set bench.fault=touch-on-meter", "from before the meter", "refreshes = 0"},
        {"--set bench.fault=blank-glass", "sees no target 1", "refreshes = 2"},
    };
    for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
        g_autoptr(Outcome) run = run_with(2, cases[i][0]);
        assert_contains(run->messages, cases[i][1]);
        assert_only_failure(run, "");
        assert_left_asleep(state_path);
        assert_true(bench_state_has(state_path, cases[i][2]));
    }
    g_autoptr(Outcome) loose = run_with(3, "--set bench.fault=touch-int-loose");
    assert_contains(outcome_check(loose, "touch.interrupt")->note, "wire may be loose");
}

static void one_slip_only_warns_and_a_leak_is_not_taken_for_the_chip(void **state G_GNUC_UNUSED)
{
    g_autoptr(Outcome) run =
        run_with(0, "--set bench.finger=clumsy --set bench.sleep_current=300uA");
    assert_verdict(run, "touch.targets", "warn");
    assert_int_equal(count_tries(run, TOUCH_MISSED), 1);
    assert_int_equal(count_tries(run, TOUCH_HIT), 6);
    assert_true(outcome_check(run, "touch.error")->worst < 1.5e-3);
    assert_contains(outcome_fact(run, "touch_supply"), "does not follow");
}

static void only_what_the_operator_confirms_fails_the_screen(void **state G_GNUC_UNUSED)
{
    g_autoptr(Outcome) good = run_by_hand(0, "--set bench.finger=operator", "");
    assert_contains(good->messages, "Touch the centre of the cross with 5 dots");

    g_autoptr(Outcome) away = run_by_hand(3, "--set bench.finger=none", "y\nwhat?\nNo\n");
    assert_verdict(away, "touch.senses", "skipped");
    assert_int_equal(count_tries(away, TOUCH_WITHDRAWN), 2);
    assert_left("refreshes = 2");

    g_autoptr(Outcome) dead =
        run_by_hand(1, "--set bench.finger=operator --set bench.fault=touch-dead", "y\r\nYES\r\n");
    assert_only_failure(dead, "touch.senses");

    g_autoptr(Outcome) held =
        run_by_hand(3, "--set bench.finger=none --set bench.fault=touch-phantom", "n\n");
    assert_verdict(held, "touch.at_rest", "skipped");
}

static void a_profile_says_whether_there_is_a_screen_and_how_it_lies(void **state G_GNUC_UNUSED)
{
    g_autoptr(Outcome) none = command_expect(2, TOUCH_RUN "--no-report --panel ws-2in66b");
    assert_contains(none->messages, "ws-2in66b has no touch screen");

    g_autofree char *profile =
        testing_write("turned.ini",
                      "[panel]\nid = turned\nname = Turned\ndatasheet = None\ncontroller = "
                      "ssd1681\nwidth = 200\nheight = 120\n"
                      "colours = 2\ntouch_controller = FT6336\ntouch_axes = "
                      "swap_mirror_y\n"
                      "[rating.pixel_pitch]\ntypical = 0.138\nsection = 1\n",
                      -1);
    g_autoptr(Outcome) run = command_expect(0, TOUCH_RUN "--no-report --panel '%s'", profile);
    assert_verdict(run, "touch.targets", "pass");
    assert_verdict(run, "touch.reset_time", "info");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_good_screen_passes_in_two_refreshes_and_a_pulled_cable_is_no_verdict),
        cmocka_unit_test(each_fault_of_the_screen_fails_its_own_check),
        cmocka_unit_test(a_house_limit_judges_the_error_and_the_report_plots_it),
        cmocka_unit_test(faults_of_the_rig_are_not_held_against_the_panel),
        cmocka_unit_test(one_slip_only_warns_and_a_leak_is_not_taken_for_the_chip),
        cmocka_unit_test(only_what_the_operator_confirms_fails_the_screen),
        cmocka_unit_test(a_profile_says_whether_there_is_a_screen_and_how_it_lies),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
