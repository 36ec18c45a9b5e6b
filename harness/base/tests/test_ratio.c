#include "harness/base/ratio.h"
#include "harness/base/tests/testing.h"

static uint64_t random_number(GRand *random)
{
    uint64_t bits = (uint64_t)g_rand_int(random) << 32 | g_rand_int(random);
    return (bits >> g_rand_int_range(random, 0, 64)) | 1;
}

static void known_quotients_are_exact(void **state G_GNUC_UNUSED)
{
    Quotient wide = ratio_scale(UINT64_C(3600000000000001), 4000000000, UINT64_C(1000000000000));
    assert_true(wide.whole == UINT64_C(14400000000000) && wide.remainder == 4000000000);
    assert_true(ratio_scale(UINT64_MAX, UINT64_MAX - 1, UINT64_MAX).whole == UINT64_MAX - 1);
    assert_true(ratio_scale(UINT64_C(1) << 63, 4, 2).whole == UINT64_MAX);
}

static void the_quotient_multiplies_back(void **state G_GNUC_UNUSED)
{
    g_autoptr(GRand) random = g_rand_new_with_seed(1);
    for (int i = 0; i < 100000; i++) {
        uint64_t value = random_number(random);
        uint64_t multiplier = random_number(random);
        uint64_t divisor = random_number(random);
        Quotient found = ratio_scale(value, multiplier, divisor);
        double expected = (double)value * (double)multiplier / (double)divisor;
        assert_near((double)found.whole, MIN(expected, 0x1p64), 1 + 1e-12 * expected);
        assert_true(found.remainder < divisor);
        assert_true(found.whole == UINT64_MAX ||
                    found.whole * divisor + found.remainder == value * multiplier);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(known_quotients_are_exact),
        cmocka_unit_test(the_quotient_multiplies_back),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
