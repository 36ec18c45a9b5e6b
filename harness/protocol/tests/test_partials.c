/* The limit on partial refreshes between two full ones. */
#include <math.h>

#include "harness/protocol/tests/script.h"

#define ID "protocol.partial_refreshes"

/* `refreshes` has an F for each full one, a p for each partial one, and a z for a deep sleep. */
static Result *judge(const char *refreshes, double most)
{
    g_autoptr(Profile) profile = script_profile("ws-13in3k");
    if (!isnan(most)) {
        profile_set_house_limit(profile, ID, NAN, most, "house.ini");
    }
    g_autoptr(GString) script = g_string_new(SSD1677_SETUP);
    for (const char *next = refreshes; *next; next++) {
        g_string_append(script, *next == 'F'   ? "22 F7; 20; busy 15s;"
                                : *next == 'p' ? "22 FF; 20; busy 500ms;"
                                               : "10 03; wait 1s;" SSD1677_SETUP);
    }
    return script_judge_with(profile, SCRIPT_SAMPLING, script->str);
}

static void only_a_whole_row_passes_and_any_row_fails(void **state G_GNUC_UNUSED)
{
    static const struct {
        const char *refreshes, *verdict;
        double worst;
    } cases[] = {
        {"FpppF", "pass", 3},      {"FpFpppFppF", "pass", 3},   {"ppFpFppp", "pass", 1},
        {"FppppF", "fail", 4},     {"FppzppF", "fail", 4},      {"ppppF", "fail", 4},
        {"FpFpppp", "fail", 4},    {"Fppp", "inconclusive", 3}, {"ppFF", "inconclusive", 2},
        {"pp", "inconclusive", 2},
    };
    for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
        g_autoptr(Result) result = judge(cases[i].refreshes, 3);
        assert_string_equal(verdict_name(script_check(result, ID)->verdict), cases[i].verdict);
        assert_near(script_check(result, ID)->worst, cases[i].worst, 0);
    }
}

static void a_failure_is_placed_and_blames_the_driver(void **state G_GNUC_UNUSED)
{
    g_autoptr(Result) result = judge("FppppF", 3);
    assert_string_equal(script_finding(result, ID, 0)->text,
                        "the partial refreshes in a row came to 4, over the maximum of 3");
    assert_near(script_check(result, ID)->at, 16.6, 0.2);
    assert_int_equal(script_check(result, ID)->figure.blame, BLAME_DRIVER);
}

static void without_a_limit_the_count_is_kept_for_a_later_one(void **state G_GNUC_UNUSED)
{
    g_autoptr(Result) result = judge("FppF", NAN);
    assert_null(result_check(result, ID));
    assert_near(result_check_to_measure(result, ID)->worst, 2, 0);

    g_autoptr(Result) none = judge("FF", 3);
    assert_string_equal(script_check(none, ID)->note, "the capture shows no partial refresh");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(only_a_whole_row_passes_and_any_row_fails),
        cmocka_unit_test(a_failure_is_placed_and_blames_the_driver),
        cmocka_unit_test(without_a_limit_the_count_is_kept_for_a_later_one),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
