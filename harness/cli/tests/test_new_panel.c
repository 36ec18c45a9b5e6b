/* Adds panels by a profile alone, among them every example of the manual. */
#include <string.h>

#include "harness/analysis/tests/master.h"
#include "harness/base/picture_png.h"
#include "harness/capture/sr_writer.h"
#include "harness/cli/tests/command.h"

enum { WIDTH = 128, HEIGHT = 296, PLANE_BYTES = WIDTH / 8 * HEIGHT };

/* The example whose text holds `part`, with one replacement unless `from` is NULL. */
static char *edited_example(const char *part, const char *from, const char *to)
{
    g_autofree char *page = testing_read(EPDHIL_SOURCE_DIR "/docs/panels.md");
    const char *inside = strstr(page, part);
    assert_non_null(inside);
    const char *start = g_strrstr_len(page, inside - page, "[panel]\n");
    g_autoptr(GString) text = g_string_new_len(start, strstr(start, "```") - start);
    assert_true(!from || g_string_replace(text, from, to, 1) == 1);
    return testing_write("example.ini", text->str, -1);
}

static char *profile_from_the_manual(void)
{
    return edited_example("id = my-2in9", NULL, NULL);
}

/* A white picture whose last pixel is black, into a window of the whole glass. */
static char *capture(int64_t cs_setup, int bytes)
{
    g_autoptr(Master) master = master_new();
    master->pace.cs_setup = cs_setup;
    master_frame(master, 0x12);
    master_frame(master, 0x21, DATA, DATA | 0x80);
    master_frame(master, 0x44, DATA, DATA | 0x0F);
    master_frame(master, 0x45, DATA, DATA, DATA | 0x27, DATA | 0x01);
    master_frame(master, 0x24);
    for (int left = bytes; left > 0; left--) {
        master_frame(master, DATA | (left > 1 ? 0xFF : 0xFE));
    }
    master_frame(master, 0x22, DATA | 0xF7);
    master_frame(master, 0x20);
    Probe probe = {.rate_hz = 100000000, .missing_lines = LINE_BIT(LINE_BUSY)};
    Sampling sampling = probe_sampling(&probe, master);
    char *path = testing_path("capture.sr");
    g_autoptr(SrWriter) writer = sr_writer_new(path, &sampling, false, NULL);
    assert_true(
        sr_writer_finish(writer, probe_play(&probe, master, 64, sr_writer_sink(writer)), NULL));
    return path;
}

static Outcome *check(int status, int64_t cs_setup, int bytes)
{
    g_autofree char *profile = profile_from_the_manual();
    g_autofree char *path = capture(cs_setup, bytes);
    return command_expect(status, "check %s --panel %s --no-report --out OUT", path, profile);
}

static void its_capture_passes_and_shows_a_picture_of_its_size(void **state G_GNUC_UNUSED)
{
    g_autoptr(Outcome) run = check(0, 250 * NS, PLANE_BYTES);
    assert_string_equal(run->result->panel, "my-2in9");
    assert_verdict(run, "write.cs_setup", "pass");
    assert_verdict(run, "protocol.plane_size", "pass");
    assert_verdict(run, "protocol.glass_covered", "pass");

    const Shown *shown = &g_array_index(run->result->pictures, Shown, 0);
    g_autoptr(Picture) picture = picture_from_png(shown->png);
    assert_int_equal(picture->width, WIDTH);
    assert_int_equal(picture->height, HEIGHT);
    assert_int_equal(shown->pixels[COLOUR_WHITE], WIDTH * HEIGHT - 1);
    assert_int_equal(picture->pixels[WIDTH * HEIGHT - 1], COLOUR_BLACK);
}

static void its_own_limit_and_the_rules_can_fail(void **state G_GNUC_UNUSED)
{
    g_autoptr(Outcome) run = check(1, 30 * NS, PLANE_BYTES - HEIGHT);
    g_autofree char *failed = outcome_ids(run, VERDICT_FAIL);
    assert_string_equal(failed, "write.cs_setup protocol.plane_size");
    assert_contains(outcome_check(run, "write.cs_setup")->figure.source, "My panel's");
}

static int run_examples_of(const char *path)
{
    g_autofree char *page = testing_read(path);
    int count = 0;
    for (const char *start = page; (start = strstr(start, "\n[panel]\n")); start++, count++) {
        g_autofree char *text = g_strndup(start, strstr(start, "```") - start);
        g_autofree char *profile = testing_write("example.ini", text, -1);
        g_autofree char *recording = capture(250 * NS, PLANE_BYTES);
        g_autoptr(Outcome) run =
            strstr(text, "controller = unknown")
                ? command_expect(0, "check %s --panel %s --no-report --out OUT", recording, profile)
                : command_expect(0, "run " QUICK_BENCH " --panel %s --out OUT", profile);
        assert_verdict(run, "write.clock", "pass");
    }
    return count;
}

static void every_example_profile_of_the_manual_passes(void **state G_GNUC_UNUSED)
{
    int count = run_examples_of(EPDHIL_SOURCE_DIR "/README.md");
    g_autoptr(GDir) docs = g_dir_open(EPDHIL_SOURCE_DIR "/docs", 0, NULL);
    for (const char *name; (name = g_dir_read_name(docs));) {
        g_autofree char *path = g_build_filename(EPDHIL_SOURCE_DIR "/docs", name, NULL);
        count += g_str_has_suffix(name, ".md") ? run_examples_of(path) : 0;
    }
    assert_true(count >= 2);
}

static void its_set_up_is_sent_and_its_own_current_can_fail(void **state G_GNUC_UNUSED)
{
    g_autofree char *profile = edited_example("id = my-2in9", "width = 128", "width = 123");
    g_autoptr(Outcome) run = command_expect(
        1, "run " QUICK_BENCH " --panel %s --set bench.fault=leaky --out OUT", profile);
    g_autofree char *failed = outcome_ids(run, VERDICT_FAIL);
    assert_string_equal(failed, "power.deep_sleep");
    assert_verdict(run, "picture.match", "pass");
    assert_verdict(run, "refresh.partial", "info");
    assert_contains(outcome_check(run, "read.clock")->figure.source, "SSD1680 datasheet");
    assert_contains(outcome_check(run, "panel.identity")->note, "an SSD1683 has the same ID");
    g_autoptr(Outcome) commands =
        command_expect(0, "decode %s/capture.sr --panel %s", run->folder, profile);
    assert_contains(commands->output, "3C Border waveform: 01");
    g_autoptr(Outcome) words = command_expect(0, "decode %s/capture.sr", run->folder);
    assert_contains(words->messages,
                    "SSD1680: the largest plane has 128 x 296 pixels, as on ws-2in9-v2");
    assert_null(strstr(words->output, "SSD"));
}

static void
the_rigs_defaults_give_way_to_a_slow_panel_but_its_settings_do_not(void **state G_GNUC_UNUSED)
{
    g_autofree char *profile = edited_example(
        "id = my-2in9", "min = 80 ns", "min = 400 ns\nsection = 1\n[write.clock]\nmax = 4 MHz");
    g_autoptr(Outcome) suited =
        command_expect(0, "run " QUICK_BENCH " --suite timing --panel %s --out OUT", profile);
    assert_near(outcome_check(suited, "write.clock")->worst, 2e6, 0.1e6);
    g_autoptr(Outcome) stated = command_expect(
        1, "run " QUICK_BENCH " --suite timing --panel %s --set spi.cs_setup=250ns --out OUT",
        profile);
    assert_verdict(stated, "write.cs_setup", "fail");
}

static void a_described_panel_is_parked_after_the_target_restarts(void **state G_GNUC_UNUSED)
{
    g_autofree char *bench_state = testing_path("state");
    g_autoptr(Outcome) run = command_expect(
        2,
        "run " QUICK_BENCH
        " --panel ws-2in13-v4 --set bench.fault=target-reset --set bench.fault_at=1s "
        "--set bench.state_file=%s --out OUT",
        bench_state);
    assert_contains(run->messages, "restarted");
    assert_left_asleep(bench_state);
}

static void a_glass_that_cannot_be_driven_is_refused_with_the_reason(void **state G_GNUC_UNUSED)
{
    const char *const cases[][3] = {
        {"first_source = 8", "first_source = 4", "first_source must be on a byte"},
        {"colours = 2", "colours = 4", "cannot drive 4 colours"},
        {"height = 296", "height = 32", "at least 64 x 64"}};
    for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
        g_autofree char *profile = edited_example("id = my-2in9", cases[i][0], cases[i][1]);
        g_autoptr(Outcome) run =
            command_expect(2, "run " QUICK_BENCH " --panel %s --out OUT", profile);
        assert_contains(run->messages, cases[i][2]);
    }
}

static void an_unknown_controller_has_its_bus_timing_judged_and_no_more(void **state G_GNUC_UNUSED)
{
    g_autofree char *profile = edited_example(
        "id = my-7in3", "[write.clock]", "[refresh.full]\nmax = 1 s\nsection = 1\n[write.clock]");
    g_autofree char *path = capture(30 * NS, PLANE_BYTES - HEIGHT);
    g_autoptr(Outcome) run = command_expect(1, "check %s --panel %s --out OUT", path, profile);
    g_autofree char *failed = outcome_ids(run, VERDICT_FAIL);
    assert_string_equal(failed, "write.cs_setup");
    assert_verdict(run, "write.data_hold", "info");
    assert_verdict(run, "refresh.full", "skipped");
    assert_contains(run->output, "only bus timing is judged");

    g_autofree char *sound = capture(250 * NS, PLANE_BYTES);
    g_autoptr(Outcome) swapped = command_expect(
        3, "check %s --panel %s --map scl=SDA,sda=SCL --no-report --out OUT", sound, profile);
    assert_verdict(swapped, "write.clock", "inconclusive");
    g_autoptr(Outcome) driven = command_expect(
        2, "run " QUICK_BENCH " --panel %s --set bench.panel=ws-2in66b --out OUT", profile);
    assert_contains(driven->messages, "no command is known to be safe");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(its_capture_passes_and_shows_a_picture_of_its_size),
        cmocka_unit_test(its_own_limit_and_the_rules_can_fail),
        cmocka_unit_test(every_example_profile_of_the_manual_passes),
        cmocka_unit_test(its_set_up_is_sent_and_its_own_current_can_fail),
        cmocka_unit_test(the_rigs_defaults_give_way_to_a_slow_panel_but_its_settings_do_not),
        cmocka_unit_test(a_described_panel_is_parked_after_the_target_restarts),
        cmocka_unit_test(a_glass_that_cannot_be_driven_is_refused_with_the_reason),
        cmocka_unit_test(an_unknown_controller_has_its_bus_timing_judged_and_no_more),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
