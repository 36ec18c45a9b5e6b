/* compare, baseline and --baseline, on captures of a small update. */
#include <string.h>

#include "harness/analysis/tests/master.h"
#include "harness/capture/sr_writer.h"
#include "harness/cli/tests/command.h"
#include "harness/store/store.h"

typedef struct {
    char *usual, *hurried, *slowly_sampled; /* captures */
    Outcome *first;                         /* the check of the usual one */
    char *baseline;
} Files;

static char *capture(const char *name, uint64_t rate_hz, int64_t cs_setup, int pixels)
{
    g_autoptr(Master) master = master_new();
    master->pace.cs_setup = cs_setup;
    master_frame(master, 0x12);
    master_frame(master, 0x46, DATA | 0x77);
    master_frame(master, 0x44, DATA | 0x01, DATA | 0x01);
    master_frame(master, 0x45, DATA, DATA, DATA, DATA);
    master_frame(master, 0x24, DATA | pixels);
    master_frame(master, 0x20);
    Probe probe = {.rate_hz = rate_hz, .missing_lines = LINE_BIT(LINE_BUSY)};
    Sampling sampling = probe_sampling(&probe, master);
    char *path = testing_path(name);
    g_autoptr(SrWriter) writer = sr_writer_new(path, &sampling, false, NULL);
    assert_true(
        sr_writer_finish(writer, probe_play(&probe, master, 64, sr_writer_sink(writer)), NULL));
    return path;
}

static int make_files(void **state)
{
    Files *files = g_new(Files, 1);
    files->usual = capture("usual.sr", 100000000, 250 * NS, 0xFF);
    files->hurried = capture("hurried.sr", 100000000, 200 * NS, 0xF8);
    files->slowly_sampled = capture("slow.sr", 50000000, 250 * NS, 0xFF);
    files->first =
        command_expect(0, "check %s --panel ws-2in66b --no-report --out OUT", files->usual);
    files->baseline = testing_path("baseline.json");
    outcome_free(command_expect(0, "baseline %s --out %s", files->first->folder, files->baseline));
    *state = files;
    return 0;
}

static int free_files(void **state)
{
    Files *files = *state;
    g_free(files->usual);
    g_free(files->hurried);
    g_free(files->slowly_sampled);
    outcome_free(files->first);
    g_free(files->baseline);
    g_free(files);
    return 0;
}

static char *read_output(const Outcome *outcome, const char *name)
{
    g_autofree char *path = g_build_filename(outcome->folder, name, NULL);
    return testing_read(path);
}

static void a_regression_inside_the_limits_exits_1(void **state)
{
    const Files *files = *state;
    g_autoptr(Outcome) run =
        command_expect(1, "check %s --panel ws-2in66b --no-report --out OUT --baseline %s",
                       files->hurried, files->baseline);
    assert_int_equal(result_verdict(run->result, NULL), VERDICT_PASS);
    assert_contains(run->output, "Got worse: write.cs_setup.");
    assert_contains(run->output, "Step 5, changed: 24 Write black/white RAM");
    assert_contains(run->output, "Picture 1: 3 pixels differ");

    g_autoptr(Outcome) apart =
        command_expect(1, "compare %s %s --out OUT", files->first->folder, run->folder);
    static const char *const names[] = {"compare.json", "compare.xml", "compare.md"};
    for (size_t i = 0; i < G_N_ELEMENTS(names); i++) {
        g_autofree char *from_file = read_output(run, names[i]);
        g_autofree char *from_folder = read_output(apart, names[i]);
        assert_contains(from_file, "regressed");
        assert_string_equal(from_file, from_folder);
    }
    g_autofree char *html = read_output(apart, "compare.html");
    assert_contains(html, "<svg");

    g_autofree char *tolerances =
        testing_write("wide.ini", "[tolerances]\nwrite.cs_setup = 25 %\n", -1);
    outcome_free(command_expect(0, "compare %s %s --tolerances %s --no-report --out OUT",
                                files->baseline, run->folder, tolerances));
    outcome_free(command_expect(
        0, "check %s --panel ws-2in66b --no-report --out OUT --baseline %s --tolerances %s",
        files->hurried, files->baseline, tolerances));
}

static void runs_that_are_not_comparable_exit_3(void **state)
{
    const Files *files = *state;
    g_autoptr(Outcome) run =
        command_expect(3, "check %s --panel ws-2in66b --no-report --out OUT --baseline %s",
                       files->slowly_sampled, files->baseline);
    g_autoptr(Outcome) apart =
        command_expect(3, "compare %s %s --no-report --out OUT", files->baseline, run->folder);
    assert_contains(apart->messages, "not comparable: the sample rate");
}

static void a_run_that_ended_in_an_error_exits_2(void **state)
{
    const Files *files = *state;
    g_autoptr(Result) result = result_load(files->first->folder, NULL);
    result_set_error(result, "the target is gone");
    g_autofree char *path = testing_path("broken");
    g_autoptr(RunFolder) folder = run_folder_begin(path, result->panel, NULL, NULL);
    assert_true(result_save(result, folder, NULL) && run_folder_commit(folder, NULL));
    g_autoptr(Outcome) compared =
        command_expect(2, "compare %s %s --no-report --out OUT", files->baseline, path);
    assert_contains(compared->messages, "the target is gone");
    g_autoptr(Outcome) refused = command_expect(2, "baseline %s", path);
    assert_contains(refused->messages, "is no baseline");
}

static void a_bad_baseline_stops_before_measuring(void **state)
{
    const Files *files = *state;
    g_autofree char *damaged = testing_write("damaged.json", "{\"format\": 1,\n<<<<<<< ours", -1);
    g_autoptr(Outcome) run = command_expect(2, "check %s --panel ws-2in66b --out OUT --baseline %s",
                                            files->usual, damaged);
    assert_contains(run->messages, "damaged at line 2");
    assert_false(g_file_test(run->folder, G_FILE_TEST_EXISTS));
}

static void a_baseline_is_stable_and_replaces_only_a_baseline(void **state)
{
    const Files *files = *state;
    g_autofree char *saved = testing_read(files->baseline);
    assert_null(strstr(saved, "usual.sr"));
    assert_true(strlen(saved) < 24000);
    g_autoptr(Outcome) again = command_expect(0, "baseline %s", files->baseline);
    assert_string_equal(again->output, saved);
    outcome_free(command_expect(0, "baseline %s --out %s", files->first->folder, files->baseline));
    g_autoptr(Outcome) refused = command_expect(2, "baseline %s --out %s/result.json",
                                                files->baseline, files->first->folder);
    assert_contains(refused->messages, "is not a baseline file");
}

static void the_run_is_kept_without_gnuplot(void **state)
{
    const Files *files = *state;
    g_autoptr(Outcome) run =
        command_expect(2, "PATH=/nonexistent check %s --panel ws-2in66b --out OUT --baseline %s",
                       files->usual, files->baseline);
    assert_non_null(run->result);
    g_autofree char *json = read_output(run, "compare.json");
    assert_contains(json, "\"verdict\": \"pass\"");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_regression_inside_the_limits_exits_1),
        cmocka_unit_test(runs_that_are_not_comparable_exit_3),
        cmocka_unit_test(a_run_that_ended_in_an_error_exits_2),
        cmocka_unit_test(a_bad_baseline_stops_before_measuring),
        cmocka_unit_test(a_baseline_is_stable_and_replaces_only_a_baseline),
        cmocka_unit_test(the_run_is_kept_without_gnuplot),
    };
    return cmocka_run_group_tests(tests, make_files, free_files);
}
