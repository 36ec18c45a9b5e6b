#include <string.h>

#include "harness/base/tests/testing.h"
#include "suites/stimulus.h"

static void the_corner_of_the_datasheet_is_made_exactly(void **state G_GNUC_UNUSED)
{
    g_autoptr(Profile) profile = profile_load("ws-2in66b", NULL);
    LinkSettings at_ease = link_default_settings();
    int wanted_ns[STIMULUS_TIMINGS];
    memset(wanted_ns, AT_EASE, sizeof wanted_ns);
    wanted_ns[TIMING_CLOCK] = stimulus_limit_ns(profile, SIDE_WRITE, TIMING_CLOCK);
    wanted_ns[TIMING_CS_SETUP] = stimulus_limit_ns(profile, SIDE_WRITE, TIMING_CS_SETUP);
    Stimulus made = stimulus_make(profile, &at_ease, SIDE_WRITE, wanted_ns, 5);
    assert_memory_equal(&made.edges, (&(LinkEdges){25, 25, 40, 60, 250, 500}), sizeof made.edges);
    assert_int_equal(stimulus_limit_ns(profile, SIDE_READ, TIMING_CLOCK), 400);
    assert_int_equal(stimulus_limit_ns(profile, SIDE_READ, TIMING_DATA_HOLD), 0);
}

static void any_stimulus_can_be_brought_inside_every_limit(void **state G_GNUC_UNUSED)
{
    g_auto(GStrv) ids = profile_builtin_ids();
    g_autoptr(GRand) random = g_rand_new_with_seed(1);
    LinkSettings at_ease = link_default_settings();
    for (char **id = ids; *id; id++) {
        g_autoptr(Profile) profile = profile_load(*id, NULL);
        for (int round = 0; round < 400; round++) {
            int wanted_ns[STIMULUS_TIMINGS];
            for (int timing = 0; timing < STIMULUS_TIMINGS; timing++) {
                wanted_ns[timing] =
                    g_rand_boolean(random) ? g_rand_int_range(random, 0, 120) : AT_EASE;
            }
            Stimulus made = stimulus_make(profile, &at_ease, round % SIDE_COUNT, wanted_ns, 5);
            assert_true(made.edges.high_ns > 0 && made.edges.low_ns > 0);
            assert_true(stimulus_time_ns(&made, TIMING_DATA_SETUP) >= 0);
            stimulus_keep_inside(&made, profile, 5);
            for (int timing = 0; timing < STIMULUS_TIMINGS; timing++) {
                int limit_ns = stimulus_limit_ns(profile, made.side, timing);
                assert_true(limit_ns == 0 || stimulus_time_ns(&made, timing) >= limit_ns + 5);
            }
        }
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_corner_of_the_datasheet_is_made_exactly),
        cmocka_unit_test(any_stimulus_can_be_brought_inside_every_limit),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
