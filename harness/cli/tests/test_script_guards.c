/* Whatever a script does, the panel is neither harmed nor blamed, and nothing passes unshown. */
#include <fcntl.h>
#include <signal.h>
#include <sys/stat.h>
#include <unistd.h>

#include "harness/cli/tests/scripted.h"

static void what_can_be_found_early_is_found_before_the_rig(void **state G_GNUC_UNUSED)
{
    g_autofree char *broken = scripted_write("rig.show('white')\nif then");
    g_autoptr(Outcome) syntax =
        command_expect(2, "run --rig absent.ini --panel ws-2in66b --suite %s", broken);
    assert_contains(syntax->messages, "my.lua, line 2: unexpected symbol");

    g_autofree char *script = scripted_write("rig.show('linked.png')");
    g_autofree char *folder = g_path_get_dirname(script);
    g_autofree char *link = g_build_filename(folder, "linked.png", NULL);
    assert_int_equal(symlink(EXAMPLES "lines.png", link), 0);
    g_autoptr(Outcome) linked =
        command_expect(2, "run --rig absent.ini --panel ws-2in66b --suite %s", script);
    assert_contains(linked->messages, "leads out of the script's folder");

    assert_int_equal(unlink(link), 0);
    assert_true(g_file_set_contents(link, "text", -1, NULL));
    g_autoptr(Outcome) damaged =
        command_expect(2, "run --rig absent.ini --panel ws-2in66b --suite %s", script);
    assert_contains(damaged->messages, "linked.png: not a whole PNG file");
}

static void a_refusal_names_its_line_and_parks_the_panel(void **state G_GNUC_UNUSED)
{
    static const struct {
        const char *text, *message;
    } cases[] = {
        {"pcall(rig.command, 0x30)", "30 (Program waveform OTP) was not sent: it programs"},
        {"rig.command(0x2C, 0x78)", "sets a drive voltage"},
        {"rig.command(0x20)", "which is for rig.show"},
        {"rig.command(0x10, 1)", "switches its power"},
        {"rig.command(0x3C)", "at least 1 parameter"},
        {"rig.command(0x38, ('0123456789'):byte(1, 10))", "the target's guard refused"},
        {"rig.bus{ read_clock = '5 MHz' }", "breaks read.clock"},
        {"rig.show('red')", "ws-2in13-v4 cannot show red"},
        {"rig.show('grey.png')", "the pixel at 0, 0 of grey.png is not white"},
        {"rig.show('small.png')", "small.png has 16 x 8 pixels, and the glass 122 x 250"},
        {"rig.show('../small.png')", "must lie beside the script"},
        {"rig.show('small' .. '.png', { x = 0 })", "write \"small.png\" in full"},
        {"rig.show('black', { x = 64, width = 64 })", "leaves the glass"},
        {"rig.show('black', { x = 4, width = 8, partial = true })", "multiples of 8, not 4 and 8"},
        {"rig.show('black', { partial = true })", "needs a full one before it"},
        {"rig.show('black', { partal = true })", "no field 'partal'"},
        {"rig.check{ id = 'power.mine', value = 1 }", "epdhil's own: write mine.mine"},
        {"rig.check{ id = 'mine.a]\\n[b', value = 1 }", "cannot be a check's id"},
        {"rig.check{ id = 'mine.a', value = 0 / 0, max = 1 }", "not NaN"},
        {"rig.check{ id = 'mine.a', value = 1, max = math.huge }", "not inf"},
        {"rig.check{ id = 'mine.a', value = '1 V', max = '2 s' }", "'2 s' is not a quantity in V"},
        {"rig.check{ id = 'mine.a', value = '1 uA', max = 2 }", "no panel draws 2 A"},
        {"for n = 1, 2 do rig.check{ id = 'mine.a', value = 1, max = n } end",
         "has other limits at my.lua, line 2"},
        {"rig.check{ id = 'mine.a', value = 1 } rig.check{ id = 'mine.a', value = '1 s' }",
         "already a plain number"},
        {"local _ = rig.show('white').time * '1 s'", "s * s gives no unit"},
        {"rig.sleep(1)", "rig.wait lets time pass"},
        {"rig.wait('2 h')", "1 h in all"},
        {"while true do rig.power_off() end", "'power_off' 1000 times"},
        {"rig.confirm('Good?')", "nobody answered \"Good?\": the input has ended"},
    };
    g_autoptr(Picture) small = picture_new(16, 8, COLOUR_BLACK);
    g_autoptr(Picture) grey = picture_new(122, 250, COLOUR_UNKNOWN);
    for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
        g_autofree char *text =
            g_strconcat("rig.check{ id = 'mine.before', value = true }\n", cases[i].text, NULL);
        g_autofree char *script = scripted_write(text);
        scripted_write_picture(script, "small.png", small);
        scripted_write_picture(script, "grey.png", grey);
        g_autofree char *bench_state = testing_path("state");
        g_autoptr(Outcome) run =
            command_expect(2, SCRIPTED_RUN "%s --set bench.state_file=%s", script, bench_state);
        assert_contains(run->messages, "my.lua, line 2: ");
        assert_contains(run->messages, cases[i].message);
        assert_verdict(run, "mine.before", "inconclusive");
        assert_left_asleep(bench_state);
    }
}

static void a_signal_ends_a_loop_or_a_question_with_the_panel_parked(void **state G_GNUC_UNUSED)
{
    static const char *const texts[] = {
        "print('Ready') while true do pcall(string.rep, '', 1 << 60) end",
        "while true do pcall(rig.ask, 'Ready') end"};
    g_autofree char *silent = testing_path("silent");
    assert_int_equal(mkfifo(silent, 0600), 0);
    int held = open(silent, O_RDWR | O_CLOEXEC);
    for (size_t i = 0; i < G_N_ELEMENTS(texts); i++) {
        g_autofree char *script = scripted_write(texts[i]);
        g_autofree char *bench_state = testing_path("state");
        g_autoptr(Outcome) run =
            command_start(SCRIPTED_RUN "%s --panel gdew027w3 --set bench.state_file=%s <%s", script,
                          bench_state, silent);
        command_await_message(run, "Ready");
        kill(run->pid, SIGINT);
        command_finish(run);
        assert_int_equal(run->status, 2);
        assert_contains(run->messages, "interrupted by SIGINT");
        assert_left_asleep(bench_state);
    }
    close(held);
}

static void no_value_from_spoiled_evidence_passes(void **state G_GNUC_UNUSED)
{
    g_autofree char *script =
        scripted_write("local time = rig.show('white').time\n"
                       "rig.check{ id = 'mine.time', value = time, max = 99 }\n"
                       "rig.check{ id = 'mine.derived', value = 1 - time * 0, max = 99 }\n"
                       "rig.sleep()\n"
                       "rig.check{ id = 'mine.current', value = rig.current(), max = '1 mA' }\n");
    static const char *const rig_faults[] = {"analyser-gap", "meter-silent", "meter-bypassed",
                                             "meter-bypassed --set bench.meter=ppk2"};
    for (size_t i = 0; i < G_N_ELEMENTS(rig_faults); i++) {
        g_autoptr(Outcome) run =
            command_expect(2, SCRIPTED_RUN "%s --set bench.fault=%s", script, rig_faults[i]);
        g_autofree char *passed = outcome_ids(run, VERDICT_PASS);
        assert_string_equal(passed, "");
    }

    g_autoptr(Outcome) cut =
        command_expect(1, SCRIPTED_RUN "%s --set bench.fault=brown-out", script);
    assert_verdict(cut, "mine.derived", "inconclusive");
    assert_contains(outcome_check(cut, "mine.time")->note, "too soon to have been carried out");
}

static void a_current_from_no_meter_or_an_unproven_one_does_not_pass(void **state G_GNUC_UNUSED)
{
    g_autofree char *script =
        scripted_write("rig.check{ id = 'mine.charge', value = rig.show('white', { metered = true "
                       "}).charge, max = 99 }");
    g_autoptr(Outcome) run =
        command_expect(3, SCRIPTED_RUN "%s --set bench.meter=bypassed", script);
    assert_string_equal(outcome_check(run, "mine.charge")->note, "no meter read this current");

    g_autofree char *resting = scripted_write(
        "rig.sleep() rig.check{ id = 'mine.sleep', value = rig.current(), max = '1 mA' }");
    g_autoptr(Outcome) unproven =
        command_expect(1, SCRIPTED_RUN "%s --set bench.fault=no-refresh", resting);
    assert_verdict(unproven, "mine.sleep", "inconclusive");
}

static void a_window_that_dies_early_does_not_pass_as_a_quick_one(void **state G_GNUC_UNUSED)
{
    g_autoptr(Outcome) run = command_expect(
        3, SCRIPTED_RUN EXAMPLES
        "windows.lua --panel gdew027w3 --set bench.fault=brown-out --set bench.fault_at=2s");
    assert_contains(outcome_check(run, "mine.window_time")->note,
                    "too soon to have been carried out");
    assert_verdict(run, "picture.match", "inconclusive");
}

static void timing_past_a_limit_spares_the_commands_and_the_panel(void **state G_GNUC_UNUSED)
{
    g_autofree char *script =
        scripted_write("rig.bus{ clock = '1 MHz' } rig.show('white')\n"
                       "rig.bus{ cs_setup = '10 ns' } rig.show('checker')\n"
                       "rig.check{ id = 'mine.looks_right', value = false }\n");
    g_autofree char *bench_state = testing_path("state");
    g_autoptr(Outcome) run =
        command_expect(1, SCRIPTED_RUN "%s --set bench.state_file=%s", script, bench_state);
    g_autofree char *failed = outcome_ids(run, VERDICT_FAIL);
    assert_string_equal(failed, "write.cs_setup");
    assert_true(outcome_check(run, "write.clock")->mean < 2e6);
    assert_contains(outcome_check(run, "mine.looks_right")->note, "broken a timing limit");
    assert_true(bench_state_has(bench_state, "refreshes = 2"));
    assert_left_asleep(bench_state);
}

static void own_settings_excuse_the_panel_only_while_they_hold(void **state G_GNUC_UNUSED)
{
    g_autofree char *limits = testing_write("house.ini", "[refresh.full]\nmax = 0.5 s\n", -1);
    g_autofree char *during =
        scripted_write("rig.command(0x3C, 0x80) rig.command(0x47, 0xF7)\n"
                       "rig.check{ id = 'mine.time', value = rig.show('checker').time, max = 2 }");
    g_autoptr(Outcome) excused = command_expect(3, SCRIPTED_RUN "%s --limits %s", during, limits);
    assert_contains(outcome_check(excused, "refresh.full")->note,
                    "changed the controller's settings");
    assert_verdict(excused, "picture.match", "pass");
    assert_verdict(excused, "mine.time", "pass");

    g_autofree char *after =
        scripted_write("rig.command(0x3C, 0x80) rig.sleep() rig.show('white')\n"
                       "rig.command(0x21, 0x08, 0x80) rig.show('white')");
    g_autoptr(Outcome) blamed = command_expect(1, SCRIPTED_RUN "%s --limits %s", after, limits);
    g_autofree char *failed = outcome_ids(blamed, VERDICT_FAIL);
    assert_string_equal(failed, "refresh.full picture.match");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(what_can_be_found_early_is_found_before_the_rig),
        cmocka_unit_test(a_refusal_names_its_line_and_parks_the_panel),
        cmocka_unit_test(a_signal_ends_a_loop_or_a_question_with_the_panel_parked),
        cmocka_unit_test(no_value_from_spoiled_evidence_passes),
        cmocka_unit_test(a_current_from_no_meter_or_an_unproven_one_does_not_pass),
        cmocka_unit_test(a_window_that_dies_early_does_not_pass_as_a_quick_one),
        cmocka_unit_test(timing_past_a_limit_spares_the_commands_and_the_panel),
        cmocka_unit_test(own_settings_excuse_the_panel_only_while_they_hold),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
