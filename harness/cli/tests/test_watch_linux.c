/* The bench's Linux board, as programs see it. */
#include "harness/cli/tests/watching.h"

static void assert_one_good_update(const Outcome *run)
{
    assert_ids(run, VERDICT_WARN, "refresh.full");
    assert_int_equal(run->result->pictures->len, 1);
    assert_int_equal(g_array_index(run->result->pictures, Shown, 0).pixels[COLOUR_BLACK], 76 * 296);
}

static void each_way_to_the_pins_and_to_wait_works(void **state G_GNUC_UNUSED)
{
    const char *const ways[] = {
        "v2 limits wake status draw refresh edge sleep",
        "sysfs mode-3 wake draw refresh spin sleep",
        "v2 thread sleep",
#ifdef HAVE_GPIOD
        "libgpiod wake draw refresh edge sleep",
#endif
    };
    for (size_t i = 0; i < G_N_ELEMENTS(ways); i++) {
        g_autoptr(Outcome) run = command_expect(0, WATCH "--exec '" DRIVER "%s'", ways[i]);
        assert_one_good_update(run);
    }
}

/* The refresh has no wait for BUSY, so only time that passes on the bench keeps the rule. */
static void sleeps_and_clocks_are_the_benchs_in_every_process(void **state G_GNUC_UNUSED)
{
    g_autoptr(Outcome) run =
        command_expect(0, WATCH "--set bench.meter=34465a --exec \"" DRIVER
                                "v2 wake draw refresh pass-time && sleep 20 && python3 -c '"
                                "import threading, time; start = time.monotonic(); time.sleep(20); "
                                "assert not threading.Event().wait(0.05); assert 20 < "
                                "time.monotonic() - start < 25' && " DRIVER "sysfs sleep\"");
    assert_one_good_update(run);
    assert_in_range(run->result->capture_to, 42, 60);
    assert_contains(outcome_check(run, "power.deep_sleep")->note, "use a PPK2");
}

static void faults_of_a_driver_are_found_and_told_at_once(void **state G_GNUC_UNUSED)
{
    g_autoptr(Outcome) run = command_start(WATCH EXEC(
        "v2 32-mhz wake draw refresh draw wait sleep hang") "--set analyser.samplerate=25MHz");
    command_await_message(run, "fail protocol.busy_respected");
    command_await_message(run, "update 1: a full refresh");
    kill(run->pid, SIGINT);
    command_finish(run);
    assert_int_equal(run->status, 1);
    assert_verdict(run, "protocol.busy_respected", "fail");
    assert_contains(run->messages, "an SPI clock of 32 MHz, but the panel allows 20 MHz");
}

static void a_wrong_mode_or_pin_never_passes(void **state G_GNUC_UNUSED)
{
    const char *const cases[] = {
        EXEC("v2 mode-1 " GOOD_STEPS) "--set analyser.samplerate=25MHz",
        EXEC("v2 " GOOD_STEPS) "--set bench.pins=busy=5",
        EXEC("v2 " GOOD_STEPS) "--set bench.pins=dc=5",
    };
    for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
        g_autoptr(Outcome) run = command_start(WATCH "%s", cases[i]);
        command_finish(run);
        assert_true(run->status == 1 || run->status == 3);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(each_way_to_the_pins_and_to_wait_works),
        cmocka_unit_test(sleeps_and_clocks_are_the_benchs_in_every_process),
        cmocka_unit_test(faults_of_a_driver_are_found_and_told_at_once),
        cmocka_unit_test(a_wrong_mode_or_pin_never_passes),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
