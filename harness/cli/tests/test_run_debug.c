/* A user's first bug report must be enough. */
#include "harness/cli/tests/command.h"

#define RUN "run " QUICK_BENCH " --panel ws-2in66b --suite power --out OUT "

static void a_rig_fault_keeps_the_log(void **state G_GNUC_UNUSED)
{
    g_autoptr(Outcome) run =
        command_expect(2, RUN "--set bench.supply=yes --set bench.fault=meter-gone");
    g_autofree char *log = outcome_file(run, "debug.log");
    const char *const parts[] = {"target", "analyser", "supply", "> *IDN?", "< Keysight"};
    for (size_t i = 0; i < G_N_ELEMENTS(parts); i++) {
        assert_contains(log, parts[i]);
    }
    assert_null(g_strrstr(run->messages, "*IDN?"));
}

static void a_good_run_keeps_it_only_on_request(void **state G_GNUC_UNUSED)
{
    g_autoptr(Outcome) quiet = command_expect(0, RUN);
    g_autofree char *path = g_build_filename(quiet->folder, "debug.log", NULL);
    assert_false(g_file_test(path, G_FILE_TEST_EXISTS));

    g_autoptr(Outcome) told = command_expect(0, RUN "--debug");
    g_autofree char *log = outcome_file(told, "debug.log");
    assert_contains(log, "> READ?");
    assert_contains(told->messages, "> READ?");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_rig_fault_keeps_the_log),
        cmocka_unit_test(a_good_run_keeps_it_only_on_request),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
