/* What users stored with the first release keeps opening whole. */
#include "harness/cli/tests/command.h"
#include "harness/rig/rig_file.h"
#include "harness/store/store.h"

#define KEPT EPDHIL_SOURCE_DIR "/harness/cli/tests/format-1"

static void the_run_folder_reads_whole(void **state G_GNUC_UNUSED)
{
    g_autoptr(GError) error = NULL;
    g_autoptr(Result) result = result_load(KEPT "/run", &error);
    assert_no_error(error);
    assert_true(result->simulated);
    assert_string_equal(result->serial, "K1");
    assert_string_equal(result_fact(result, "revision"), "v2");
    assert_int_equal(result->sampling.samplerate_hz, 16000000);
    const Check *sleep = result_check(result, "power.deep_sleep");
    assert_int_equal(sleep->verdict, VERDICT_FAIL);
    assert_near(sleep->worst, 7e-6, 0.1e-6);
    assert_near(sleep->figure.max, 5e-6, 1e-12);
    const Check *setup = result_check(result, "write.cs_setup");
    assert_near(setup->mean, 250e-9, 5e-9);
    assert_true(setup->histogram->len > 0 && setup->excerpt.points->len > 0);
    assert_true(result_check(result, "refresh.full")->findings->len > 0);
    assert_int_equal(result->pictures->len, 3);
    assert_non_null(g_array_index(result->pictures, Shown, 2).png);
    assert_true(result->readings->len > 16 && result->spans->len > 0 && result->steps->len > 0);
    assert_true(result->wire.steps->len > 0);
}

static void every_command_takes_the_run_folder(void **state G_GNUC_UNUSED)
{
    g_autoptr(Outcome) drawn = command_expect(1, "report '" KEPT "/run' --out OUT");
    assert_contains(drawn->output, "Failed: power.deep_sleep.");
    g_autoptr(Outcome) judged = command_expect(0, "report '" KEPT "/run' --limits '" KEPT
                                                  "/limits.ini' --no-report --out OUT");
    assert_verdict(judged, "power.deep_sleep", "pass");
    g_autoptr(Outcome) lot =
        command_expect(1, "lot report '" KEPT "' --lot L1 --size 360 --no-report --out OUT");
    assert_contains(lot->output, "failed (K1)");

    /* history writes its index into the folder that it is given. */
    g_autofree char *copy = testing_path("results");
    static const char kept[] = KEPT;
    const char *argv[] = {"cp", "-r", kept, copy, NULL};
    assert_true(g_spawn_sync(NULL, (char **)argv, NULL, G_SPAWN_SEARCH_PATH, NULL, NULL, NULL, NULL,
                             NULL, NULL));
    g_autoptr(Outcome) history = command_expect(0, "history %s --revision v2", copy);
    assert_contains(history->output, "1 run.");
}

static void the_capture_and_the_profile_give_the_stored_times(void **state G_GNUC_UNUSED)
{
    g_autoptr(Result) stored = result_load(KEPT "/run", NULL);
    g_autoptr(Outcome) checked = command_expect(0, "check '" KEPT "/run/capture.sr' --panel '" KEPT
                                                   "/profile.ini' --no-report --out OUT");
    const char *const ids[] = {"write.cs_setup", "read.clock", "refresh.full"};
    for (size_t i = 0; i < G_N_ELEMENTS(ids); i++) {
        const Check *was = result_check(stored, ids[i]);
        const Check *is = outcome_check(checked, ids[i]);
        assert_int_equal(is->verdict, was->verdict);
        assert_int_equal(is->count, was->count);
        assert_near(is->worst / was->worst, 1, 1e-9);
    }
}

static void the_baseline_still_finds_the_leak(void **state G_GNUC_UNUSED)
{
    g_autoptr(Outcome) strict =
        command_expect(1, "compare '" KEPT "/baseline.json' '" KEPT "/run' --out OUT");
    assert_contains(strict->output, "Got worse: power.deep_sleep.");
    assert_contains(strict->output, "it rose from");
    assert_contains(strict->output, "Commands: the same");
    assert_contains(strict->output, "Pictures: no pixel differs");
    g_autoptr(Outcome) lenient =
        command_expect(1, "compare '" KEPT "/baseline.json' '" KEPT "/run' --tolerances '" KEPT
                          "/tolerances.ini' --no-report --out OUT");
    assert_contains(lenient->output, "was pass, now fail\n");
}

static void the_rig_file_means_what_it_meant(void **state G_GNUC_UNUSED)
{
    g_autoptr(GError) error = NULL;
    g_autoptr(RigFile) file = rig_file_load(KEPT "/rig.ini", NULL, &error);
    assert_no_error(error);
    const double numbers[][2] = {
        {file->supply_v, 3.1},
        {file->reset_max_s, 5e-3},
        {file->lock_timeout_s, 60},
        {file->flash.timeout_s, 30},
        {file->spi.wires, 3},
        {file->spi.write.clock_hz, 2e6},
        {file->spi.write.cs_setup_ns, 510},
        {file->spi.read.cs_hold_ns, 620},
        {file->spi.data_delay_ns, 40},
        {(double)file->analyser.samplerate_hz, 24e6},
        {file->skew_s, 5e-9},
        {file->meter.gain_error, 1e-3},
        {file->meter.offset_a, 30e-9},
        {file->meter.readings, 12},
        {file->supply.current_limit_a, 0.1},
        {file->chamber.tolerance_c, 2},
        {file->chamber.dwell_s, 300},
    };
    for (size_t i = 0; i < G_N_ELEMENTS(numbers); i++) {
        assert_near(numbers[i][0] / numbers[i][1], 1, 1e-9);
    }
    assert_true(file->simulated && file->keep_update_interval && file->level_shifted);
    assert_string_equal(file->flash.command, "true # flashes nothing");
    assert_string_equal(file->analyser.channels[LINE_MARK], "D6");
    assert_string_equal(file->supply.channel, "2");
}

static void the_first_stub_still_runs_a_suite(void **state G_GNUC_UNUSED)
{
    g_autoptr(Outcome) run =
        command_expect(0, "run " QUICK_BENCH " --panel ws-2in66b --suite power --out OUT "
                          "--set bench.target=uno --set 'bench.firmware=" KEPT "/stub-uno.hex'");
    assert_verdict(run, "picture.match", "pass");
    assert_verdict(run, "power.deep_sleep", "pass");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_run_folder_reads_whole),
        cmocka_unit_test(every_command_takes_the_run_folder),
        cmocka_unit_test(the_capture_and_the_profile_give_the_stored_times),
        cmocka_unit_test(the_baseline_still_finds_the_leak),
        cmocka_unit_test(the_rig_file_means_what_it_meant),
        cmocka_unit_test(the_first_stub_still_runs_a_suite),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
