/* Over random true timings, sample rates, phases and probe skews, no check passes that is truly
 * outside its limit, and none fails that is truly inside. */
#include <math.h>

#include "harness/analysis/tests/master.h"
#include "harness/base/tests/testing.h"

enum { ROUNDS = 1500, FRAMES = 24 };

typedef struct {
    int verdicts[VERDICT_ERROR];
} Tally;

/* Half near the limit, where a wrong rule would show, and half comfortably inside. */
static int64_t around(GRand *random, int64_t limit_ns)
{
    double factor = g_rand_boolean(random) ? g_rand_double_range(random, 0.6, 1.6)
                                           : g_rand_double_range(random, 1.6, 6);
    return (int64_t)(factor * (double)(limit_ns * NS));
}

static Pace random_pace(GRand *random, bool reads)
{
    Pace pace = {.wires = g_rand_int_range(random, 3, 5)};
    pace.high = around(random, reads ? 180 : 30);
    pace.low = around(random, reads ? 180 : 30);
    int64_t period = pace.high + pace.low;
    int64_t setup = around(random, 10);
    int64_t hold = g_rand_boolean(random) ? around(random, 35) : period - setup;
    pace.data_hold = CLAMP(hold, 6 * NS, period - 6 * NS);
    pace.cs_setup = around(random, 70);
    pace.cs_hold = around(random, 50);
    pace.cs_high = around(random, reads ? 200 : 100);
    /* Or the first bit of a frame would be set before the last of the frame before. */
    pace.cs_high = MAX(pace.cs_high, pace.low - pace.cs_hold - pace.cs_setup);
    pace.dc_setup = around(random, 20);
    pace.dc_setup = MIN(pace.dc_setup, pace.cs_high - 12 * NS);
    return pace;
}

static Probe random_probe(GRand *random)
{
    static const uint64_t rates[] = {8000000, 24000000, 50000000, 100000000, 400000000, 1000000000};
    Probe probe = {.start = g_rand_int_range(random, 0, 1000000)};
    probe.rate_hz = g_rand_boolean(random)
                        ? rates[g_rand_int_range(random, 0, G_N_ELEMENTS(rates))]
                        : (uint64_t)g_rand_int_range(random, 10000000, 600000000);
    if (g_rand_boolean(random)) {
        probe.stated_skew = g_rand_int_range(random, 1, 4000);
        for (Line line = 0; line < LINE_COUNT; line++) {
            probe.delay[line] = g_rand_int_range(random, 0, (int)probe.stated_skew + 1);
        }
    }
    return probe;
}

/* The shortest true interval of a check, in ps. */
static int64_t truth_of(const Pace *pace, const char *name)
{
    const struct {
        const char *name;
        int64_t ps;
    } truths[] = {
        {"clock", pace->high + pace->low},
        {"clock_high", pace->high},
        {"clock_low", pace->low},
        {"cs_setup", pace->cs_setup},
        {"cs_hold", pace->cs_hold},
        {"cs_hold_rise", pace->high + pace->cs_hold},
        {"cs_high", pace->cs_high},
        {"data_setup", pace->high + pace->low - pace->data_hold},
        {"data_hold", pace->data_hold},
        {"dc_setup", pace->dc_setup},
        {"dc_hold", pace->cs_high - pace->dc_setup},
    };
    for (size_t i = 0; i < G_N_ELEMENTS(truths); i++) {
        if (g_str_equal(truths[i].name, name)) {
            return truths[i].ps;
        }
    }
    return -1;
}

static bool is_inside(const Result *result, const Pace *pace, const char *id)
{
    const Figure *figure = &result_check(result, id)->figure;
    return truth_of(pace, strchr(id, '.') + 1) >=
           llround(1e12 * (*figure->unit == 'H' ? 1 / figure->max : figure->min));
}

static void compare_with_truth(const Result *result, const Pace *pace, int round, Tally *tally)
{
    for (guint i = 0; i < result->checks->len; i++) {
        const Check *check = g_ptr_array_index(result->checks, i);
        const char *id = check->figure.id;
        bool is_bus = g_str_has_prefix(id, "write.") || g_str_has_prefix(id, "read.");
        if (!is_bus || check->verdict <= VERDICT_INFO) {
            continue;
        }
        tally->verdicts[check->verdict]++;
        bool inside = is_inside(result, pace, id);
        if (check->verdict == VERDICT_FAIL && check->note && strstr(check->note, "either side")) {
            inside = is_inside(result, pace, "write.data_setup") &&
                     is_inside(result, pace, "write.data_hold");
        }
        if (check->verdict == (inside ? VERDICT_FAIL : VERDICT_PASS)) {
            fail_msg("round %d: %s is truly %.3f ns, but its verdict at %g MS/s is %s", round, id,
                     (double)truth_of(pace, strchr(id, '.') + 1) / 1e3,
                     (double)result->sampling.samplerate_hz / 1e6, verdict_name(check->verdict));
        }
    }
}

static void no_verdict_contradicts_the_truth(void **state G_GNUC_UNUSED)
{
    g_autoptr(GRand) random = g_rand_new_with_seed(20);
    g_autoptr(Profile) ssd = profile_load("ws-2in66b", NULL);
    g_autoptr(Profile) jd = profile_load("gdew027w3", NULL);
    Tally tally = {0};
    for (int round = 0; round < ROUNDS; round++) {
        bool is_ssd = round % 2;
        bool reads = g_rand_int_range(random, 0, 3) == 0;
        g_autoptr(Master) master = master_new();
        master->pace = random_pace(random, reads && is_ssd);
        Probe probe = random_probe(random);
        for (int frame = 0; frame < FRAMES; frame++) {
            /* The pause changes the phase, and the frames after it show the true CS high time. */
            master->now += g_rand_int_range(random, 0, 500000);
            int command = reads ? (is_ssd ? 0x2F : 0x71) : 0x2C;
            master_frame(master, command);
            master_frame(master, DATA | 0x55, DATA | g_rand_int_range(random, 0, 256));
            master_frame(master, 0x2C);
        }
        g_autoptr(Result) result = probe_judge(&probe, master, is_ssd ? ssd : jd);
        compare_with_truth(result, &master->pace, round, &tally);
    }
    /* A rule that never decided anything would be sound too. */
    assert_true(tally.verdicts[VERDICT_PASS] > 4 * ROUNDS);
    assert_true(tally.verdicts[VERDICT_FAIL] > ROUNDS / 2);
    assert_true(tally.verdicts[VERDICT_INCONCLUSIVE] > ROUNDS / 2);
}

int main(void)
{
    const struct CMUnitTest tests[] = {cmocka_unit_test(no_verdict_contradicts_the_truth)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
