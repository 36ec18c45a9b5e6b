/* What the files of the link share. */
#pragma once

#include "fixtures/stub/rpc_frame.h"
#include "harness/link/link.h"
#include "harness/link/serial.h"

struct Link {
    char *port;
    unsigned baud; /* at which the target starts */
    unsigned max_baud;
    bool baud_on_trial;
    int64_t answered_us; /* when the last reply came */
    unsigned timeout_ms;
    unsigned hello_timeout_ms;
    Serial *serial;

    uint8_t request[RPC_FRAME_BYTES(RPC_MAX_REQUEST)];
    struct rpc_cursor out; /* the request's payload */
    struct rpc_receiver receiver;
    struct rpc_cursor in; /* the reply's payload, until the next call */
    uint8_t input[256];
    size_t input_count;
    size_t input_at;
    uint16_t sequence;
    size_t max_request;
    bool has_calls_to_28;
    unsigned clocks_in_a_pulse;
    bool echoed; /* a request has come back */
    bool heard;  /* any byte has come */

    LinkTarget target;
    LinkCounts counts;
    LinkFailure failure;
    enum rpc_call failed_call;
    enum rpc_status status;

    /* Enough to take the panel over again from a target that has restarted. */
    LinkSettings settings;
    char panel_id[RPC_MAX_TEXT + 1];
    LinkDescription description; /* of no controller, if the panel was selected by its id */
    LinkPanel panel;
    bool identified;
    bool refreshing; /* one was asked for, and BUSY has not been seen idle since */

    int64_t word_us; /* the longest that a word can take on the bus */
    int64_t plane_word_us;

    uint64_t mark_us; /* the last mark, by the target's clock and then by ours */
    int64_t mark_host_us;
    uint64_t delayed_us; /* since then */
};

/* The rates that link_speed_up() tries, falling, and then 0. */
extern const unsigned link_fast_bauds[];

/* Leaves the target at the rate at which the next host will greet it. */
void link_slow_down(Link *link);

/* Gives the target the clock high times of the settings, if they have any. */
bool link_shape_clocks(Link *link, GError **error);

/* NULL is the whole plane. */
size_t link_window_bytes(const Link *link, const struct rpc_window *window);

/* What the call does, in words: "send data". */
const char *link_action(enum rpc_call call);

/* Starts a request, and returns the cursor for its fields. */
struct rpc_cursor *link_begin(Link *link);

/* Sends the request once, with a new sequence number or the same again. False if the port is lost.
 */
bool link_send(Link *link, enum rpc_call call, bool again);

typedef enum {
    LINK_HEARD_REPLY,
    LINK_HEARD_WORKING,
    LINK_HEARD_NOTHING,
    LINK_HEARD_LOST
} LinkHeard;

/* Waits for a frame that answers the request. With a reply, sets `status` and `in`. */
LinkHeard link_listen(Link *link, int64_t deadline_us);

/* Sends the request until it is answered. `bus_us` is how long its words take, during which the
 * target gives no sign of life; `wait_ms` is how long it is asked to wait. */
bool link_call(Link *link, enum rpc_call call, int64_t bus_us, uint32_t wait_ms, GError **error);

/* After the fields of a reply have been taken: fails if it was too short for them. */
bool link_reply_was_whole(Link *link, enum rpc_call call, GError **error);

/* Text from the target, with what is not printable replaced. */
void link_get_text(Link *link, char text[RPC_MAX_TEXT + 1]);

/* Each records the failure, sets the error and returns false. */
bool link_fail(Link *link, LinkFailure failure, enum rpc_call call, GError **error);
bool link_fail_status(Link *link, enum rpc_call call, enum rpc_status status, GError **error);
