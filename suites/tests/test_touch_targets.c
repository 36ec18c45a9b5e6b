#include "harness/base/tests/testing.h"
#include "suites/touch_targets.h"

static void no_mirror_or_swap_puts_all_five_on_their_targets(void **state G_GNUC_UNUSED)
{
    for (int width = 64; width <= 960; width += 56) {
        for (int height = 64; height <= 680; height += 28) {
            const Profile profile = {.width = width, .height = height};
            for (int axes = 0; axes < TOUCH_AXES_COUNT; axes++) {
                int hits = 0;
                for (int number = 1; number <= TOUCH_TARGETS; number++) {
                    Place place =
                        touch_place_of(&profile, axes, touch_target_place(&profile, number));
                    hits += touch_target_at(&profile, place) == number;
                }
                assert_int_equal(hits == TOUCH_TARGETS, axes == 0);
            }
        }
    }
}

static void a_point_off_the_glass_or_midway_is_on_no_target(void **state G_GNUC_UNUSED)
{
    const Profile profile = {.width = 177, .height = 264};
    assert_int_equal(touch_target_at(&profile, (Place){176, 263}), 3);
    assert_int_equal(touch_target_at(&profile, (Place){177, 263}), 0);
    assert_int_equal(touch_target_at(&profile, (Place){4095, 4095}), 0);
    assert_int_equal(touch_target_at(&profile, (Place){88, 0}), 0);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(no_mirror_or_swap_puts_all_five_on_their_targets),
        cmocka_unit_test(a_point_off_the_glass_or_midway_is_on_no_target),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
