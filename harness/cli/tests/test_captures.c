/* `check`, `decode` and `convert` on recordings as labs make them. */
#include <math.h>

#include "harness/capture/tests/reading.h"
#include "harness/cli/tests/command.h"

enum {
    SCL = LINE_BIT(LINE_SCL),
    SDA = LINE_BIT(LINE_SDA),
    CS = LINE_BIT(LINE_CS),
    RST = LINE_BIT(LINE_RST),
    BUSY = LINE_BIT(LINE_BUSY),
    VDD = 1 << 6,
    MS = 50000, /* samples */
};

/* Updates with no plane, which break no rule. */
static Wave *updates(int count, int cs_setup)
{
    Traffic traffic = traffic_small(1000 * MS);
    traffic.planes = 0;
    traffic.refresh_s = 0.11;
    traffic.updates = count;
    traffic.cs_setup = cs_setup;
    return wave_of(&traffic);
}

static Outcome *check(int status, const Wave *wave, FormId form, const char *options)
{
    g_autofree char *path = save_wave(wave, form);
    return command_expect(status, "check %s --panel ws-2in66b --no-report --out OUT --map '%s' %s",
                          path, form_map(form), options);
}

static void assert_same_checks(const Outcome *found, const Outcome *expected)
{
    assert_int_equal(found->result->words, expected->result->words);
    for (guint i = 0; i < expected->result->checks->len; i++) {
        const Check *wanted = g_ptr_array_index(expected->result->checks, i);
        const Check *other = outcome_check(found, wanted->figure.id);
        if (other->verdict != wanted->verdict) {
            fail_msg("%s differs in %s", wanted->figure.id, outcome_fact(found, "capture"));
        }
        assert_int_equal(other->count, wanted->count);
        assert_true(other->worst == wanted->worst || (isnan(other->worst) && isnan(wanted->worst)));
    }
}

static void every_format_gives_one_result(void **state G_GNUC_UNUSED)
{
    g_autoptr(Wave) wave = updates(1, 2);
    g_autoptr(Outcome) first = check(1, wave, 0, "");
    assert_verdict(first, "write.cs_setup", "fail");
    assert_near(outcome_check(first, "write.cs_setup")->worst, 40e-9, 1e-15);
    assert_near(outcome_check(first, "refresh.full")->worst, 0.11, 1e-9);
    for (FormId form = 1; form < FORM_COUNT; form++) {
        g_autoptr(Outcome) other = check(1, wave, form, "");
        assert_same_checks(other, first);
    }
}

static void a_part_may_begin_and_end_anywhere(void **state G_GNUC_UNUSED)
{
    g_autoptr(Wave) wave = updates(2, 11);
    double mid_word = (double)wave_edge(wave, LINE_SCL, 21) / (1000 * MS);
    double mid_refresh = (double)(wave_edge(wave, LINE_BUSY, 6) + MS) / (1000 * MS);
    g_autofree char *options = g_strdup_printf("--from %.9f --to %.9fs", mid_word, mid_refresh);
    for (FormId form = 0; form < FORM_COUNT; form += 2) {
        g_autoptr(Outcome) part = check(3, wave, form, options);
        assert_int_equal(part->result->words, 8);
        assert_near(part->result->capture_from, mid_word, 21e-9);
        assert_near(part->result->capture_to, mid_refresh, 21e-9);
        assert_verdict(part, "refresh.full", "inconclusive");
        assert_true(outcome_check(part, "refresh.full")->is_lower_bound);
    }
    g_autoptr(Outcome) beyond = check(2, wave, FORM_SR_2, "--from 5s");
    assert_contains(beyond->messages, "nothing was recorded between --from and --to");
    g_autoptr(Outcome) backwards = check(2, wave, FORM_SR_2, "--from 2ms --to 1ms");
    assert_contains(backwards->messages, "--from must be earlier");
}

static void cs_may_be_tied_low(void **state G_GNUC_UNUSED)
{
    g_autoptr(Wave) wave = updates(1, 11);
    for (guint i = 0; i < wave->changes->len; i++) {
        g_array_index(wave->changes, Change, i).levels &= ~CS;
    }
    g_autoptr(Outcome) tied = check(0, wave, FORM_SAL_2, "");
    assert_int_equal(tied->result->words, 6);
    assert_verdict(tied, "write.clock", "pass");
    assert_verdict(tied, "write.cs_setup", "skipped");
}

static void chatter(Wave *wave, uint32_t lines, int64_t from, int pulses)
{
    for (int64_t i = 0; i < pulses; i++) {
        wave_invert(wave, lines, from + 9 * i, from + 9 * i + 2 + i % 3);
    }
}

static void another_devices_traffic_is_not_judged(void **state G_GNUC_UNUSED)
{
    g_autoptr(Wave) wave = updates(1, 11);
    g_autoptr(Outcome) alone = check(0, wave, FORM_SAL_2, "");
    chatter(wave, SCL | SDA, wave_edge(wave, LINE_BUSY, 2) + MS, 37);
    g_autoptr(Outcome) shared = check(0, wave, FORM_SAL_2, "");
    assert_int_equal(shared->result->words, alone->result->words);
    assert_true(outcome_check(shared, "write.clock")->worst ==
                outcome_check(alone, "write.clock")->worst);
}

static void glitches_are_reported_and_removed_only_on_request(void **state G_GNUC_UNUSED)
{
    g_autoptr(Wave) wave = updates(1, 11);
    g_autoptr(Outcome) clean = check(0, wave, FORM_SAL_2, "");
    assert_null(strstr(clean->output, "glitch"));
    int64_t at = wave_edge(wave, LINE_SCL, 3) + 3;
    wave_invert(wave, SCL, at, at + 1);
    g_autoptr(Outcome) raw = check(1, wave, FORM_SAL_2, "");
    assert_verdict(raw, "protocol.whole_words", "fail");
    assert_contains(raw->output, "SCK has 1 pulse shorter than 40 ns, at 0.004021700 s");
    g_autoptr(Outcome) filtered = check(0, wave, FORM_SAL_2, "--deglitch 30ns");
    assert_same_checks(filtered, clean);
    assert_contains(filtered->output, "were removed");
}

/* The supply is off between two updates, and the second starts 2 ms later with no reset. */
static void lines_may_chatter_while_the_supply_decays_or_is_off(void **state G_GNUC_UNUSED)
{
    g_autoptr(Wave) wave = updates(2, 11);
    wave->names[wave->channels++] = "VDD";
    int64_t off = wave_edge(wave, LINE_RST, 2);
    int64_t on = wave_edge(wave, LINE_RST, 3);
    wave_invert(wave, RST, off, on);
    wave_invert(wave, VDD, 0, off);
    wave_invert(wave, VDD, on, wave->end);
    chatter(wave, RST | BUSY | SCL, off - MS / 2, 20);
    chatter(wave, VDD, off + 100, 5);
    wave_invert(wave, CS, off + 10, on - 10);
    chatter(wave, SCL | SDA, off + MS, 50);
    g_autoptr(Outcome) gated = check(1, wave, FORM_SAL_2, "");
    g_autofree char *failed = outcome_ids(gated, VERDICT_FAIL);
    assert_string_equal(failed, "protocol.power_up_wait");
    assert_int_equal(gated->result->words, 12);
    assert_verdict(gated, "protocol.wake_by_reset", "pass");
    assert_contains(gated->output, "VDD shows that the panel's supply was off or decaying for 142");
    g_autoptr(Outcome) ungated = check(1, wave, FORM_SAL_2, "--map vdd=none");
    assert_verdict(ungated, "write.clock_high", "inconclusive");
}

static void traffic_after_a_glitch_is_not_taken_for_decay(void **state G_GNUC_UNUSED)
{
    g_autoptr(Wave) wave = updates(1, 11);
    wave->names[wave->channels++] = "VDD";
    g_autoptr(Outcome) unpowered = check(3, wave, FORM_SAL_2, "");
    assert_contains(unpowered->output, "VDD is never high");
    wave_invert(wave, VDD, 0, wave->end - MS / 2);
    chatter(wave, RST, wave_edge(wave, LINE_BUSY, 2) + MS, 1);
    g_autoptr(Outcome) glitched = check(1, wave, FORM_SAL_2, "");
    assert_int_equal(glitched->result->words, 6);
    assert_verdict(glitched, "protocol.busy_respected", "fail");
}

static void oddly_named_lines_give_the_same_result(void **state G_GNUC_UNUSED)
{
    g_autoptr(Wave) wave = updates(2, 2);
    g_autoptr(Outcome) named = check(1, wave, FORM_LOGIC_2, "");
    static const char *const odd_names[] = {"Enable", "Channel 3", "yellow wire", "GPIO24"};
    memcpy(wave->names + LINE_CS, odd_names, sizeof odd_names);
    g_autoptr(Outcome) odd = check(1, wave, FORM_LOGIC_2, "");
    assert_same_checks(odd, named);
    assert_contains(odd->output, "told by their behaviour");
}

static void convert_keeps_every_edge(void **state G_GNUC_UNUSED)
{
    Traffic traffic = traffic_small(24000000);
    g_autoptr(Wave) wave = wave_of(&traffic);
    wave->origin_s = -0.25;
    g_autofree char *table = save_wave(wave, FORM_LOGIC_2);
    g_autofree char *sr = testing_path("a.sr");
    g_autofree char *vcd = testing_path("b.VCD");
    outcome_free(command_expect(0, "convert %s %s", table, sr));
    outcome_free(command_expect(0, "convert %s %s", sr, vcd));
    for (int i = 0; i < 2; i++) {
        g_autoptr(Readback) back = read_file(i ? vcd : sr, NO_OPTIONS);
        assert_same_changes(back->wave, wave);
        assert_near(back->sampling.origin_s, -0.25, 1e-9);
    }
    /* sigrok's own decoder is the witness that others can read it. */
    g_autofree char *line =
        g_strdup_printf("sigrok-cli -i %s -P spi:clk=SCK:mosi=MOSI:cs=CS# -A spi=mosi-data", sr);
    g_autofree char *words = NULL;
    assert_true(g_spawn_command_line_sync(line, &words, NULL, NULL, NULL));
    assert_contains(words, "spi-1: 12\nspi-1: 4E\nspi-1: 00\n");
}

static void convert_loses_nothing_that_is_there(void **state G_GNUC_UNUSED)
{
    g_autoptr(Wave) wave = updates(1, 11);
    g_autofree char *source = save_wave(wave, FORM_SAL_2);
    g_autofree char *target = testing_write("kept.vcd", "precious", -1);
    g_autoptr(Outcome) refused = command_expect(2, "convert %s %s", source, target);
    assert_contains(refused->messages, "--force");
    g_autofree char *endless = testing_write(
        "long.csv", "Time,A\n0.000000000,0\n0.000000001,1\n0.000000002,0\n9000.000000000,1\n", -1);
    g_autofree char *sr = testing_path("long.sr");
    g_autoptr(Outcome) too_long = command_expect(2, "convert %s %s", endless, sr);
    assert_contains(too_long->messages, "samples allowed");
    assert_false(g_file_test(sr, G_FILE_TEST_EXISTS));
    outcome_free(command_expect(2, "convert --force %s %s", target, target));
    outcome_free(command_expect(2, "convert %s %s.txt", source, target));
    g_autofree char *kept = testing_read(target);
    assert_string_equal(kept, "precious");
    outcome_free(command_expect(0, "convert --force --map dc=none %s %s", source, target));
    g_autoptr(Readback) back = read_file(target, NO_OPTIONS);
    assert_string_equal(capture_info(back->capture)->map,
                        "scl=SCL,sda=SDA,cs=CS,rst=RST,busy=BUSY");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_format_gives_one_result),
        cmocka_unit_test(a_part_may_begin_and_end_anywhere),
        cmocka_unit_test(cs_may_be_tied_low),
        cmocka_unit_test(another_devices_traffic_is_not_judged),
        cmocka_unit_test(glitches_are_reported_and_removed_only_on_request),
        cmocka_unit_test(lines_may_chatter_while_the_supply_decays_or_is_off),
        cmocka_unit_test(traffic_after_a_glitch_is_not_taken_for_decay),
        cmocka_unit_test(oddly_named_lines_give_the_same_result),
        cmocka_unit_test(convert_keeps_every_edge),
        cmocka_unit_test(convert_loses_nothing_that_is_there),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
