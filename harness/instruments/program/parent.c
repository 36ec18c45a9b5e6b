#include "harness/instruments/program/parent.h"

#include <errno.h>
#include <signal.h>
#include <string.h>
#include <unistd.h>

enum { BACKSTOP_S = 3 };

static void *watch_input(void *context)
{
    Parent *parent = context;
    char request;
    ssize_t count;
    while ((count = read(STDIN_FILENO, &request, 1)) > 0 || (count < 0 && errno == EINTR)) {
        if (count > 0) {
            g_async_queue_push(parent->requests, GINT_TO_POINTER(request));
        }
    }
    g_atomic_int_set(&parent->stopping, true);
    alarm(BACKSTOP_S);
    /* Only to end a wait. */
    g_async_queue_push(parent->requests, GINT_TO_POINTER(REQUEST_READING));
    g_main_context_wakeup(NULL);
    return NULL;
}

void parent_attach(Parent *parent)
{
    sigset_t none;
    sigemptyset(&none);
    sigprocmask(SIG_SETMASK, &none, NULL);
    signal(SIGALRM, SIG_DFL);
    /* An instrument that hangs up must be an error message, not a death. */
    signal(SIGPIPE, SIG_IGN);

    /* Whatever a driver prints must stay out of the messages. */
    *parent = (Parent){.output = dup(STDOUT_FILENO), .requests = g_async_queue_new()};
    g_mutex_init(&parent->sending);
    dup2(STDERR_FILENO, STDOUT_FILENO);
    g_thread_unref(g_thread_new("parent", watch_input, parent));
}

void parent_send(Parent *parent, MessageKind kind, int64_t number, const void *payload, size_t size)
{
    /* One write wakes the parent once. */
    char message[sizeof(MessageHeader) + MESSAGE_MAX_PAYLOAD_BYTES];
    MessageHeader header = {kind, MIN(size, MESSAGE_MAX_PAYLOAD_BYTES), number};
    memcpy(message, &header, sizeof header);
    if (size > 0) {
        memcpy(message + sizeof header, payload, header.payload_bytes);
    }
    g_autoptr(GMutexLocker) held = g_mutex_locker_new(&parent->sending);
    size_t total = sizeof header + header.payload_bytes;
    for (size_t done = 0; done < total;) {
        ssize_t count = write(parent->output, message + done, total - done);
        if (count < 0 && errno != EINTR) {
            if (parent->outlive) {
                return;
            }
            _exit(2);
        }
        done += MAX(count, 0);
    }
    if (kind != MESSAGE_LOG && parent_wants_stop(parent)) {
        /* The parent lives and is working through a backlog. */
        alarm(BACKSTOP_S);
    }
}

void parent_log(Parent *parent, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    g_autofree char *text = g_strdup_vprintf(format, arguments);
    va_end(arguments);
    parent_send(parent, MESSAGE_LOG, 0, text, strlen(text));
}

void parent_outlive(Parent *parent)
{
    signal(SIGINT, SIG_IGN);
    signal(SIGTERM, SIG_IGN);
    signal(SIGHUP, SIG_IGN);
    parent->outlive = true;
}

Request parent_await_request(Parent *parent)
{
    void *request = parent_wants_stop(parent) ? NULL : g_async_queue_pop(parent->requests);
    return parent_wants_stop(parent) ? REQUEST_NONE : GPOINTER_TO_INT(request);
}

Request parent_poll_request(Parent *parent)
{
    void *request = g_async_queue_try_pop(parent->requests);
    return parent_wants_stop(parent) ? REQUEST_NONE : GPOINTER_TO_INT(request);
}

bool parent_wants_stop(Parent *parent)
{
    return g_atomic_int_get(&parent->stopping);
}

void parent_finish(Parent *parent, const GError *failure)
{
    if (failure) {
        parent_send(parent, MESSAGE_FAILED, failure->code, failure->message,
                    strlen(failure->message));
        _exit(2);
    }
    parent_send(parent, MESSAGE_STOPPED, 0, NULL, 0);
    _exit(0);
}
