#include <math.h>

#include "harness/analysis/tests/master.h"
#include "harness/base/tests/testing.h"

static const Probe fast = {.rate_hz = 500000000, .start = 1};

/* Writes and reads that mean something harmless to the named panel's controller. */
static void send_traffic(Master *master, const char *panel, bool reads)
{
    bool is_ssd = g_str_equal(panel, "ws-2in66b");
    for (int i = 0; i < 20; i++) {
        master->now += 7 * NS * i;
        master_frame(master, reads ? (is_ssd ? 0x2F : 0x71) : (is_ssd ? 0x2C : 0x82), DATA | 0x15);
        master_frame(master, is_ssd ? 0x2C : 0x82);
        master_frame(master, DATA | 0x2A);
    }
}

static Result *judge(const Probe *probe, const Master *master, const char *panel)
{
    g_autoptr(Profile) profile = profile_load(panel, NULL);
    return probe_judge(probe, master, profile);
}

static Result *judge_pace(const Probe *probe, Pace pace, const char *panel, bool reads)
{
    g_autoptr(Master) master = master_new();
    master->pace = pace;
    send_traffic(master, panel, reads);
    return judge(probe, master, panel);
}

static void assert_verdict(const Result *result, const char *id, Verdict verdict)
{
    const Check *check = result_check(result, id);
    assert_non_null(check);
    if (check->verdict != verdict) {
        fail_msg("%s is %s, not %s", id, verdict_name(check->verdict), verdict_name(verdict));
    }
}

static void a_safe_master_passes_with_its_true_times(void **state G_GNUC_UNUSED)
{
    g_autoptr(Result) result = judge_pace(&fast, pace_safe(), "ws-2in66b", true);
    assert_int_equal(result_verdict(result, NULL), VERDICT_PASS);
    const struct {
        const char *id;
        double worst;
    } expected[] = {{"write.clock", 2e6},         {"read.clock", 2e6},
                    {"write.clock_high", 250e-9}, {"read.clock_low", 250e-9},
                    {"write.cs_setup", 300e-9},   {"read.cs_hold", 300e-9},
                    {"write.cs_high", 1e-6},      {"write.data_hold", 250e-9}};
    for (size_t i = 0; i < G_N_ELEMENTS(expected); i++) {
        assert_verdict(result, expected[i].id, VERDICT_PASS);
        assert_near(result_check(result, expected[i].id)->worst, expected[i].worst,
                    expected[i].worst * 1e-9);
    }
    assert_int_equal(result_check(result, "write.cs_setup")->count, 40);
    assert_int_equal(result_check(result, "read.cs_setup")->count, 20);
    assert_verdict(result, "read.output_setup", VERDICT_INFO);
    assert_near(result_check(result, "read.output_setup")->worst, 250e-9, 1e-12);
}

static void every_limit_can_fail(void **state G_GNUC_UNUSED)
{
    const struct {
        const char *panel, *id;
        int64_t high, low, data_hold, cs_setup, cs_hold, cs_high, dc_setup, worst; /* ns */
    } cases[] = {
        {"ws-2in66b", "write.clock", 22, 22, 22, 300, 300, 1000, 500, 44},
        {"ws-2in66b", "write.clock_high", 20, 250, 100, 300, 300, 1000, 500, 20},
        {"ws-2in66b", "write.clock_low", 250, 20, 100, 300, 300, 1000, 500, 20},
        {"ws-2in66b", "write.data_setup", 250, 250, 494, 300, 300, 1000, 500, 6},
        {"ws-2in66b", "write.data_hold", 250, 250, 30, 300, 300, 1000, 500, 30},
        {"ws-2in66b", "write.cs_setup", 250, 250, 250, 50, 300, 1000, 500, 50},
        {"ws-2in66b", "write.cs_hold", 250, 250, 250, 300, 60, 1000, 500, 60},
        {"ws-2in66b", "write.cs_high", 250, 250, 250, 300, 300, 90, 40, 90},
        {"ws-2in66b", "read.clock", 190, 190, 190, 300, 300, 1000, 500, 380},
        {"ws-2in66b", "read.clock_high", 170, 250, 250, 300, 300, 1000, 500, 170},
        {"ws-2in66b", "read.clock_low", 250, 170, 250, 300, 300, 1000, 500, 170},
        {"ws-2in66b", "read.cs_setup", 250, 250, 250, 90, 300, 1000, 500, 90},
        {"ws-2in66b", "read.cs_hold", 250, 250, 250, 300, 40, 1000, 500, 40},
        {"ws-2in66b", "read.cs_high", 250, 250, 250, 300, 300, 200, 100, 206},
        {"e0266a146", "write.cs_hold_rise", 36, 250, 100, 300, 22, 1000, 500, 58},
        {"e0266a146", "read.cs_hold_rise", 36, 250, 100, 300, 22, 1000, 500, 58},
        {"gdew027w3", "write.dc_setup", 250, 250, 250, 300, 300, 1000, 10, 10},
        {"gdew027w3", "write.dc_hold", 250, 250, 250, 300, 300, 1000, 990, 10},
    };
    for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
        Pace pace = {cases[i].high * NS,
                     cases[i].low * NS,
                     cases[i].data_hold * NS,
                     cases[i].cs_setup * NS,
                     cases[i].cs_hold * NS,
                     cases[i].cs_high * NS,
                     cases[i].dc_setup * NS,
                     false,
                     4};
        g_autoptr(Result) result = judge_pace(&fast, pace, cases[i].panel, cases[i].id[0] == 'r');
        assert_verdict(result, cases[i].id, VERDICT_FAIL);
        const Check *check = result_check(result, cases[i].id);
        assert_near(*check->figure.unit == 'H' ? 1 / check->worst : check->worst,
                    cases[i].worst * 1e-9, 2.01e-9);
        assert_true(check->violations > 0);
        assert_non_null(check->remedy);
    }
}

static void dc_is_timed_to_the_clock_where_the_sheet_says_so(void **state G_GNUC_UNUSED)
{
    Pace late_for_cs = pace_safe();
    late_for_cs.dc_setup = 4 * NS;
    g_autoptr(Result) result = judge_pace(&fast, late_for_cs, "e0266a146", false);
    assert_verdict(result, "write.dc_setup", VERDICT_PASS);

    /* Within a frame: 6 ns after the last bit of one word, or 6 ns before the first of the next. */
    for (int is_setup = 0; is_setup < 2; is_setup++) {
        g_autoptr(Master) master = master_new();
        const Pace *pace = &master->pace;
        int64_t period = pace->high + pace->low;
        int64_t eighth_rise = master->now + pace->cs_high + pace->cs_setup + 7 * period;
        master_frame(master, 0x04, 0x02);
        master_set(master, eighth_rise + (is_setup ? period - 6 * NS : 6 * NS), LINE_DC, true);
        g_autoptr(Result) inside = judge(&fast, master, "e0266a146");
        assert_verdict(inside, "write.dc_setup", is_setup ? VERDICT_FAIL : VERDICT_PASS);
        assert_verdict(inside, "write.dc_hold", is_setup ? VERDICT_PASS : VERDICT_FAIL);
    }
}

static void mode_0_breaks_data_hold_above_12_5_mhz(void **state G_GNUC_UNUSED)
{
    Pace pace = pace_safe();
    pace.high = pace.low = pace.data_hold = 32 * NS;
    g_autoptr(Result) result = judge_pace(&fast, pace, "ws-2in66b", false);
    assert_verdict(result, "write.clock", VERDICT_PASS);
    assert_verdict(result, "write.data_hold", VERDICT_FAIL);
    assert_contains(result_check(result, "write.data_hold")->remedy, "12.5 MHz");
}

static void field_fault_11_spi_too_fast(void **state G_GNUC_UNUSED)
{
    Pace pace = pace_safe();
    pace.high = pace.low = pace.data_hold = 20 * NS;
    g_autoptr(Result) result = judge_pace(&fast, pace, "e0266a146", false);
    assert_verdict(result, "write.clock", VERDICT_FAIL);
    assert_verdict(result, "write.clock_high", VERDICT_FAIL);
}

static void field_fault_12_wrong_spi_mode(void **state G_GNUC_UNUSED)
{
    Pace pace = pace_safe();
    pace.idles_high = true;
    pace.data_hold = 0;
    g_autoptr(Result) result = judge_pace(&fast, pace, "ws-2in66b", false);
    assert_verdict(result, "write.data_setup", VERDICT_FAIL);
    assert_contains(result_check(result, "write.data_setup")->remedy, "mode 0");
    assert_int_not_equal(result_check(result, "write.data_hold")->verdict, VERDICT_PASS);
}

static void cs_raised_before_the_last_falling_edge_fails(void **state G_GNUC_UNUSED)
{
    Pace pace = pace_safe();
    pace.cs_hold = -100 * NS;
    g_autoptr(Master) master = master_new();
    master->pace = pace;
    master_frame(master, 0x2C, DATA | 0x15);
    g_autoptr(Result) result = judge(&fast, master, "ws-2in66b");
    assert_verdict(result, "write.cs_hold", VERDICT_FAIL);
}

static void too_close_to_call_names_a_sample_rate_that_decides(void **state G_GNUC_UNUSED)
{
    Pace pace = pace_safe();
    pace.cs_setup = 70 * NS;
    g_autoptr(Result) slow = judge_pace(&(Probe){.rate_hz = 24000000}, pace, "ws-2in66b", false);
    assert_verdict(slow, "write.cs_setup", VERDICT_INCONCLUSIVE);
    assert_int_equal(result_verdict(slow, NULL), VERDICT_INCONCLUSIVE);
    assert_contains(result_check(slow, "write.cs_setup")->note, "needs 200 MS/s or more");
    g_autoptr(Result) faster = judge_pace(&(Probe){.rate_hz = 200000000}, pace, "ws-2in66b", false);
    assert_verdict(faster, "write.cs_setup", VERDICT_PASS);
}

static void a_whole_word_proves_a_clock_that_single_periods_cannot(void **state G_GNUC_UNUSED)
{
    Pace pace = pace_safe();
    pace.high = pace.low = pace.data_hold = 192 * NS;
    g_autoptr(Result) result = judge_pace(&(Probe){.rate_hz = 24000000}, pace, "ws-2in66b", true);
    assert_verdict(result, "read.clock", VERDICT_FAIL);
    assert_contains(result_check(result, "read.clock")->note, "one word");
}

static void an_aliased_clock_never_passes_and_blames_no_rule(void **state G_GNUC_UNUSED)
{
    Pace pace = pace_safe();
    pace.high = pace.low = pace.data_hold = 23810;
    g_autoptr(Result) result = judge_pace(&(Probe){.rate_hz = 24000000}, pace, "ws-2in66b", false);
    assert_verdict(result, "write.clock", VERDICT_INCONCLUSIVE);
    assert_verdict(result, "protocol.whole_words", VERDICT_INCONCLUSIVE);
}

static void the_mean_is_finer_than_a_sample(void **state G_GNUC_UNUSED)
{
    g_autoptr(GRand) random = g_rand_new_with_seed(3);
    g_autoptr(Master) master = master_new();
    master->pace.cs_setup = 190 * NS;
    for (int frame = 0; frame < 2000; frame++) {
        master->now += g_rand_int_range(random, 0, 1000000);
        master_frame(master, 0x7F);
    }
    g_autoptr(Result) result = judge(&(Probe){.rate_hz = 24000000}, master, "ws-2in66b");
    const Check *check = result_check(result, "write.cs_setup");
    assert_near(check->mean, 190e-9, 1.5e-9);
    assert_int_equal(check->histogram->len, 2);
}

static void the_worst_edge_is_found_and_shown_however_long_its_frame(void **state G_GNUC_UNUSED)
{
    g_autoptr(Master) master = master_new();
    send_traffic(master, "ws-2in66b", false);
    int plane[600] = {0x32};
    for (size_t i = 1; i < G_N_ELEMENTS(plane); i++) {
        plane[i] = DATA | (int)(i & 0xFF);
    }
    master->pace.cs_setup = 40 * NS;
    double cs_falls = (double)(master->now + master->pace.cs_high) * 1e-12;
    master_send(master, plane, G_N_ELEMENTS(plane), 0);
    master->pace = pace_safe();
    send_traffic(master, "ws-2in66b", false);
    g_autoptr(Result) result = judge(&fast, master, "ws-2in66b");
    const Check *check = result_check(result, "write.cs_setup");
    assert_int_equal(check->violations, 1);
    assert_near(check->at, cs_falls, 2.1e-9);
    assert_near(check->excerpt.to - check->excerpt.from, 40e-9, 1e-12);
    const WavePoint *points = (const WavePoint *)check->excerpt.points->data;
    assert_true(check->excerpt.points->len >= 4);
    assert_true(points[0].at < check->at && points[0].levels & LINE_BIT(LINE_CS));
    assert_true(points[check->excerpt.points->len - 1].at > check->excerpt.to);
}

static void what_was_not_recorded_is_skipped_with_the_reason(void **state G_GNUC_UNUSED)
{
    Probe probe = fast;
    probe.missing_lines = LINE_BIT(LINE_CS);
    g_autoptr(Result) result = judge_pace(&probe, pace_safe(), "ws-2in66b", false);
    assert_verdict(result, "write.clock", VERDICT_PASS);
    assert_verdict(result, "write.cs_setup", VERDICT_SKIPPED);
    assert_contains(result_check(result, "write.cs_setup")->note, "CS was not recorded");
    assert_contains(result_check(result, "read.clock")->note, "nothing was read");

    g_autoptr(Master) silent = master_new();
    g_autoptr(Result) empty = judge(&fast, silent, "ws-2in66b");
    assert_int_equal(result_verdict(empty, NULL), VERDICT_INCONCLUSIVE);
}

static void a_house_maximum_is_judged_on_the_longest(void **state G_GNUC_UNUSED)
{
    g_autoptr(Profile) profile = profile_load("ws-2in66b", NULL);
    profile_set_house_limit(profile, "write.cs_high", NAN, 1.1e-6, "house");
    g_autoptr(Master) master = master_new();
    send_traffic(master, "ws-2in66b", false);
    g_autoptr(Result) result = probe_judge(&fast, master, profile);
    assert_verdict(result, "write.cs_high", VERDICT_FAIL);
    assert_near(result_check(result, "write.cs_high")->worst, 1133e-9, 2e-9);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_safe_master_passes_with_its_true_times),
        cmocka_unit_test(every_limit_can_fail),
        cmocka_unit_test(dc_is_timed_to_the_clock_where_the_sheet_says_so),
        cmocka_unit_test(mode_0_breaks_data_hold_above_12_5_mhz),
        cmocka_unit_test(field_fault_11_spi_too_fast),
        cmocka_unit_test(field_fault_12_wrong_spi_mode),
        cmocka_unit_test(cs_raised_before_the_last_falling_edge_fails),
        cmocka_unit_test(too_close_to_call_names_a_sample_rate_that_decides),
        cmocka_unit_test(a_whole_word_proves_a_clock_that_single_periods_cannot),
        cmocka_unit_test(an_aliased_clock_never_passes_and_blames_no_rule),
        cmocka_unit_test(the_mean_is_finer_than_a_sample),
        cmocka_unit_test(the_worst_edge_is_found_and_shown_however_long_its_frame),
        cmocka_unit_test(what_was_not_recorded_is_skipped_with_the_reason),
        cmocka_unit_test(a_house_maximum_is_judged_on_the_longest),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
