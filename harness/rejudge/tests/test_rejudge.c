/* The oracle is a first judging under the new limits, which judging a stored result must equal. */
#include <math.h>

#include "harness/analysis/power.h"
#include "harness/analysis/tests/master.h"
#include "harness/base/tests/testing.h"
#include "harness/rejudge/rejudge.h"
#include "harness/store/schema.h"
#include "harness/store/store.h"

#define PANEL "ws-2in66b"

static char *limits_file(const char *text)
{
    return testing_write("house.ini", text, -1);
}

/* `limits` is the text of a file, or NULL. */
static Profile *profile_with(const char *limits)
{
    Profile *profile = profile_load(PANEL, NULL);
    g_autofree char *path = limits ? limits_file(limits) : NULL;
    g_autoptr(GError) error = NULL;
    if (path) {
        profile_apply_house_limits(profile, path, &error);
    }
    assert_no_error(error);
    return profile;
}

static Result *judged(const Probe *probe, const Master *master, const char *limits)
{
    g_autoptr(Profile) profile = profile_with(limits);
    return probe_judge(probe, master, profile);
}

static void judge_again(Result *result, const char *limits)
{
    g_autofree char *path = limits_file(limits);
    g_autoptr(GError) error = NULL;
    rejudge(result, path, &error);
    assert_no_error(error);
}

/* Without its measurements, the file is as the first release wrote it. */
static Result *through_a_file(const Result *result, bool keeps_measurements)
{
    g_autoptr(json_t) pictures = json_array();
    g_autoptr(json_t) root = schema_document(result, pictures);
    json_t *checks = json_object_get(root, "checks");
    for (size_t i = 0; i < json_array_size(checks) && !keeps_measurements; i++) {
        json_object_del(json_array_get(checks, i), "measurements");
        json_object_del(root, SCHEMA_UNLISTED);
    }
    g_autofree char *text = json_text(root);
    g_autofree char *path = testing_write("result.json", text, -1);
    g_autoptr(GError) error = NULL;
    Result *loaded = result_load(path, &error);
    assert_no_error(error);
    return loaded;
}

static Verdict verdict_of(const Result *result, const char *id)
{
    assert_non_null(result_check(result, id));
    return result_check(result, id)->verdict;
}

static const char *last_note(const Result *result)
{
    return result->notes->pdata[result->notes->len - 1];
}

/* A reset, a refresh, and frames whose times scatter about those of a safe pace. */
static Master *random_master(GRand *random, int rounds)
{
    Master *master = master_new();
    int64_t scale = g_rand_boolean(random) ? 1 : 30;
    for (int round = 0; round < rounds; round++) {
        master_set(master, master->now += MS / 100, LINE_RST, false);
        master_set(master, master->now += g_rand_int_range(random, 180, 400) * MS / 1000, LINE_RST,
                   true);
        for (int frame = 0; frame < 6; frame++) {
            master->pace.cs_setup = g_rand_int_range(random, 250, 400) * NS * scale;
            master->pace.high = g_rand_int_range(random, 60, 110) * NS;
            master->pace.data_hold = g_rand_int_range(random, 2, 100) * NS;
            master_frame(master, 0x00, DATA | 0x18);
        }
        master->pace.data_hold = 90 * NS;
        master_frame(master, 0x22, DATA | 0xF7);
        master_frame(master, 0x20);
        master_set(master, master->now += MS / 1000, LINE_BUSY, true);
        master_set(master, master->now += g_rand_int_range(random, 11000, 17000) * MS, LINE_BUSY,
                   false);
    }
    master_frame(master, 0x10, DATA | 0x01);
    return master;
}

static char *random_limits(GRand *random, const Check *seen)
{
    double mean = isnan(seen->mean) ? 1e-6 : seen->mean;
    double one = mean * g_rand_double_range(random, 0.55, 1.05);
    double other = fmax(mean * g_rand_double_range(random, 0.95, 1.6), one);
    int sides = g_rand_int_range(random, 1, 4);
    GString *text = g_string_new(NULL);
    g_string_printf(text, "[%s]\n", seen->figure.id);
    if (sides & 1) {
        g_string_append_printf(text, "min = %.4g\n", one);
    }
    if (sides & 2) {
        g_string_append_printf(text, "max = %.4g\n", fmax(other, seen->figure.min));
    }
    if (sides == 1 && one > seen->figure.max) {
        g_string_append_printf(text, "max = %.4g\n", other);
    }
    return g_string_free(text, FALSE);
}

typedef struct {
    int oracle[VERDICT_ERROR], proved[VERDICT_ERROR];
} Tally;

static void assert_proves_no_more(const Result *again, const Result *oracle, const char *id,
                                  Tally *tally)
{
    const Check *ours = result_check(again, id);
    const Check *truth = result_check(oracle, id);
    if (ours->verdict != VERDICT_INCONCLUSIVE) {
        assert_string_equal(verdict_name(ours->verdict), verdict_name(truth->verdict));
    }

    assert_true(ours->verdict <= VERDICT_PASS || ours->remedy);
    tally->oracle[truth->verdict]++;
    tally->proved[ours->verdict]++;
}

static void assert_same(const Result *again, const Result *oracle, const char *id)
{
    const Check *ours = result_check(again, id);
    const Check *truth = result_check(oracle, id);
    assert_string_equal(verdict_name(ours->verdict), verdict_name(truth->verdict));
    assert_int_equal(ours->violations, truth->violations);
    assert_memory_equal(&ours->worst, &truth->worst, sizeof ours->worst);
}

static void assert_agrees(const Result *first, const char *limits, const Result *oracle,
                          const char *id, Tally *tally)
{
    g_autoptr(Result) stored = through_a_file(first, true);
    judge_again(stored, limits);
    assert_same(stored, oracle, id);
    g_autoptr(Result) summarised = through_a_file(first, false);
    judge_again(summarised, limits);
    assert_proves_no_more(summarised, oracle, id, tally);
}

static void times_agree_with_a_first_judging(void **state G_GNUC_UNUSED)
{
    static const char *const ids[] = {"write.cs_setup",   "write.clock",  "write.data_hold",
                                      "write.clock_high", "refresh.full", "protocol.reset_pulse"};
    g_autoptr(GRand) random = g_rand_new_with_seed(7);
    Tally tally = {0};
    for (guint round = 0; round < 420; round++) {
        const char *id = ids[round % G_N_ELEMENTS(ids)];
        g_autoptr(Master) master = random_master(random, g_rand_int_range(random, 1, 5));
        Probe probe = {.rate_hz = g_rand_boolean(random) ? 48000000 : 100000000};
        g_autoptr(Result) plain = judged(&probe, master, NULL);
        g_autofree char *before =
            g_rand_boolean(random) ? random_limits(random, result_check(plain, id)) : NULL;
        g_autofree char *after = random_limits(random, result_check(plain, id));
        g_autoptr(Result) oracle = judged(&probe, master, after);
        g_autoptr(Result) first = judged(&probe, master, before);
        assert_agrees(first, after, oracle, id, &tally);
    }
    assert_true(tally.oracle[VERDICT_PASS] > 70 && tally.oracle[VERDICT_FAIL] > 70);
    assert_true(tally.proved[VERDICT_PASS] > 0.7 * tally.oracle[VERDICT_PASS]);
    assert_true(tally.proved[VERDICT_FAIL] > 0.7 * tally.oracle[VERDICT_FAIL]);
}

/* Each of `sleeps` windows is steady, or drifts, or is overloaded, or has too few readings. */
static Result *metered(guint32 seed, int sleeps, const char *limits)
{
    g_autoptr(GRand) random = g_rand_new_with_seed(seed);
    g_autoptr(Profile) profile = profile_with(limits);
    Result *result = analysis_blank_result("run", profile);
    result->sampling.samplerate_hz = 1000000;
    result->words = 1;
    for (int i = 0; i < sleeps; i++) {
        Span span = {SPAN_DEEP_SLEEP, 10.0 * i, 10.0 * i + 9, .cut = false};
        g_array_append_val(result->spans, span);
        int kind = g_rand_int_range(random, 0, 9);
        double level = g_rand_double_range(random, 0.8e-6, 1.4e-6);
        double slope = kind == 0 ? 0.05 : kind == 1 ? -0.05 : 0;
        for (int n = 0; n < (kind == 2 ? 3 : 12); n++) {
            double amperes = level * (g_rand_double_range(random, 0.98, 1.02) + slope * n);
            Reading reading = {span.from + 2 + n / 2.0, kind == 3 && n == 5 ? INFINITY : amperes};
            g_array_append_val(result->readings, reading);
        }
    }
    g_autoptr(Power) power = power_new(result, &(PowerSetup){0.005, 20e-9, .supply_v = NAN});
    for (guint i = 0; i < result->readings->len; i++) {
        const Reading *reading = &g_array_index(result->readings, Reading, i);
        power_add(power, reading->at, reading->amperes);
    }
    power_finish(power);
    return result;
}

static void currents_agree_with_a_first_judging(void **state G_GNUC_UNUSED)
{
    static const char id[] = "power.deep_sleep";
    g_autoptr(GRand) random = g_rand_new_with_seed(8);
    Tally tally = {0};
    for (guint32 seed = 0; seed < 500; seed++) {
        int sleeps = g_rand_int_range(random, 1, 3);
        g_autoptr(Result) plain = metered(seed, sleeps, NULL);
        g_autofree char *before =
            g_rand_boolean(random) ? random_limits(random, result_check(plain, id)) : NULL;
        g_autofree char *after = random_limits(random, result_check(plain, id));
        g_autoptr(Result) oracle = metered(seed, sleeps, after);
        g_autoptr(Result) first = metered(seed, sleeps, before);
        assert_agrees(first, after, oracle, id, &tally);
    }
    assert_true(tally.oracle[VERDICT_INCONCLUSIVE] > 50);
    assert_true(tally.proved[VERDICT_PASS] > 0.5 * tally.oracle[VERDICT_PASS]);
    assert_true(tally.proved[VERDICT_FAIL] > 0.3 * tally.oracle[VERDICT_FAIL]);
}

static const Probe FAST = {.rate_hz = 100000000};

static Master *steady_master(int bits_short)
{
    Master *master = master_new();
    master->pace.cs_setup = 200 * NS;
    for (int i = 0; i < 4; i++) {
        master_frame(master, 0x22, DATA | 0xF7);
    }
    master_send(master, (const int[]){0x22}, 1, bits_short);
    return master;
}

static void a_run_with_an_error_stays_one(void **state G_GNUC_UNUSED)
{
    g_autoptr(Master) master = steady_master(0);

    g_autoptr(Result) result = judged(&FAST, master, NULL);
    result_set_error(result, "the analyser is gone");
    judge_again(result, "[write.cs_setup]\nmin = 1 ns\n[write.cs_hold]\nmin = 9 us\n");
    assert_int_equal(result_verdict(result, NULL), VERDICT_ERROR);
    assert_int_equal(verdict_of(result, "write.cs_setup"), VERDICT_INCONCLUSIVE);
    assert_int_equal(verdict_of(result, "write.cs_hold"), VERDICT_INCONCLUSIVE);
}

static void limits_do_not_talk_aliasing_away(void **state G_GNUC_UNUSED)
{
    const Probe slow = {.rate_hz = 24000000};
    g_autoptr(Master) master = steady_master(3);

    g_autoptr(Result) first = judged(&slow, master, NULL);
    for (int is_whole = 0; is_whole < 2; is_whole++) {
        g_autoptr(Result) result = through_a_file(first, is_whole);
        assert_contains(result_check(result, "write.clock")->note, "aliasing");
        judge_again(result, "[write.clock]\nmax = 4 MHz\n[write.clock_high]\nmin = 100 ns\n");
        assert_int_equal(verdict_of(result, "write.clock"), VERDICT_INCONCLUSIVE);
    }
}

static void what_the_profile_does_not_list_is_stored_too(void **state G_GNUC_UNUSED)
{
    g_autoptr(Master) master = steady_master(0);
    g_autoptr(Result) first = judged(&FAST, master, NULL);
    assert_null(result_check(first, "write.cs_hold_rise"));
    const struct {
        bool is_whole;
        const char *limits;
        Verdict verdict;
    } cases[] = {{true, "[write.cs_hold_rise]\nmin = 20 ns\n", VERDICT_PASS},
                 {true, "[write.cs_hold_rise]\nmin = 20 us\n", VERDICT_FAIL},
                 {false, "[write.cs_hold_rise]\nmin = 20 ns\n", VERDICT_INCONCLUSIVE}};
    for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
        g_autoptr(Result) result = through_a_file(first, cases[i].is_whole);
        judge_again(result, cases[i].limits);
        assert_int_equal(verdict_of(result, "write.cs_hold_rise"), cases[i].verdict);
    }
}

static void old_house_limits_give_way_but_the_rigs_stays(void **state G_GNUC_UNUSED)
{
    g_autoptr(GRand) random = g_rand_new_with_seed(1);
    g_autoptr(Master) master = random_master(random, 1);
    g_autoptr(Profile) profile = profile_with("[write.cs_setup]\nmin = 50 us\n");
    profile_set_house_limit(profile, "protocol.reset_pulse", 1e-6, 1e-4, "rig bench-1");
    g_autoptr(Result) result = probe_judge(&FAST, master, profile);
    result_add_fact(result, "rig", "Rig", "bench-1");
    result->reset_max_s = 1e-4;
    assert_int_equal(verdict_of(result, "write.cs_setup"), VERDICT_FAIL);
    judge_again(result, "[protocol.reset_pulse]\nmin = 1 us\nmax = 1 s\n");
    assert_int_equal(verdict_of(result, "write.cs_setup"), VERDICT_PASS);
    assert_string_equal(result_check(result, "write.cs_setup")->figure.house, "");
    assert_contains(last_note(result), "write.cs_setup from ≥ 50 µs to ≥ 60 ns");
    assert_int_equal(verdict_of(result, "protocol.reset_pulse"), VERDICT_FAIL);
}

static void advice_never_becomes_a_failure(void **state G_GNUC_UNUSED)
{
    g_autoptr(GRand) random = g_rand_new_with_seed(2);
    g_autoptr(Master) master = random_master(random, 2);
    g_autoptr(Result) result = judged(&FAST, master, "[protocol.update_interval]\nmin = 1 us\n");
    judge_again(result, "[protocol.update_interval]\nmin = 180 s\n");
    assert_int_equal(verdict_of(result, "protocol.update_interval"), VERDICT_WARN);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(times_agree_with_a_first_judging),
        cmocka_unit_test(currents_agree_with_a_first_judging),
        cmocka_unit_test(a_run_with_an_error_stays_one),
        cmocka_unit_test(limits_do_not_talk_aliasing_away),
        cmocka_unit_test(what_the_profile_does_not_list_is_stored_too),
        cmocka_unit_test(old_house_limits_give_way_but_the_rigs_stays),
        cmocka_unit_test(advice_never_becomes_a_failure),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
