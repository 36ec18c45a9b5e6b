/* `check` on an oscilloscope's CSV of a few words, whole and spoiled. */
#include <math.h>

#include "harness/cli/tests/command.h"

enum { FRAME_NS = 2000, FRAMES = 6, BIT_NS = 200, RUNT_AT = 3 * FRAME_NS + 420 };

typedef struct {
    int cs_setup_ns, step_ns;
    double ceiling_v; /* of the screen */
    bool has_runt;
    bool is_quiet; /* its high level has one code, and its low level two */
} Shot;

static const Shot GOOD = {150, 1, 9, false, false};

/* Command 24, and then pixels, with RC edges and noise. */
static char *save(Shot shot)
{
    g_autoptr(GRand) random = g_rand_new_with_seed(1);
    g_autoptr(GString) text = g_string_new("x-axis,SCL,SDA,CS,DC\nsecond,Volt,Volt,Volt,Volt\n");
    double volts[] = {0, 0, 3.3, 0};
    for (int ns = 0; ns < FRAMES * FRAME_NS; ns++) {
        int at = ns % FRAME_NS;
        int bit = at / BIT_NS - 1;
        bool is_clocked = bit >= 0 && bit < 8;
        unsigned word = ns < FRAME_NS ? 0x24 : 0xA5;
        bool is_runt = shot.has_runt && ns >= RUNT_AT && ns < RUNT_AT + 2;
        const bool highs[] = {(is_clocked && at % BIT_NS >= BIT_NS / 2) || is_runt,
                              is_clocked && (word >> (7 - bit)) & 1,
                              at < 300 - shot.cs_setup_ns || at >= 1900, ns >= FRAME_NS};
        g_autoptr(GString) row = g_string_new(NULL);
        for (size_t i = 0; i < G_N_ELEMENTS(volts); i++) {
            volts[i] += (3.3 * highs[i] - volts[i]) * 0.4;
            double noisy_v = volts[i] + g_rand_double_range(random, -0.05, 0.05);
            if (shot.is_quiet) {
                noisy_v = 0.04 * round(volts[i] / 0.04 - 0.1) -
                          (volts[i] < 0.02 && ns % 4 == 0 ? 0.04 : 0);
            }
            g_string_append_printf(row, ",%.3f", fmin(noisy_v, shot.ceiling_v));
        }
        if (ns % shot.step_ns == 0) {
            g_string_append_printf(text, "%.6e%s\n", ns * 1e-9, row->str);
        }
    }
    return testing_write("scope.csv", text->str, -1);
}

static Outcome *check_shot(int status, Shot shot)
{
    g_autofree char *path = save(shot);
    return command_expect(status, "check '%s' --panel ws-2in66b --out OUT", path);
}

static void a_good_trace_passes_and_its_slowest_edge_is_drawn(void **state G_GNUC_UNUSED)
{
    g_autoptr(Outcome) run = check_shot(0, GOOD);
    assert_near(outcome_check(run, "write.cs_setup")->worst, 150e-9, 0.5e-9);
    assert_near(outcome_check(run, "level.edge_time")->worst, 2.8e-9, 0.5e-9);
    g_autofree char *html = outcome_file(run, "report.html");
    assert_contains(html, "VIH");
}

static void a_short_time_fails(void **state G_GNUC_UNUSED)
{
    Shot shot = GOOD;
    shot.cs_setup_ns = 54;
    g_autoptr(Outcome) run = check_shot(1, shot);
    assert_verdict(run, "write.cs_setup", "fail");
}

static void a_spoiled_trace_does_not_pass(void **state G_GNUC_UNUSED)
{
    const char *const doubted[] = {"recording.plausible", "recording.plausible", "write.cs_setup"};
    Shot shots[] = {GOOD, GOOD, GOOD};
    shots[0].ceiling_v = 2;
    shots[1].has_runt = true;
    shots[2].step_ns = 50;
    shots[2].cs_setup_ns = 54;
    for (size_t i = 0; i < G_N_ELEMENTS(shots); i++) {
        g_autoptr(Outcome) run = check_shot(3, shots[i]);
        assert_verdict(run, doubted[i], "inconclusive");
    }
}

static void a_quiet_8_bit_trace_is_not_taken_for_clipped(void **state G_GNUC_UNUSED)
{
    Shot shot = GOOD;
    shot.is_quiet = true;
    g_autoptr(Outcome) run = check_shot(0, shot);
    assert_verdict(run, "write.cs_setup", "pass");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_good_trace_passes_and_its_slowest_edge_is_drawn),
        cmocka_unit_test(a_short_time_fails),
        cmocka_unit_test(a_spoiled_trace_does_not_pass),
        cmocka_unit_test(a_quiet_8_bit_trace_is_not_taken_for_clipped),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
