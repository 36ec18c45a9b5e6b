#include "harness/base/process.h"

#include <errno.h>
#include <signal.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

#include "harness/base/interrupt.h"
#include "harness/base/quantity.h"

enum { POLL_US = 2000 };

static void set_child_up(void *keeps_output)
{
    setpgid(0, 0);
    prctl(PR_SET_PDEATHSIG, SIGTERM);
    signal(SIGPIPE, SIG_DFL);
    if (!keeps_output) {
        dup2(STDERR_FILENO, STDOUT_FILENO);
    }
}

bool process_start(const char *const *argv, GPid *pid, int *input, int *output, int *messages,
                   GError **error)
{
    g_autoptr(GError) cause = NULL;
    return g_spawn_async_with_pipes(NULL, (char **)argv, NULL,
                                    G_SPAWN_DO_NOT_REAP_CHILD | G_SPAWN_CLOEXEC_PIPES, set_child_up,
                                    output, pid, input, output, messages, &cause) ||
           error_set(error, ERROR_RIG, "%s", cause->message);
}

bool process_has_ended(GPid pid)
{
    siginfo_t info = {0};
    return waitid(P_PID, (id_t)pid, &info, WEXITED | WNOHANG | WNOWAIT) != 0 || info.si_pid != 0;
}

static void await_end(GPid pid, double grace_s)
{
    gint64 until = g_get_monotonic_time() + (gint64)(grace_s * G_USEC_PER_SEC);
    while (!process_has_ended(pid) && g_get_monotonic_time() < until) {
        g_usleep(POLL_US);
    }
}

int process_ending_signal(GPid pid, double grace_s)
{
    await_end(pid, grace_s);
    siginfo_t info = {0};
    waitid(P_PID, (id_t)pid, &info, WEXITED | WNOHANG | WNOWAIT);
    return info.si_code == CLD_KILLED || info.si_code == CLD_DUMPED ? info.si_status : 0;
}

int process_reap(GPid pid, double grace_s)
{
    await_end(pid, grace_s);
    if (!process_has_ended(pid)) {
        kill(-pid, SIGKILL);
    }
    int status = 0;
    while (waitpid(pid, &status, 0) < 0 && errno == EINTR) {
    }
    return status;
}

static bool run_shell(const char *command, const char *purpose, double timeout_s,
                      bool heeds_signals, GError **error)
{
    GPid pid = 0;
    if (!process_start((const char *[]){"/bin/sh", "-c", command, NULL}, &pid, NULL, NULL, NULL,
                       error)) {
        return false;
    }
    gint64 until = g_get_monotonic_time() + (gint64)(timeout_s * G_USEC_PER_SEC);
    while (!process_has_ended(pid) && g_get_monotonic_time() < until &&
           (!heeds_signals || interrupt_check(NULL))) {
        g_usleep(POLL_US);
    }
    if (!process_has_ended(pid)) {
        kill(-pid, SIGTERM);
        process_reap(pid, 2);
        return interrupt_check(error) &&
               error_set(error, ERROR_RIG, "the command that %s did not end within %s: %s", purpose,
                         quantity_format(timeout_s, "s").text, command);
    }
    int status = process_reap(pid, 0);
    if (WIFSIGNALED(status)) {
        return error_set(error, ERROR_RIG, "the command that %s was killed by signal %d: %s",
                         purpose, WTERMSIG(status), command);
    }
    return WEXITSTATUS(status) == 0 ||
           error_set(error, ERROR_RIG, "the command that %s exited with %d: %s", purpose,
                     WEXITSTATUS(status), command);
}

bool process_run_shell(const char *command, const char *purpose, double timeout_s, GError **error)
{
    return run_shell(command, purpose, timeout_s, true, error);
}

bool process_run_shell_to_end(const char *command, const char *purpose, double timeout_s,
                              GError **error)
{
    return run_shell(command, purpose, timeout_s, false, error);
}
