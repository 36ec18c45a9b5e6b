#include <string.h>

#include "harness/base/debug_log.h"
#include "harness/base/tests/testing.h"

static void a_long_log_keeps_its_start_and_its_end(void **state G_GNUC_UNUSED)
{
    for (int i = 0; i < 30000; i++) {
        debug_log("meter", "< line %d\033[2J\r\n", i);
    }
    g_autofree char *text = debug_log_take();
    assert_contains(text, "meter    < line 999.[2J\n(9000 lines are left out)\n");
    assert_contains(text, "line 29999.");
    g_autofree char *next = debug_log_take();
    assert_string_equal(next, "");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_long_log_keeps_its_start_and_its_end),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
