#include "harness/controllers/controller.h"

#include "harness/protocol/tests/script.h"

static const ScriptCase cases[] = {
    {"a broken word", "ws-2in66b", "12; bits 7", "whole_words", "", "whole_words", VERDICT_FAIL},
    {"D/C moves", "ws-2in66b", "slip 7F", "dc_stable", "", "dc_stable", VERDICT_FAIL},
    {"several reset pulses", "ws-2in66b", "reset 10us; busy on; reset 2ms; busy off; 11 03", "", "",
     "reset_pulse", VERDICT_PASS},
    {"BUSY held by deep sleep", "ws-2in66b",
     SSD1680_SETUP "10 01; busy on; wait 100s; reset 2ms; busy off; 7F", "", "", "wake_by_reset",
     VERDICT_PASS},
    {"a short reset", "gdew027w3", "reset 1ms; 00 1F", "reset_pulse", "", "reset_pulse",
     VERDICT_FAIL},
    {"a reset on the limit", "gdew027w3", "reset 1.5ms; 00 1F", "", "", "reset_pulse",
     VERDICT_INCONCLUSIVE},
    {"a reset with no figure", "e0266a146", "reset 1ms; 4D 78", "", "", "reset_pulse",
     VERDICT_INFO},
    {"a reset from before the capture", "gdew027w3", "start low; rst 1; 12",
     "busy_answers powered_refresh", "", "reset_pulse", VERDICT_SKIPPED},
    {"words in reset", "ws-2in66b", "rst 0; 11 03; wait 2ms; rst 1", "", "wake_by_reset",
     "reset_pulse", VERDICT_SKIPPED},
    {"a wrong check code", "ws-2in13b", "reset 2ms; 07 5A; 00 8F", "parameters", "",
     "wake_by_reset", VERDICT_SKIPPED},
    {"a sleep mode that does not exist", "ws-2in66b", "10 02", "parameters", "", "wake_by_reset",
     VERDICT_SKIPPED},
    {"a command that the capture cuts", "ws-2in66b", "45 00 00; cut", "", "", "parameters",
     VERDICT_SKIPPED},
    {"a plane that the capture cuts", "ws-2in66b", SSD1680_SETUP "24 FF*100; cut", "", "",
     "plane_size", VERDICT_SKIPPED},
    {"a window past the RAM", "ws-2in66b", SSD1680_SETUP "44 00 16; 24 FF*6808", "window", "",
     "plane_size", VERDICT_PASS},
    {"a window mended before its use", "ws-2in66b",
     SSD1680_SETUP "45 27 01 00 00; 11 01; 4F 27 01; 24 FF*5624", "", "", "window", VERDICT_PASS},
    {"rows that add up", "ws-2in66b",
     SSD1680_SETUP "45 00 00 01 00; 24 FF*19; 4E 00; 4F 01 00; 24 FF*19", "", "", "plane_size",
     VERDICT_PASS},
    {"a refresh with no power on", "ws-13in3k", SSD1677_SETUP "22 34; 20; busy 4s",
     "powered_refresh", "", "busy_answers", VERDICT_PASS},
    {"a booster from before the capture", "ws-2in13b", "12; busy 12s; wait 20s; 07 A5", "", "",
     "powered_refresh", VERDICT_SKIPPED},
    {"a booster switched off in time", "ws-2in13b",
     UC8151_SETUP "12; busy 12s; wait 9s; 02; busy 20ms; wait 9s", "", "", "left_powered",
     VERDICT_PASS},
    {"the auto sequence", "e0266a146", JD79661_SETUP "17 A7; busy 20s; 04", "wake_by_reset", "",
     "powered_refresh", VERDICT_PASS},
    {"OTP on the JD79661", "e0266a146", "90; 91", "otp", "", "known_commands", VERDICT_PASS},
    {"the same opcodes on the UC8151", "ws-2in13b", "91; 90 00 07 00 00 00 00 01; 92", "", "",
     "otp", VERDICT_PASS},
    {"a read in one frame", "gdew027w3", "burst 71 02; 00 1F", "", "", "cs_per_word", VERDICT_PASS},
    {"updates far apart", "ws-2in13b",
     UC8151_SETUP UC8151_UPDATE "wait 170s;" UC8151_SETUP UC8151_UPDATE, "", "", "update_interval",
     VERDICT_PASS},
    {"updates too soon", "ws-2in13b", UC8151_SETUP UC8151_UPDATE UC8151_SETUP UC8151_UPDATE, "",
     "update_interval", "reset_pulse", VERDICT_PASS},
    {"a pulse that wakes for nothing", "ws-2in66b", "10 01; reset 2ms; wait 5s; 7F", "",
     "reset_in_sleep", "wake_by_reset", VERDICT_PASS},
    {"reset low all along", "ws-2in66b", "start low; 11 03; 10 01", "", "wake_by_reset",
     "reset_pulse", VERDICT_SKIPPED},
    {"no reset after the supply came on", "ws-2in66b", "supply off; supply on; 11 03", "",
     "reset_pulse", "unpowered_lines", VERDICT_PASS},
    {"a reset after the supply came on", "ws-2in66b", "supply off; supply on; reset 2ms; 11 03", "",
     "", "reset_pulse", VERDICT_PASS},
    {"started 20 ms after the supply", "ws-2in66b",
     "supply off; supply on; wait 8ms; reset 2ms; 11 03", "", "", "power_up_wait", VERDICT_PASS},
    {"started 3 ms after the supply", "ws-2in66b", "supply off; supply just on; reset 3ms; 11 03",
     "power_up_wait", "", "power_up_wait", VERDICT_FAIL},
    {"a hasty reset, and then a second one", "ws-2in66b",
     "supply off; supply just on; reset 1ms; reset 2ms; 11 03", "", "", "power_up_wait",
     VERDICT_PASS},
    {"a supply that was on before the capture", "ws-2in66b", "reset 2ms; 11 03", "", "",
     "power_up_wait", VERDICT_SKIPPED},
    {"a supply that nothing follows", "ws-2in66b",
     "11 03; supply off; supply just on; reset 1ms; cut", "", "", "power_up_wait", VERDICT_SKIPPED},
    {"a command 10 ms after a reset", "ws-7in5-v2", "reset 2ms; 00 1F", "", "", "reset_wait",
     VERDICT_PASS},
    {"a command 0.5 ms after a reset", "ws-7in5-v2", "rst 0; wait 2ms; rst 1; wait 500us; 00 1F",
     "reset_wait", "", "reset_wait", VERDICT_FAIL},
    {"no reset to wait for", "ws-7in5-v2", "00 1F", "", "", "reset_wait", VERDICT_SKIPPED},
    {"BUSY high in deep sleep", "ws-2in66b", "10 01; busy on", "", "", "busy_in_sleep",
     VERDICT_PASS},
    {"BUSY low in deep sleep", "ws-2in66b", "10 01; busy off", "", "busy_in_sleep", "busy_in_sleep",
     VERDICT_WARN},
    {"cut before BUSY could answer deep sleep", "ws-2in66b", "10 01; busy off; cut", "", "",
     "busy_in_sleep", VERDICT_SKIPPED},
    {"the supply cut before BUSY could answer it", "ws-2in66b", "10 01; busy off; supply off", "",
     "", "busy_in_sleep", VERDICT_SKIPPED},
    {"lines driven with the supply off", "ws-2in66b", "10 01; supply off; drive", "",
     "unpowered_lines", "wake_by_reset", VERDICT_PASS},
    {"deep sleep twice", "ws-2in66b", "10 01; 10 01; 22 83; 20; 3C 80; 10 01", "", "wake_by_reset",
     "parameters", VERDICT_PASS},
    {"a refresh in deep sleep", "ws-2in66b", "10 01; 22 F7; 20; 10 01", "wake_by_reset", "",
     "parameters", VERDICT_PASS},
    {"a bare activation in deep sleep", "ws-2in66b", "10 01; 20", "wake_by_reset", "", "parameters",
     VERDICT_PASS},
    {"a setting in deep sleep that no power-down follows", "ws-2in13b", "07 A5; 50 77; reset 2ms",
     "wake_by_reset", "", "parameters", VERDICT_PASS},
    {"a set-up in deep sleep that ends in a power-down", "ws-2in13b", "07 A5; 50 77; 00 8F; 02",
     "wake_by_reset", "", "parameters", VERDICT_PASS},
    {"a command while a booster that was on powers off", "ws-2in13b",
     UC8151_SETUP "02; busy on; 50 17; busy off", "busy_respected", "", "parameters", VERDICT_PASS},
    {"a window past the glass", "ws-2in13b",
     UC8151_SETUP "91; 90 00 7F 00 10 00 1F 01; 10 FF*256; 92", "", "window", "plane_size",
     VERDICT_PASS},
    {"a partial window past the RAM", "ws-2in13b",
     UC8151_SETUP "91; 90 00 A7 00 10 00 10 01; 10 FF*21; 92", "window", "", "plane_size",
     VERDICT_PASS},
    {"an SSD window past the glass", "ws-2in66b", SSD1680_SETUP "44 00 13; 24 FF*5920", "",
     "window", "plane_size", VERDICT_PASS},
};

static void silence_passes_nothing(void **state)
{
    (void)state;
    g_autoptr(Result) result = script_expecting("gdew027w3", "wait 1s", "", "");
    g_autofree char *passed = script_checks(result, VERDICT_PASS);
    assert_string_equal(passed, "");
    assert_string_equal(script_check(result, "wake_by_reset")->note,
                        "the capture shows no deep sleep");
}

static void rules_of_other_controllers_are_not_listed(void **state)
{
    (void)state;
    g_autoptr(Result) result = script_judge("ws-2in66b", "");
    assert_null(result_check(result, "protocol.cs_per_word"));
    assert_null(result_check(result, "protocol.power_off_before_sleep"));
    assert_null(result_check(result, "picture.match"));
}

static void a_missing_line_skips_its_rules(void **state)
{
    (void)state;
    g_autoptr(Profile) profile = script_profile("ws-2in13b");
    const char *twice = UC8151_SETUP UC8151_UPDATE "07 A5; wait 180s;" UC8151_SETUP UC8151_UPDATE;
    Sampling sampling = SCRIPT_SAMPLING;
    sampling.lines &= ~(LINE_BIT(LINE_BUSY) | LINE_BIT(LINE_RST));
    g_autoptr(Result) result = script_judge_with(profile, sampling, twice);
    script_expect(result, "", "");
    assert_string_equal(script_check(result, "refresh.full")->note, "the capture has no BUSY line");
    assert_string_equal(script_check(result, "wake_by_reset")->note, "the capture has no RST line");
    assert_int_equal(result->pictures->len, 2);

    sampling.lines = SCRIPT_ALL_LINES & ~LINE_BIT(LINE_DC);
    g_autoptr(Result) blind = script_judge_with(profile, sampling, twice);
    g_autofree char *passed = script_checks(blind, VERDICT_PASS);
    assert_string_equal(passed, "whole_words reset_pulse");

    sampling.wires = 3;
    g_autoptr(Result) three_wires = script_judge_with(profile, sampling, twice);
    assert_int_equal(script_check(three_wires, "plane_size")->count, 4);
    assert_int_equal(script_check(three_wires, "dc_stable")->verdict, VERDICT_SKIPPED);
}

static void a_finding_shows_the_commands_around_the_culprit(void **state)
{
    (void)state;
    g_autoptr(Result) result =
        script_judge("ws-2in66b", SSD1680_SETUP "24 FF*10; 3C 05; 18 80; 22 F7; 20; busy 15s");
    const Finding *finding = script_finding(result, "plane_size", 0);
    g_auto(GStrv) lines = g_strsplit(finding->context, "\n", -1);
    assert_int_equal(g_strv_length(lines), 6);
    assert_contains(lines[0], "45 RAM Y window: 00 00 27 01 (rows 0 to 295)");
    g_autofree char *culprit =
        g_strdup_printf("> %.6f s  24 Write black/white RAM: 10 bytes", finding->at);
    assert_contains(lines[3], culprit);
    assert_contains(lines[5], "18 Temperature sensor selection: 80 (internal sensor)");
}

static void findings_are_bounded_but_keep_the_gravest(void **state)
{
    (void)state;
    g_autoptr(GString) script = g_string_new(NULL);
    for (int i = 0; i < 700; i++) {
        g_string_append(script, "reset 2ms; busy off; 02; busy on; 07 A5;");
    }
    g_string_append(script, "reset 2ms; busy off; 04; busy on; 00 8F; busy off");
    g_autoptr(Result) result = script_expecting("ws-2in13b", script->str, "busy_respected", "");
    assert_int_equal(script_check(result, "busy_respected")->findings->len, RESULT_MAX_FINDINGS);
    assert_int_equal(script_check(result, "busy_respected")->violations, 1);
    assert_contains(script_finding(result, "busy_respected", RESULT_MAX_FINDINGS - 1)->text,
                    "powering on");
    assert_int_equal(result->wire.steps->len, RESULT_MAX_WIRE_STEPS);
    assert_int_equal(result->wire.left_out, 3 * 701 - RESULT_MAX_WIRE_STEPS);
}

static void aliased_words_prove_nothing(void **state)
{
    (void)state;
    g_autoptr(Profile) profile = script_profile("ws-2in66b");
    g_autoptr(Result) result = result_new("check", profile->id, profile->name);
    Sampling sampling = SCRIPT_SAMPLING;
    g_autoptr(Protocol) protocol = protocol_new(profile, &sampling, result);
    protocol_finish(
        protocol,
        script_play(profile, &sampling, "reset 2ms; 30; bits 5; EE", protocol_sink(protocol)),
        true);
    g_autofree char *doubted = script_checks(result, VERDICT_INCONCLUSIVE);
    g_autofree char *passed = script_checks(result, VERDICT_PASS);
    assert_string_equal(doubted, "whole_words reset_wait otp");
    assert_string_equal(passed, "reset_pulse");
}

static void spans_and_the_wire_tell_the_story(void **state)
{
    (void)state;
    g_autoptr(Result) result = script_judge("ws-2in13b", UC8151_SETUP UC8151_UPDATE
                                            "wait 3s; 71 02; 71 03; 92; 92; 07 A5; wait 5s");
    static const struct {
        SpanKind kind;
        double seconds;
    } expected[] = {{SPAN_POWER_ON, 0.04},   {SPAN_UPLOAD, 2756 * 3e-6}, {SPAN_UPLOAD, 2756 * 3e-6},
                    {SPAN_FULL_REFRESH, 12}, {SPAN_POWER_OFF, 0.02},     {SPAN_STANDBY, 3},
                    {SPAN_DEEP_SLEEP, 6}};
    assert_int_equal(result->spans->len, G_N_ELEMENTS(expected));
    for (guint i = 0; i < result->spans->len; i++) {
        const Span *span = &g_array_index(result->spans, Span, i);
        assert_int_equal(span->kind, expected[i].kind);
        assert_near(span->to - span->from, expected[i].seconds, 5e-6);
        assert_int_equal(span->cut, span->kind == SPAN_DEEP_SLEEP);
    }
    assert_near(script_check(result, "refresh.full")->worst, 12, 1e-9);
    assert_near(result->wire.upload_s, 2 * 2756 * 3e-6, 1e-9);
    assert_near(result->wire.awake_s, 0.012 + 0.04 + result->wire.upload_s + 12 + 0.02 + 3, 1e-3);

    const WireStep *steps = (const WireStep *)result->wire.steps->data;
    assert_int_equal(result->wire.steps->len, 13);
    assert_string_equal(steps[0].command, "Reset");
    assert_string_equal(steps[5].data, "68 00 D4");
    assert_contains(steps[6].data, "2756 bytes, checksum ");
    assert_true(steps[10].read && steps[10].repeats == 2 && !*steps[10].data);
    assert_int_equal(steps[11].repeats, 2);
}

static void any_traffic_is_survived(void **state)
{
    (void)state;
    static const char *const others[] = {"reset 1ms;", "busy on;",     "busy off;", "wait 40s;",
                                         "bits 3;",    "data 00*400;", "rst 0;",    "rst 1;"};
    g_autoptr(GRand) random = g_rand_new_with_seed(3);
    g_auto(GStrv) panels = profile_builtin_ids();
    for (char **panel = panels; *panel; panel++) {
        g_autoptr(Profile) profile = script_profile(*panel);
        const Controller *controller = controller_find(profile->controller);
        g_autoptr(GString) script = g_string_new(NULL);
        for (int i = 0; i < 30000; i++) {
            int opcode = g_rand_int_range(random, 0, 256);
            if (opcode >= 232) {
                g_string_append(script, others[opcode % G_N_ELEMENTS(others)]);
            } else if (controller_command(controller, opcode)) {
                g_string_append_printf(script, "%02X", (unsigned)opcode);
                for (int count = g_rand_int_range(random, 0, 12); count > 0; count--) {
                    g_string_append_printf(script, " %02X", g_rand_int(random) & 0xFF);
                }
                g_string_append_c(script, ';');
            }
        }
        g_autoptr(Result) result = script_judge_with(profile, SCRIPT_SAMPLING, script->str);
        assert_int_equal(script_check(result, "parameters")->verdict, VERDICT_FAIL);
        for (guint i = 0; i < result->spans->len; i++) {
            assert_true(g_array_index(result->spans, Span, i).from <=
                        g_array_index(result->spans, Span, i).to);
        }
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(silence_passes_nothing),
        cmocka_unit_test(rules_of_other_controllers_are_not_listed),
        cmocka_unit_test(a_missing_line_skips_its_rules),
        cmocka_unit_test(a_finding_shows_the_commands_around_the_culprit),
        cmocka_unit_test(findings_are_bounded_but_keep_the_gravest),
        cmocka_unit_test(aliased_words_prove_nothing),
        cmocka_unit_test(spans_and_the_wire_tell_the_story),
        cmocka_unit_test(any_traffic_is_survived),
    };
    return script_run_cases(cases, G_N_ELEMENTS(cases)) + cmocka_run_group_tests(tests, NULL, NULL);
}
