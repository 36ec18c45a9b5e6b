/* The child's side of the link to its parent. */
#pragma once

#include "harness/instruments/message.h"

#include <glib.h>
#include <stdbool.h>

typedef struct {
    int output;
    GMutex sending;
    GAsyncQueue *requests;
    int stopping; /* atomic */
    bool outlive; /* there is work to finish after the parent has gone */
} Parent;

/* Takes over standard input and output, for the rest of the process's life. When the input closes,
 * an alarm is set that ends the process even if libsigrok hangs. */
void parent_attach(Parent *parent);

/* Blocks while the parent is not reading, and unless `outlive` ends the process if it has gone. */
void parent_send(Parent *parent, MessageKind kind, int64_t number, const void *payload,
                 size_t size);

/* For the parent's debug log. */
void parent_log(Parent *parent, const char *format, ...) G_GNUC_PRINTF(2, 3);

/* For an instrument in the panel's supply line. A CI server signals every process of a job, but the
 * panel must be asleep first, so the parent's end becomes the only cue. */
void parent_outlive(Parent *parent);

/* Blocks until the next request. REQUEST_NONE if the parent wants the end. */
Request parent_await_request(Parent *parent);

/* Never blocks. REQUEST_NONE if there is none. */
Request parent_poll_request(Parent *parent);

bool parent_wants_stop(Parent *parent);

/* Sends MESSAGE_STOPPED, or MESSAGE_FAILED if there is a failure, and ends the process at once.
 * libsigrok is not shut down: after sr_dev_close(), sr_exit() closes sockets a second time. */
G_GNUC_NORETURN void parent_finish(Parent *parent, const GError *failure);
