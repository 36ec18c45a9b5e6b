/* libsigrok's own fx2lafw driver, against the bench's stand-in for libusb. */
#include "harness/cli/tests/command.h"

#define RUN "run " QUICK_BENCH " --panel ws-2in66b --set bench.analyser=fx2 --out OUT "

/* The bench's FX2 starts with no firmware, and comes back at another address once it has it. */
static void it_is_found_by_port_or_serial_number(void **state G_GNUC_UNUSED)
{
    const char *const names[] = {"usb/9-2.3", "sn/SIMULATED"};
    for (size_t i = 0; i < G_N_ELEMENTS(names); i++) {
        g_autoptr(Outcome) run =
            command_expect(0, RUN "--suite timing --set analyser.conn=%s", names[i]);
        assert_near(outcome_check(run, "write.cs_setup")->uncertainty, 1 / 12e6, 1e-9);
        assert_null(outcome_fact(run, "repeats"));
    }
}

static void what_keeps_it_from_working_is_named(void **state G_GNUC_UNUSED)
{
    const char *const cases[][2] = {
        {"analyser.conn=", "usb/9-2.4"},
        {"analyser.conn=usb/9-1", "nothing is plugged into that port"},
        {"bench.fault=analyser-forbidden", "plugdev"},
        {"bench.fault=analyser-no-firmware", "sigrok-firmware-fx2lafw"},
        {"bench.fault=analyser-gone", "unplugged"},
        {"bench.fault=analyser-gap", "the capture has a gap"},
    };
    for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
        g_autofree char *bench_state = testing_path("state");
        g_autoptr(Outcome) run =
            command_expect(2, RUN "--set %s --set bench.state_file=%s", cases[i][0], bench_state);
        assert_contains(run->messages, cases[i][1]);
        assert_unharmed(bench_state);
    }
}

static void an_overrun_is_repeated_and_recorded(void **state G_GNUC_UNUSED)
{
    g_autofree char *bench_state = testing_path("state");
    g_autoptr(Outcome) run = command_expect(
        0, RUN "--set analyser.samplerate=24MHz --set bench.overruns=2 --set bench.state_file=%s",
        bench_state);
    assert_string_equal(outcome_fact(run, "repeats"), "2");
    assert_contains(run->output, "started again after an overrun");
    assert_left_asleep(bench_state);
    g_autofree char *log = outcome_file(run, "debug.log");
    assert_contains(log, "ended by itself");
}

static void repeats_are_bounded(void **state G_GNUC_UNUSED)
{
    g_autoptr(Outcome) run =
        command_expect(2, RUN "--set analyser.samplerate=24MHz --set bench.overruns=3");
    assert_contains(run->result->error, "On try 3");
    assert_contains(run->result->error, "lower the sample rate");
}

static void a_repeat_forgives_no_failure(void **state G_GNUC_UNUSED)
{
    g_autoptr(Outcome) leaky =
        command_expect(1, RUN "--set bench.fault=analyser-overrun --set bench.sleep_current=7uA");
    assert_string_equal(outcome_fact(leaky, "repeats"), "1");

    /* One refresh dies in the first try, and none in the second. */
    g_autoptr(Outcome) once =
        command_expect(2, RUN "--set analyser.samplerate=24MHz --set bench.fault=brown-out --set "
                              "bench.fault_at=0 --set bench.refresh_time=0.3s");
    assert_contains(once->result->error, "refresh.full failed in a try that an overrun spoiled");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(it_is_found_by_port_or_serial_number),
        cmocka_unit_test(what_keeps_it_from_working_is_named),
        cmocka_unit_test(an_overrun_is_repeated_and_recorded),
        cmocka_unit_test(repeats_are_bounded),
        cmocka_unit_test(a_repeat_forgives_no_failure),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
