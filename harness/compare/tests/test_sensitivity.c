/* Waveforms of known timing, sampled at random phases and judged by the real analysis. */
#include <gsl/gsl_randist.h>
#include <math.h>

#include "harness/analysis/power.h"
#include "harness/analysis/tests/master.h"
#include "harness/base/tests/testing.h"
#include "harness/compare/comparison.h"

enum { RATE_HZ = 24000000, FRAMES = 2000, TRIES = 100 };

typedef struct {
    int64_t cs_setup, cs_high, clock_half;
    int64_t gap_jitter; /* with none, and no clock error, frames keep step with the analyser */
    double sleep_a, sleep_noise_a, refresh_s;
} Firmware;

typedef struct {
    Profile *profile;
    gsl_rng *random;
} Lab;

static Firmware usual(void)
{
    return (Firmware){140 * NS, 1000 * NS, 250 * NS, 100 * NS, 1e-6, 0.03e-6, 15};
}

static void wait_busy(Master *master, double seconds)
{
    master_set(master, master->now + MS / 10, LINE_BUSY, true);
    master->now += MS / 10 + llround(seconds * 1e12);
    master_set(master, master->now, LINE_BUSY, false);
}

static void drive(const Lab *lab, const Firmware *firmware, Master *master)
{
    master->pace.cs_setup = firmware->cs_setup;
    master->pace.high = master->pace.low = master->pace.data_hold = firmware->clock_half;
    master->pace.cs_hold = 350 * NS - firmware->cs_setup;
    master->pace.dc_setup = 100 * NS;
    for (int frame = 0; frame < FRAMES; frame++) {
        master->pace.cs_high = firmware->cs_high +
                               llround(gsl_rng_uniform(lab->random) * (double)firmware->gap_jitter);
        master_frame(master, frame % 2 ? DATA | 0x05 : 0x3C);
    }
    master_frame(master, 0x20);
    /* A refresh differs by 0.5 % from one time to the next. */
    wait_busy(master, firmware->refresh_s * (1 + gsl_ran_gaussian(lab->random, 0.005)));
    master_frame(master, 0x10, DATA | 0x01);
    master->now += 4000 * MS;
    master_set(master, master->now, LINE_RST, false);
}

/* Ten readings a second. */
static void read_meter(const Lab *lab, const Firmware *firmware, Result *result)
{
    g_autoptr(Power) power = power_new(result, &(PowerSetup){.supply_v = 3});
    double asleep_at = g_array_index(result->spans, Span, result->spans->len - 1).from;
    for (int reading = 0; reading < 10 * result->capture_to; reading++) {
        double at = reading / 10.0;
        double noise = gsl_ran_gaussian(lab->random, 1);
        power_add(power, at,
                  at < asleep_at ? 4e-3 + 0.5e-3 * noise
                                 : firmware->sleep_a + firmware->sleep_noise_a * noise);
    }
    power_finish(power);
}

static Result *measure(const Lab *lab, Firmware firmware)
{
    g_autoptr(Master) master = master_new();
    drive(lab, &firmware, master);
    Probe probe = {.rate_hz = RATE_HZ,
                   .start = -(int64_t)gsl_rng_uniform_int(lab->random, 1000 * NS)};
    Result *result = probe_judge(&probe, master, lab->profile);
    read_meter(lab, &firmware, result);
    return result;
}

/* Each of `tries` pairs of runs must give this reason; NULL stands for no regression. */
static void expect(const Lab *lab, Firmware before, Firmware after, int tries, const char *reason)
{
    for (int seed = 1; seed <= tries; seed++) {
        gsl_rng_set(lab->random, seed);
        g_autoptr(Result) baseline = measure(lab, before);
        g_autoptr(Result) run = measure(lab, after);
        g_autoptr(Comparison) comparison = comparison_new(baseline, run, NULL);
        assert_int_equal(result_verdict(run, NULL), VERDICT_PASS);
        assert_int_equal(result_check(run, "power.deep_sleep")->verdict, VERDICT_PASS);
        if (reason ? !g_str_equal(comparison->reason, reason)
                   : comparison->verdict != VERDICT_PASS) {
            fail_msg("seed %d: %s %s", seed, comparison->reason,
                     comparison_check_at(comparison, 0)->reason);
        }
    }
}

static void ten_nanoseconds_are_found_at_24_megasamples(void **state)
{
    Firmware faster = usual();
    faster.cs_setup = 130 * NS;
    expect(*state, usual(), faster, TRIES, "Got worse: write.cs_setup.");
}

static void the_same_firmware_raises_no_alarm(void **state)
{
    expect(*state, usual(), usual(), TRIES, NULL);
}

/* Here the tolerance is no help: the means of two runs scatter by 13 %. */
static void noise_on_the_meter_is_not_taken_for_a_move(void **state)
{
    const Lab *lab = *state;
    Firmware noisy = usual();
    noisy.sleep_noise_a = 0.5e-6;
    for (int seed = 1; seed <= TRIES; seed++) {
        gsl_rng_set(lab->random, seed);
        g_autoptr(Result) baseline = measure(lab, noisy);
        g_autoptr(Result) run = measure(lab, noisy);
        const Check *after = result_check(run, "power.deep_sleep");
        Movement worst = movement_of_worst(result_check(baseline, "power.deep_sleep"), after);
        assert_true(movement_worsening(after, &worst) < worst.uncertainty);
    }
}

static void keeping_step_with_the_analyser_raises_no_alarm(void **state)
{
    /* Frames then meet the analyser at one, two, three and four phases. */
    static const int64_t gaps[] = {1150000, 1212500, 1163889, 1181250};
    for (size_t i = 0; i < G_N_ELEMENTS(gaps); i++) {
        Firmware locked = usual();
        locked.cs_high = gaps[i];
        locked.gap_jitter = 0;
        expect(*state, locked, locked, 10, NULL);
    }
}

static void a_move_within_the_tolerance_is_no_regression(void **state)
{
    Firmware faster = usual();
    faster.cs_setup = 136 * NS;
    expect(*state, usual(), faster, 10, NULL);
}

static void a_refresh_does_not_hide_a_shorter_gap(void **state)
{
    Firmware before = usual();
    before.cs_high = 220 * NS;
    Firmware after = before;
    after.cs_high = 200 * NS;
    expect(*state, before, after, 5, "Got worse: write.cs_high.");
}

static void a_faster_clock_is_found(void **state)
{
    Firmware faster = usual();
    faster.clock_half = 231 * NS;
    expect(*state, usual(), faster, 5,
           "Got worse: write.clock, write.clock_high, write.clock_low, write.data_setup, "
           "write.data_hold.");
}

static void more_current_is_found_inside_the_limit(void **state)
{
    Firmware leaky = usual();
    leaky.sleep_a = 1.5e-6;
    expect(*state, usual(), leaky, 10, "Got worse: power.deep_sleep.");
}

int main(void)
{
    Lab lab = {profile_load("ws-2in66b", NULL), gsl_rng_alloc(gsl_rng_mt19937)};
    const struct CMUnitTest tests[] = {
        cmocka_unit_test_prestate(ten_nanoseconds_are_found_at_24_megasamples, &lab),
        cmocka_unit_test_prestate(the_same_firmware_raises_no_alarm, &lab),
        cmocka_unit_test_prestate(noise_on_the_meter_is_not_taken_for_a_move, &lab),
        cmocka_unit_test_prestate(keeping_step_with_the_analyser_raises_no_alarm, &lab),
        cmocka_unit_test_prestate(a_move_within_the_tolerance_is_no_regression, &lab),
        cmocka_unit_test_prestate(a_refresh_does_not_hide_a_shorter_gap, &lab),
        cmocka_unit_test_prestate(a_faster_clock_is_found, &lab),
        cmocka_unit_test_prestate(more_current_is_found_inside_the_limit, &lab),
    };
    int failures = cmocka_run_group_tests(tests, NULL, NULL);
    gsl_rng_free(lab.random);
    profile_free(lab.profile);
    return failures;
}
