/* The camera on the bench, and the commands `show`, `glass` and `lot run --inspect`. */
#include "harness/cli/tests/command.h"

#define CAMERA_RUN                                                                                 \
    "run " QUICK_BENCH " --panel ws-2in66b --suite smoke --set bench.camera=yes --out OUT"

static void good_glass_passes_and_its_ghost_is_told(void **state G_GNUC_UNUSED)
{
    g_autoptr(Outcome) run = command_expect(0, CAMERA_RUN " --set bench.fault=ghosting");
    assert_verdict(run, "glass.match", "pass");
    assert_true(outcome_check(run, "glass.match")->promised);
    assert_int_equal(run->result->sights->len, 4);
    assert_verdict(run, "glass.ghosting", "info");
    /* 12 % less light than L* 65 has. */
    assert_near(outcome_check(run, "glass.ghosting")->worst, 3.4, 0.3);
    assert_near(outcome_check(run, "glass.ghosting_control")->worst, 0, 0.3);
}

static void a_dead_row_fails_in_the_run_and_in_its_photograph(void **state G_GNUC_UNUSED)
{
    g_autoptr(Outcome) run = command_expect(1, CAMERA_RUN " --set bench.fault=dead-column");
    assert_contains(outcome_check(run, "glass.match")->note, "dead column 151");
    g_autoptr(Outcome) again =
        command_expect(1, "glass %s/glass-1-photograph.jpg --expect %s/glass-1-sent.png --out OUT",
                       run->folder, run->folder);
    g_autofree char *report = outcome_file(again, "report.html");
    assert_contains(report, "dead column 151");
    assert_contains(report, "<figcaption>Difference");
    g_autoptr(Outcome) refused = command_expect(
        2, "glass %s/result.json --expect %s/glass-1-sent.png --out OUT", run->folder, run->folder);
    assert_contains(refused->messages, "neither a JPEG nor a PNG");
}

static void blank_glass_fails_and_a_bad_camera_does_not_fail_the_panel(void **state G_GNUC_UNUSED)
{
    g_autoptr(Outcome) blank = command_expect(1, CAMERA_RUN " --set bench.fault=blank-glass");
    assert_contains(outcome_check(blank, "glass.match")->note, "blank");
    g_autoptr(Outcome) stale = command_expect(3, CAMERA_RUN " --set bench.fault=camera-stale");
    assert_contains(outcome_check(stale, "glass.match")->note, "older than the refresh");
    g_autoptr(Outcome) gone = command_expect(2, CAMERA_RUN " --set bench.fault=camera-gone");
    assert_contains(gone->messages, "takes the photograph");
}

static void show_leaves_the_picture_and_the_panel_asleep(void **state G_GNUC_UNUSED)
{
    g_autofree char *path = testing_path("state");
    g_autoptr(Outcome) shown = command_expect(0,
                                              "show checker --rig virtual --panel ws-2in66b --set "
                                              "bench.refresh_time=1.5s --set bench.state_file=%s",
                                              path);
    assert_left_asleep(path);
    assert_true(bench_state_has(path, "white = no"));
    g_autoptr(Outcome) refused = command_expect(2, "show yellow --rig virtual --panel ws-2in66b");
    assert_contains(refused->messages, "cannot show yellow");
}

static void
a_lot_takes_colours_from_spotread_and_defects_from_the_keyboard(void **state G_GNUC_UNUSED)
{
    g_autofree char *spotread = testing_write(
        "spotread.sh",
        "case $EPDHIL_PATTERN in red) lab='28.0 42.0';; black) lab='13.0 3.0';; *) lab='60.5 "
        "-0.5';; esac\n"
        "printf '\\n Result is XYZ: 32.1 33.9 27.0, D50 Lab: %s 1.250000\\n' \"$lab\"\n",
        -1);
    g_autofree char *keys =
        testing_write("keys", "A1\n\n\n\n\n3\n0.3\nnone\nnone\nnone\ndone\n", -1);
    g_autofree char *results = testing_path("results");
    g_autoptr(Outcome) lot = command_expect(
        1,
        "lot run " QUICK_BENCH
        " --panel ws-2in66b --suite timing --lot L --size 1 --results %s --instrument 'sh %s' <%s",
        results, spotread, keys);
    assert_contains(lot->messages, "Not taken: '3' may be a count");
    assert_contains(lot->output, "FAIL (simulated)  A1");
    g_autoptr(Outcome) report =
        command_expect(1, "lot report %s --lot L --size 1 --no-report --out OUT", results);
    assert_contains(report->output, "optical.white_l");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(good_glass_passes_and_its_ghost_is_told),
        cmocka_unit_test(a_dead_row_fails_in_the_run_and_in_its_photograph),
        cmocka_unit_test(blank_glass_fails_and_a_bad_camera_does_not_fail_the_panel),
        cmocka_unit_test(show_leaves_the_picture_and_the_panel_asleep),
        cmocka_unit_test(a_lot_takes_colours_from_spotread_and_defects_from_the_keyboard),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
