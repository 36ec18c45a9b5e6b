/* Panels that answer only as their datasheets promise, in each reading of those. */
#include "harness/cli/tests/command.h"

static void assert_stranger_is_spared(const char *named, const char *fitted, const char *variant)
{
    g_autofree char *bench_state = testing_path("state");
    g_autoptr(Outcome) run = command_expect(
        2,
        "run " QUICK_BENCH
        " --panel %s --set bench.panel=%s --set bench.%s --set bench.state_file=%s --out OUT",
        named, fitted, variant, bench_state);
    /* The IL91874 has no ID, so this pair shows only at the first window. */
    bool alike = g_str_equal(named, "gdew027w3") && g_str_equal(fitted, "ws-2in13b");
    assert_int_equal(run->result->pictures->len > 0, alike);
    assert_verdict(run, "panel.identity", "skipped");
    assert_unharmed(bench_state);
}

static void a_panel_under_another_name_is_neither_harmed_nor_blamed(void **state G_GNUC_UNUSED)
{
    const char *const fitted[][2] = {
        {"ws-2in66b", "ram_read=dummy-advancing"},
        {"ws-2in66b", "ram_read=advancing"},
        {"ws-2in66b", "ram_read=fixed"},
        {"ws-13in3k", "ram_read=dummy-advancing"},
        {"ws-13in3k", "ram_read=advancing"},
        {"ws-13in3k", "ram_read=dummy-fixed"},
        {"e0266a146", "revision=8302"},
        {"e0266a146", "revision=030201"},
        {"gdew027w3", "seed=1"},
        {"ws-2in13b", "seed=1"},
    };
    const char *const ids[] = {"ws-2in66b", "ws-13in3k", "e0266a146",
                               "gdew027w3", "ws-2in13b", NULL};
    for (const char *const *named = ids; *named; named++) {
        for (size_t i = 0; i < G_N_ELEMENTS(fitted); i++) {
            if (!g_str_equal(*named, fitted[i][0])) {
                assert_stranger_is_spared(*named, fitted[i][0], fitted[i][1]);
            }
        }
    }
    const char *const pairs[][2] = {{"ws-7in5-v2", "gdew027w3"},  {"ws-7in5-v2", "ws-2in13b"},
                                    {"ws-7in5-v2", "e0266a146"},  {"ws-2in13b", "ws-7in5-v2"},
                                    {"ws-4in2-v2", "ws-2in9-v2"}, {"ws-1in54-v2", "ws-2in13-v4"}};
    for (size_t i = 0; i < G_N_ELEMENTS(pairs); i++) {
        assert_stranger_is_spared(pairs[i][0], pairs[i][1], "seed=1");
    }
}

static void each_variant_passes_under_its_own_name(void **state G_GNUC_UNUSED)
{
    const char *const cases[][3] = {
        {"ws-2in66b", "bench.ram_read=advancing", "panel.ram_readback"},
        {"ws-2in66b", "bench.ram_read=dummy-fixed", "panel.ram_readback"},
        {"ws-13in3k", "bench.ram_read=fixed", "panel.ram_readback"},
        {"ws-2in66b", "spi.clock=10MHz", "panel.ram_readback"},
        {"e0266a146", "bench.revision=030201", "panel.identity"},
        {"e0266a146", "bench.revision=8302", "panel.identity"},
    };
    for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
        g_autoptr(Outcome) run =
            command_expect(0, "run " QUICK_BENCH " --suite timing --panel %s --set %s --out OUT",
                           cases[i][0], cases[i][1]);
        assert_verdict(run, cases[i][2], "pass");
    }
}

static void deep_sleep_is_metered_in_the_mode_that_the_sheet_states(void **state G_GNUC_UNUSED)
{
    g_autoptr(Outcome) run = command_expect(
        0, "run " QUICK_BENCH
           " --suite power --panel ws-2in66b --set bench.sleep_current=4.5uA --out OUT");
    assert_near(outcome_check(run, "power.deep_sleep")->worst, 4.5e-6, 0.1e-6);
}

static void every_refresh_of_a_jd79661_is_carried_out(void **state G_GNUC_UNUSED)
{
    g_autofree char *bench_state = testing_path("state");
    g_autoptr(Outcome) run = command_expect(
        0, "run " QUICK_BENCH " --panel e0266a146 --set bench.state_file=%s --out OUT",
        bench_state);
    assert_true(bench_state_has(bench_state, "refreshes = 5"));
    assert_true(bench_state_has(bench_state, "refreshes_unshown = 0"));
}

static char *write_waveform(int bytes)
{
    g_autoptr(GString) text =
        g_string_new("/* made up */\r\nconst unsigned char table[105] = {\r\n");
    for (int i = 0; i < bytes; i++) {
        g_string_append_printf(text, "0x%02X,%s", i, i % 10 == 9 ? " // 1 row\r\n" : "");
    }
    g_string_append(text, "};\r\n");
    return testing_write("table.c", text->str, -1);
}

#define LARGE_PANEL "run " QUICK_BENCH " --suite refresh --panel ws-13in3k --out OUT "

static void no_partial_refresh_is_claimed_without_a_waveform(void **state G_GNUC_UNUSED)
{
    g_autofree char *bench_state = testing_path("state");
    g_autoptr(Outcome) without =
        command_expect(0, LARGE_PANEL "--set bench.state_file=%s", bench_state);
    assert_verdict(without, "refresh.partial", "skipped");
    assert_contains(outcome_check(without, "refresh.partial")->note, "rig.partial_waveform");
    assert_true(bench_state_has(bench_state, "refreshes_unshown = 0"));

    g_autofree char *table = write_waveform(105);
    g_autoptr(Outcome) with =
        command_expect(0, LARGE_PANEL "--set rig.partial_waveform=%s --set bench.state_file=%s",
                       table, bench_state);
    assert_near(outcome_check(with, "refresh.partial")->worst, 1.5 / 7, 0.02);
    assert_verdict(with, "protocol.waveform_loaded", "pass");
    assert_true(bench_state_has(bench_state, "refreshes_unshown = 0"));
}

static void a_bad_waveform_file_is_refused(void **state G_GNUC_UNUSED)
{
    g_autofree char *table = write_waveform(110);
    g_autoptr(Outcome) longer =
        command_expect(2, LARGE_PANEL "--set rig.partial_waveform=%s", table);
    assert_contains(longer->messages, "holds 110 bytes, but the SSD1677's table has 105");
    g_autofree char *decimal = testing_write("decimal.txt", "00 11\n128 22\n", -1);
    g_autoptr(Outcome) wrong =
        command_expect(2, LARGE_PANEL "--set rig.partial_waveform=%s", decimal);
    assert_contains(wrong->messages, "decimal.txt:2: '128' is not a byte");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_panel_under_another_name_is_neither_harmed_nor_blamed),
        cmocka_unit_test(each_variant_passes_under_its_own_name),
        cmocka_unit_test(deep_sleep_is_metered_in_the_mode_that_the_sheet_states),
        cmocka_unit_test(every_refresh_of_a_jd79661_is_carried_out),
        cmocka_unit_test(no_partial_refresh_is_claimed_without_a_waveform),
        cmocka_unit_test(a_bad_waveform_file_is_refused),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
