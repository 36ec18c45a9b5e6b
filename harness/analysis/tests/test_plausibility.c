/* Traffic that is not this panel's is named for what it is, and blames no panel. */
#include "harness/analysis/tests/master.h"
#include "harness/base/tests/testing.h"

static void assert_suspected(const Master *master, uint32_t missing_lines, const char *sign)
{
    g_autoptr(Profile) profile = profile_load("ws-2in66b", NULL);
    g_autoptr(Result) result =
        probe_judge(&(Probe){.rate_hz = 50000000, .missing_lines = missing_lines}, master, profile);
    const Check *check = result_check(result, "recording.plausible");
    assert_int_equal(check->verdict, sign ? VERDICT_INCONCLUSIVE : VERDICT_PASS);
    assert_int_equal(result_verdict(result, NULL), check->verdict);
    if (sign) {
        assert_contains(g_array_index(check->findings, Finding, 0).text, sign);
    }
}

static void a_panels_own_commands_are_plausible(void **state G_GNUC_UNUSED)
{
    g_autoptr(Master) master = master_new();
    master_frame(master, 0x11, DATA | 0x03);
    master_frame(master, 0x3C, DATA | 0x05);
    master_frame(master, 0x18, DATA | 0x80);
    assert_suspected(master, 0, NULL);
}

static void a_flash_memory_is_named_and_its_timing_fails_nothing(void **state G_GNUC_UNUSED)
{
    g_autoptr(Master) master = master_new();
    master->pace.cs_setup = 20 * NS;
    master_frame(master, 0x9F, 0, 0, 0);
    for (int page = 0; page < 4; page++) {
        master_frame(master, 0x03, 0x01, page, 0, 0xFF, 0xFF);
    }
    assert_suspected(master, LINE_BIT(LINE_DC), "SPI flash memory");
}

static void each_sign_names_the_likely_probe(void **state G_GNUC_UNUSED)
{
    static const struct {
        int words[6];
        const char *sign;
    } cases[] = {
        {{0, DATA, 0, DATA, 0, DATA}, "SDA is low in all"},
        {{0x11, 0x03, 0x3C, 0x05, 0x18, 0x44}, "No word is data"},
        {{DATA | 0x11, DATA | 0x03, DATA | 0x3C, DATA | 0x05, DATA | 0x18, DATA | 0x80},
         "No word is a command"},
        {{0xB1, DATA | 0x05, 0xC0, DATA | 0x28, 0xE1, DATA | 0x04}, "opcodes are unknown"},
    };
    for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
        g_autoptr(Master) master = master_new();
        for (size_t word = 0; word < G_N_ELEMENTS(cases[i].words); word++) {
            master_frame(master, cases[i].words[word]);
        }
        assert_suspected(master, 0, cases[i].sign);
    }
}

static void traffic_during_a_reset_is_suspected(void **state G_GNUC_UNUSED)
{
    g_autoptr(Master) master = master_new();
    master_set(master, 0, LINE_RST, false);
    master_frame(master, 0x11, DATA | 0x03);
    assert_suspected(master, 0, "RST is low");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_panels_own_commands_are_plausible),
        cmocka_unit_test(a_flash_memory_is_named_and_its_timing_fails_nothing),
        cmocka_unit_test(each_sign_names_the_likely_probe),
        cmocka_unit_test(traffic_during_a_reset_is_suspected),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
