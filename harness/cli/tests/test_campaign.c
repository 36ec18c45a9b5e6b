/* Rig faults that strike at random moments, on good panels and on bad ones. No bad one may pass,
 * no good one may fail, and no run may hang. EPDHIL_CAMPAIGN_RUNS sets the number of seeds. */
#include <signal.h>
#include <sys/wait.h>

#include "harness/cli/tests/command.h"

static const char *const PANELS[] = {"ws-2in66b", "e0266a146", "ws-2in13b", "gdew027w3"};
#define PPK2 " --set bench.meter=ppk2"
#define FX2 " --set bench.analyser=fx2"
/* Their number shares no factor with that of the panels or the defects. */
static const char *const FAULTS[] = {"analyser-gap",
                                     "analyser-gone" FX2,
                                     "target-gone",
                                     "target-reset" PPK2,
                                     "meter-silent",
                                     "meter-split",
                                     "serial-noise" PPK2,
                                     "meter-bypassed",
                                     "dead-probe-busy",
                                     "noisy-probe-scl",
                                     "dead-probe-cs",
                                     "dead-probe-sda" FX2,
                                     "swap-cs-dc",
                                     "analyser-overrun" FX2 PPK2,
                                     "meter-byte-slip" PPK2,
                                     "meter-gap" PPK2,
                                     "meter-gone" PPK2,
                                     "meter-silent" PPK2,
                                     "meter-bypassed" PPK2,
                                     "meter-inputs-dead" PPK2,
                                     "analyser-overrun",
                                     "analyser-gap" FX2 PPK2,
                                     "meter-gone --set bench.meter=dm3058"};

enum { RUNS_IN_CI = G_N_ELEMENTS(FAULTS), HUNG_AFTER_S = 180 };

typedef struct {
    int passed, failed, undecided, errors, wrong;
    double longest_s;
} Tally;

static void finish_or_fail(Outcome *run, const char *options, Tally *tally)
{
    g_autoptr(GTimer) timer = g_timer_new();
    for (siginfo_t ended = {0}; !ended.si_pid; g_usleep(5000)) {
        waitid(P_PID, (id_t)run->pid, &ended, WEXITED | WNOHANG | WNOWAIT);
        if (g_timer_elapsed(timer, NULL) > HUNG_AFTER_S) {
            kill(run->pid, SIGKILL);
            fail_msg("hung: %s", options);
        }
    }
    tally->longest_s = MAX(tally->longest_s, g_timer_elapsed(timer, NULL));
    command_finish(run);
}

static void strike(int seed, Tally *tally)
{
    const char *panel = PANELS[seed % G_N_ELEMENTS(PANELS)];
    bool has_sleep_limit = !g_str_equal(panel, "gdew027w3");
    const char *fault = FAULTS[seed % G_N_ELEMENTS(FAULTS)];
    bool sees_short_times = !g_strrstr(fault, FX2);
    const char *const defects[] = {"", sees_short_times ? "--set spi.cs_setup=33ns" : "",
                                   has_sleep_limit ? "--set bench.sleep_current=7uA" : ""};
    const char *defect = defects[seed % G_N_ELEMENTS(defects)];
    g_autofree char *bench_state = testing_path("state");
    g_autofree char *options =
        g_strdup_printf(QUICK_BENCH " --panel %s %s --set bench.seed=%d --set bench.fault=%s "
                                    "--set bench.fault_at=random --set bench.state_file=%s",
                        panel, defect, seed, fault, bench_state);
    g_autoptr(Outcome) run = command_start("run %s --out OUT", options);
    finish_or_fail(run, options, tally);

    bool is_true = run->status == (*defect ? 1 : 0);
    bool is_excused = (run->status == 2 || run->status == 3) &&
                      bench_state_has(bench_state, "fault_struck = yes");
    if (!run->result || (!is_true && !is_excused) ||
        (run->status == 2) != (run->result->error != NULL) ||
        !bench_state_has(bench_state, "otp_touched = no") ||
        !bench_state_has(bench_state, "refreshes_cut = 0")) {
        g_printerr("epdhil run %s\n%s%s", options, run->output, run->messages);
        tally->wrong++;
    }
    tally->passed += run->status == 0;
    tally->failed += run->status == 1;
    tally->errors += run->status == 2;
    tally->undecided += run->status == 3;
}

static void no_fault_turns_a_verdict(void **state G_GNUC_UNUSED)
{
    const char *asked = g_getenv("EPDHIL_CAMPAIGN_RUNS");
    int runs = asked ? (int)g_ascii_strtoll(asked, NULL, 10) : RUNS_IN_CI;
    Tally tally = {0};
    for (int seed = 0; seed < runs; seed++) {
        strike(seed, &tally);
    }
    print_message("%d runs: %d errors, %d inconclusive, %d true passes, %d true failures; the "
                  "longest took %.1f s\n",
                  runs, tally.errors, tally.undecided, tally.passed, tally.failed, tally.longest_s);
    assert_int_equal(tally.wrong, 0);
    assert_true(tally.errors > runs / 3);
}

int main(void)
{
    const struct CMUnitTest tests[] = {cmocka_unit_test(no_fault_turns_a_verdict)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
