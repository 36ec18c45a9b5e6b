#include <math.h>

#include "harness/base/tests/testing.h"
#include "harness/rig/watch/lag.h"

/* Ten minutes of batches that come 20 to 45 ms late, with a stall of 2 s each minute. From
 * `lost_at` on, `lost_s` are missing. Returns when the loss is found, or NAN. */
static double find_loss(guint32 seed, double clock_ratio, double lost_at, double lost_s)
{
    g_autoptr(GRand) random = g_rand_new_with_seed(seed);
    Lag lag = {0};
    for (int batch = 0; batch < 30000; batch++) {
        double now = 0.02 * batch;
        double late_s = 0.02 + 0.025 * pow(g_rand_double(random), 4);
        double arrived = fmod(now, 60) > 58 ? now - fmod(now, 60) + 58 : now - late_s;
        double sampled_s = clock_ratio * arrived - (arrived > lost_at ? lost_s : 0);
        if (lag_observe(&lag, 1000 + now, sampled_s) > LAG_LOST_AFTER_S) {
            return now;
        }
    }
    return NAN;
}

static void jitter_stalls_and_drift_are_no_loss(void **state G_GNUC_UNUSED)
{
    for (guint32 seed = 0; seed < 9; seed++) {
        assert_true(isnan(find_loss(seed, 1 + 1e-4 * ((int)seed - 4), INFINITY, 0)));
    }
}

static void one_lost_usb_transfer_is_found_wherever_it_lies(void **state G_GNUC_UNUSED)
{
    for (guint32 seed = 0; seed < 20; seed++) {
        double at = 1 + 29.5 * seed;
        assert_near(find_loss(seed, 1 + 1e-4 * ((int)seed % 3 - 1), at, 0.01), at + 3, 2.2);
    }
}

static void a_slower_sample_rate_than_stated_is_found(void **state G_GNUC_UNUSED)
{
    assert_near(find_loss(1, 0.99, INFINITY, 0), 4.5, 0.5);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(jitter_stalls_and_drift_are_no_loss),
        cmocka_unit_test(one_lost_usb_transfer_is_found_wherever_it_lies),
        cmocka_unit_test(a_slower_sample_rate_than_stated_is_found),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
