/* A fault of the rig is an error with its cause, and never a verdict on the panel. */
#include <arpa/inet.h>
#include <unistd.h>

#include "harness/cli/tests/command.h"

#define RUN "run " QUICK_BENCH " --panel ws-2in66b --out OUT"

static void assert_error(const Outcome *run, const char *cause)
{
    assert_contains(run->messages, cause);
    assert_non_null(run->result);
    assert_int_equal(result_verdict(run->result, NULL), VERDICT_ERROR);
    assert_contains(run->result->error, cause);
    g_autofree char *path = g_build_filename(run->folder, "junit.xml", NULL);
    g_autofree char *junit = testing_read(path);
    assert_contains(junit, "<error");
    assert_null(g_strrstr(junit, "<failure"));
}

static void each_fault_is_named_and_the_panel_ends_asleep(void **state G_GNUC_UNUSED)
{
    const char *const cases[][2] = {
        {"analyser-gap", "the capture has a gap"},
        {"analyser-gone", "the capture ended by itself"},
        {"meter-silent", "silent"},
        {"meter-split --set bench.meter=bypassed", "split or damaged"},
        {"meter-gone", "cable or network"},
        {"meter-bypassed", "in series"},
        {"target-reset", "restarted"},
        {"dead-probe-mark", "MARK"},
        {"dead-probe-sda", "words differ"},
        {"dead-probe-scl", "holds 0 words"},
        {"dead-probe-dc", "words differ"},
        {"dead-probe-cs", "holds 0 words"},
        {"dead-probe-rst", "RST"},
        {"dead-probe-busy", "BUSY"},
        {"noisy-probe-cs", "CS is noisy"},
        {"noisy-probe-busy", "BUSY is noisy"},
        {"swap-scl-sda", "words"},
    };
    for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
        g_autofree char *bench_state = testing_path("state");
        g_autoptr(Outcome) run = command_expect(
            2, RUN " --set bench.fault=%s --set bench.state_file=%s", cases[i][0], bench_state);
        assert_error(run, cases[i][1]);
        assert_unharmed(bench_state);
        /* Some faults show before the run has touched the panel. */
        assert_true(bench_state_has(bench_state, "state = asleep") || run->result->words == 0);
    }
}

static void a_meter_that_drops_out_midway_passes_no_leak(void **state G_GNUC_UNUSED)
{
    /* In the metered refresh, and between it and the deep sleep. */
    const char *const moments[] = {"2.4s", "4.5s"};
    for (size_t i = 0; i < G_N_ELEMENTS(moments); i++) {
        g_autoptr(Outcome) run = command_expect(
            2,
            RUN " --suite power --set bench.sleep_current=7uA --set bench.fault=meter-bypassed "
                "--set bench.fault_at=%s",
            moments[i]);
        assert_error(run, "but no longer");
    }
}

static void a_lost_target_says_that_the_panel_may_be_awake(void **state G_GNUC_UNUSED)
{
    g_autoptr(Outcome) run = command_expect(2, RUN " --set bench.fault=target-gone");
    assert_error(run, "switch its supply off");
    assert_true(outcome_check(run, "write.clock")->count > 0);
}

static void a_panel_that_never_answers_may_be_a_loose_cable(void **state G_GNUC_UNUSED)
{
    g_autoptr(Outcome) run = command_expect(2, RUN " --set bench.fault=dead");
    assert_error(run, "cable");
}

static void serial_noise_changes_no_word(void **state G_GNUC_UNUSED)
{
    g_autoptr(Outcome) calm = command_expect(0, RUN);
    g_autofree char *bench_state = testing_path("state");
    g_autoptr(Outcome) noisy = command_expect(
        0, RUN " --set bench.fault=serial-noise --set bench.fault_at=0 --set bench.state_file=%s",
        bench_state);
    assert_true(bench_state_has(bench_state, "fault_struck = yes"));
    assert_int_equal(noisy->result->words, calm->result->words);
}

/* Bound but not listening, so that nothing else can answer there. */
static int hold_port(unsigned *port)
{
    struct sockaddr_in address = {.sin_family = AF_INET, .sin_addr = {htonl(INADDR_LOOPBACK)}};
    socklen_t size = sizeof address;
    int held = socket(AF_INET, SOCK_STREAM | SOCK_CLOEXEC, 0);
    assert_int_equal(bind(held, (struct sockaddr *)&address, size), 0);
    assert_int_equal(getsockname(held, (struct sockaddr *)&address, &size), 0);
    *port = ntohs(address.sin_port);
    return held;
}

static void what_is_missing_is_named(void **state G_GNUC_UNUSED)
{
    unsigned port = 0;
    int held = hold_port(&port);
    const char *const instruments[] = {"analyser", "meter"};
    for (size_t i = 0; i < G_N_ELEMENTS(instruments); i++) {
        g_autoptr(Outcome) run =
            command_expect(2, RUN " --set %s.conn=tcp-raw/127.0.0.1/%u", instruments[i], port);
        assert_error(run, instruments[i]);
        assert_contains(run->messages, "127.0.0.1");
    }
    close(held);
    g_autofree char *path = testing_path("tty");
    g_autoptr(Outcome) run =
        command_expect(2, RUN " --set target.port=%s --set target.start_timeout=10ms", path);
    assert_error(run, path);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(each_fault_is_named_and_the_panel_ends_asleep),
        cmocka_unit_test(a_meter_that_drops_out_midway_passes_no_leak),
        cmocka_unit_test(a_lost_target_says_that_the_panel_may_be_awake),
        cmocka_unit_test(a_panel_that_never_answers_may_be_a_loose_cable),
        cmocka_unit_test(serial_noise_changes_no_word),
        cmocka_unit_test(what_is_missing_is_named),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
