#include "harness/base/process.h"

#include <errno.h>
#include <poll.h>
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

/* What is done while a command runs. */
typedef struct {
    bool ignores_signals;
    void (*keep_waiting)(void *context); /* or NULL */
    void *context;
    GString *output; /* or NULL */
} Vigil;

/* Returns whether there was any. */
static bool take_output(int pipe, GString *output)
{
    enum { MOST_BYTES = 1 << 16 };
    char bytes[4096];
    bool is_ready = output && poll(&(struct pollfd){pipe, .events = POLLIN}, 1, 0) > 0;
    ssize_t count = is_ready ? read(pipe, bytes, sizeof bytes) : 0;
    if (count <= 0 || output->len >= MOST_BYTES) {
        return false;
    }
    g_string_append_len(output, bytes, count);
    return true;
}

static void keep_vigil(GPid pid, int pipe, double timeout_s, const Vigil *vigil)
{
    gint64 until = g_get_monotonic_time() + (gint64)(timeout_s * G_USEC_PER_SEC);
    gint64 called = g_get_monotonic_time();
    while (!process_has_ended(pid) && g_get_monotonic_time() < until &&
           (vigil->ignores_signals || interrupt_check(NULL))) {
        if (vigil->keep_waiting && g_get_monotonic_time() - called > G_USEC_PER_SEC / 2) {
            vigil->keep_waiting(vigil->context);
            called = g_get_monotonic_time();
        }
        take_output(pipe, vigil->output);
        g_usleep(POLL_US);
    }
    while (take_output(pipe, vigil->output)) {
    }
}

static bool run_shell(const char *command, const char *purpose, double timeout_s, Vigil vigil,
                      GError **error)
{
    GPid pid = 0;
    int pipe = -1;
    if (!process_start((const char *[]){"/bin/sh", "-c", command, NULL}, &pid, NULL,
                       vigil.output ? &pipe : NULL, NULL, error)) {
        return false;
    }
    keep_vigil(pid, pipe, timeout_s, &vigil);
    if (vigil.output) {
        close(pipe);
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
    return run_shell(command, purpose, timeout_s, (Vigil){0}, error);
}

bool process_run_shell_to_end(const char *command, const char *purpose, double timeout_s,
                              GError **error)
{
    return run_shell(command, purpose, timeout_s, (Vigil){.ignores_signals = true}, error);
}

bool process_run_shell_while(const char *command, const char *purpose, double timeout_s,
                             void (*keep_waiting)(void *context), void *context, GError **error)
{
    return run_shell(command, purpose, timeout_s,
                     (Vigil){.keep_waiting = keep_waiting, .context = context}, error);
}

char *process_read_shell(const char *command, const char *purpose, double timeout_s, GError **error)
{
    g_autoptr(GString) output = g_string_new(NULL);
    bool has_run = run_shell(command, purpose, timeout_s, (Vigil){.output = output}, error);
    return has_run ? g_utf8_make_valid(output->str, (gssize)output->len) : NULL;
}
