#include "harness/instruments/child.h"

#include "harness/base/debug_log.h"
#include "harness/base/program.h"

#include <errno.h>
#include <poll.h>
#include <signal.h>
#include <sys/socket.h>
#include <sys/wait.h>
#include <unistd.h>

struct Child {
    GPid pid;   /* not reaped before child_free(), so that the number stays ours */
    int socket; /* not a pipe: writing to a dead child must raise no SIGPIPE */
    const char *role;
    char *name;
    char **announcement; /* its lines */
    Message message;
};

typedef enum { RECEIVED, TIMED_OUT, CLOSED } Outcome;

bool child_fail(const Child *child, GError **error, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    g_autofree char *cause = g_strdup_vprintf(format, arguments);
    va_end(arguments);
    return error_set(error, ERROR_RIG, "%s: %s", child->name, cause);
}

static void add_flag(GStrvBuilder *builder, const char *flag, const char *value)
{
    if (value) {
        g_autofree char *argument = g_strdup_printf("--%s=%s", flag, value);
        g_strv_builder_add(builder, argument);
    }
}

void child_add_number(GStrvBuilder *arguments, const char *flag, double value)
{
    char digits[G_ASCII_DTOSTR_BUF_SIZE];
    add_flag(arguments, flag, g_ascii_dtostr(digits, sizeof digits, value));
}

static char **command_line(const char *program, const char *role, const InstrumentAddress *address,
                           char **arguments)
{
    g_autoptr(GStrvBuilder) builder = g_strv_builder_new();
    g_strv_builder_add(builder, program);
    g_strv_builder_add(builder, role);
    add_flag(builder, "driver", address->driver);
    add_flag(builder, "conn", address->conn);
    add_flag(builder, "serialcomm", address->serialcomm);
    for (const char *const *option = address->options; option && *option; option++) {
        add_flag(builder, "option", *option);
    }
    for (char **argument = arguments; argument && *argument; argument++) {
        g_strv_builder_add(builder, *argument);
    }
    return g_strv_builder_end(builder);
}

/* Ctrl-C must reach the parent alone, which still needs its instruments to end the run. */
static void leave_process_group(void *unused G_GNUC_UNUSED)
{
    setpgid(0, 0);
}

static char **environment_with(const char *const *assignments)
{
    char **environment = g_get_environ();
    for (; assignments && *assignments; assignments++) {
        g_auto(GStrv) parts = g_strsplit(*assignments, "=", 2);
        environment = g_environ_setenv(environment, parts[0], parts[1], TRUE);
    }
    return environment;
}

static bool spawn(Child *child, char **command, char **environment, GError **error)
{
    int ends[2];
    if (socketpair(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0, ends) != 0) {
        return child_fail(child, error, "cannot make a socket: %s", g_strerror(errno));
    }
    child->socket = ends[0];
    g_autoptr(GError) cause = NULL;
    bool spawned = g_spawn_async_with_fds(NULL, command, environment, G_SPAWN_DO_NOT_REAP_CHILD,
                                          leave_process_group, NULL, &child->pid, ends[1], ends[1],
                                          -1, &cause);
    close(ends[1]);
    return spawned || child_fail(child, error, "%s", cause->message);
}

Child *child_start(const char *role, const InstrumentAddress *address, char **arguments,
                   GError **error)
{
    g_autofree char *program = program_find_sibling("epdhil-instrument", error);
    if (!program) {
        return NULL;
    }
    g_autoptr(Child) child = g_new0(Child, 1);
    child->socket = -1;
    child->role = role;
    child->name = g_strdup_printf("%s (%s%s%s)", role, address->driver, address->conn ? " at " : "",
                                  address->conn ? address->conn : "");
    g_auto(GStrv) command = command_line(program, role, address, arguments);
    g_auto(GStrv) environment = environment_with(address->environment);
    g_autofree char *shown = g_strjoinv(" ", command + 2);
    debug_log(role, "starting with %s", shown);
    if (!spawn(child, command, environment, error)) {
        return NULL;
    }
    int timeout_ms = address->start_timeout_ms;
    const Message *started = child_receive(
        child, timeout_ms > 0 ? timeout_ms : INSTRUMENT_START_TIMEOUT_MS, "start", error);
    if (!started) {
        return NULL;
    }
    g_autofree char *text = g_utf8_make_valid(started->text, -1);
    child->announcement = g_strsplit(*text ? text : "?", "\n", -1);
    return g_steal_pointer(&child);
}

const char *child_description(const Child *child)
{
    return child->announcement[0];
}

const char *const *child_details(const Child *child)
{
    return (const char *const *)child->announcement + 1;
}

static Outcome receive_bytes(int socket, void *buffer, size_t size, int64_t deadline_us)
{
    for (size_t done = 0; done < size;) {
        ssize_t count = recv(socket, (char *)buffer + done, size - done, MSG_DONTWAIT);
        if (count > 0) {
            done += count;
            continue;
        }
        if (count == 0 || (errno != EAGAIN && errno != EINTR)) {
            return CLOSED;
        }
        int64_t left_us = deadline_us - g_get_monotonic_time();
        if (left_us <= 0) {
            return TIMED_OUT;
        }
        struct pollfd readable = {.fd = socket, .events = POLLIN};
        poll(&readable, 1, MIN(left_us / 1000 + 1, G_MAXINT));
    }
    return RECEIVED;
}

static Outcome receive_message(Child *child, int64_t deadline_us)
{
    Message *message = &child->message;
    Outcome outcome =
        receive_bytes(child->socket, &message->header, sizeof message->header, deadline_us);
    if (outcome != RECEIVED) {
        return outcome;
    }
    if (message->header.payload_bytes > MESSAGE_MAX_PAYLOAD_BYTES) {
        return CLOSED;
    }
    message->text[message->header.payload_bytes] = '\0';
    return receive_bytes(child->socket, message->text, message->header.payload_bytes, deadline_us);
}

static Outcome receive_past_log(Child *child, int64_t deadline_us)
{
    Outcome outcome;
    while ((outcome = receive_message(child, deadline_us)) == RECEIVED &&
           child->message.header.kind == MESSAGE_LOG) {
        debug_log(child->role, "%s", child->message.text);
        /* A driver that spins may never stop logging. */
        if (g_get_monotonic_time() > deadline_us) {
            return TIMED_OUT;
        }
    }
    return outcome;
}

static void explain_death(Child *child, GError **error)
{
    /* A process that is already on its way out keeps its own cause. */
    kill(child->pid, SIGKILL);
    siginfo_t death = {0};
    while (waitid(P_PID, child->pid, &death, WEXITED | WNOWAIT) != 0 && errno == EINTR) {
    }
    g_autofree char *how = death.si_code == CLD_EXITED
                               ? g_strdup_printf("exit status %d", death.si_status)
                               : g_strdup(g_strsignal(death.si_status));
    child_fail(child, error, "its process died (%s). Try the same settings with sigrok-cli -l 4",
               how);
}

const Message *child_receive(Child *child, int timeout_ms, const char *awaited, GError **error)
{
    int64_t deadline_us = timeout_ms < 0 ? G_MAXINT64 : g_get_monotonic_time() + timeout_ms * 1000L;
    Outcome outcome = receive_past_log(child, deadline_us);
    if (outcome != RECEIVED) {
        child->message.header.kind = MESSAGE_FAILED;
    }
    if (outcome == TIMED_OUT) {
        child_fail(child, error,
                   "silent: it did not %s within %g s. Check its power and cable, and that no "
                   "other program holds it",
                   awaited, timeout_ms / 1e3);
        return NULL;
    }
    if (outcome == CLOSED) {
        explain_death(child, error);
        return NULL;
    }
    const MessageHeader *header = &child->message.header;
    if (header->kind == MESSAGE_FAILED || header->kind == MESSAGE_BROKEN) {
        g_autofree char *cause = g_utf8_make_valid(child->message.text, -1);
        debug_log(child->role, "failed: %s", cause);
        error_set(error, (ErrorKind)header->number, "%s: %s", child->name, cause);
        return NULL;
    }
    return &child->message;
}

MessageKind child_last_kind(const Child *child)
{
    return child->message.header.kind;
}

void child_request(Child *child, Request request)
{
    /* If the child has gone, the next child_receive() says why. */
    send(child->socket, &(char){(char)request}, 1, MSG_NOSIGNAL | MSG_DONTWAIT);
}

void child_request_stop(Child *child)
{
    shutdown(child->socket, SHUT_WR);
}

void child_abandon(Child *child)
{
    kill(child->pid, SIGKILL);
    shutdown(child->socket, SHUT_RDWR);
}

void child_free(Child *child)
{
    if (!child) {
        return;
    }
    if (child->pid > 0) {
        child_abandon(child);
        while (waitpid(child->pid, NULL, 0) < 0 && errno == EINTR) {
        }
    }
    if (child->socket >= 0) {
        close(child->socket);
    }
    g_free(child->name);
    g_strfreev(child->announcement);
    g_free(child);
}
