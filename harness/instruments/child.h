/* The parent's side of one epdhil-instrument process. */
#pragma once

#include "harness/base/changes.h"
#include "harness/instruments/instrument.h"
#include "harness/instruments/message.h"

typedef struct {
    MessageHeader header;
    union {
        char text[MESSAGE_MAX_PAYLOAD_BYTES + 1];
        Change changes[MESSAGE_MAX_PAYLOAD_BYTES / sizeof(Change)];
        CurrentSlice slices[MESSAGE_MAX_PAYLOAD_BYTES / sizeof(CurrentSlice)];
        MeterReading reading;
        TraceScale scale;
    };
} Message;

typedef struct Child Child;

/* How long a child that was asked to end may take. */
enum { CHILD_STOP_TIMEOUT_MS = 1500 };

/* `role` is "analyser", "burst", "scope", "meter" or "supply", and `arguments` (or NULL) are its
 * own. Returns once the instrument has started. */
Child *child_start(const char *role, const InstrumentAddress *address, char **arguments,
                   GError **error);

const char *child_description(const Child *child);
const char *const *child_details(const Child *child);

/* The next message, valid until the next call. MESSAGE_FAILED, MESSAGE_BROKEN, the child's death
 * and the end of the timeout are errors; `awaited` words the last of them. A negative timeout lasts
 * until child_abandon(). */
const Message *child_receive(Child *child, int timeout_ms, const char *awaited, GError **error);

/* Of the message that the last child_receive() ended with; MESSAGE_FAILED if there was none. */
MessageKind child_last_kind(const Child *child);

void child_request(Child *child, Request request);
void child_request_stop(Child *child);

/* Kills the child, and makes a child_receive() in another thread return. */
void child_abandon(Child *child);

/* Sets an error that names the instrument, and returns false. */
bool child_fail(const Child *child, GError **error, const char *format, ...) G_GNUC_PRINTF(3, 4);

/* Adds "--FLAG=VALUE" to a child's arguments, whatever the locale. */
void child_add_number(GStrvBuilder *arguments, const char *flag, double value);

/* Kills the child if it still lives. */
void child_free(Child *child);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Child, child_free)
