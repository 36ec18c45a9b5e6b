/* One request and its reply: deadlines and retries. */
#include "harness/base/debug_log.h"
#include "harness/link/link_private.h"

/* Signs of life do not put a call off for ever. An emulator may run well below real time. */
#define SLOWEST_TARGET 20
#define LONGEST_CALL_MS 120000

#define LOGGED_BYTES 44

struct rpc_cursor *link_begin(Link *link)
{
    link->out =
        (struct rpc_cursor){.bytes = link->request + RPC_HEADER_BYTES, .size = link->max_request};
    return &link->out;
}

static void append(void *line, const uint8_t *bytes, size_t count)
{
    g_byte_array_append(line, bytes, count);
}

static char *hex_of(const uint8_t *bytes, size_t count)
{
    GString *text = g_string_new(NULL);
    for (size_t i = 0; i < MIN(count, LOGGED_BYTES); i++) {
        g_string_append_printf(text, " %02X", bytes[i]);
    }
    if (count > LOGGED_BYTES) {
        g_string_append_printf(text, " ... (%zu bytes)", count);
    }
    return g_string_free(text, FALSE);
}

bool link_send(Link *link, enum rpc_call call, bool again)
{
    if (!again) {
        link->sequence++;
    }
    g_autofree char *fields = hex_of(link->request + RPC_HEADER_BYTES, link->out.at);
    debug_log("target", "> %s (call %u, at %u baud):%s", link_action(call), call,
              serial_baud(link->serial), fields);
    struct rpc_header header = {.direction = RPC_REQUEST, .sequence = link->sequence, .code = call};
    g_autoptr(GByteArray) line = g_byte_array_new();
    rpc_frame_send(link->request, header, link->out.at, append, line);
    return serial_write(link->serial, line->data, line->len, link->timeout_ms);
}

static bool next_answer(Link *link, struct rpc_header *header)
{
    while (link->input_at < link->input_count) {
        uint8_t byte = link->input[link->input_at++];
        enum rpc_received received = rpc_receive(&link->receiver, byte, header, &link->in);
        link->counts.damaged_frames += received == RPC_DAMAGED_FRAME;
        if (received != RPC_FRAME) {
            continue;
        }
        link->echoed |= header->direction == RPC_REQUEST;
        if (header->direction == RPC_REPLY && header->sequence == link->sequence) {
            return true;
        }
    }
    return false;
}

LinkHeard link_listen(Link *link, int64_t deadline_us)
{
    /* A line that babbles must not hold the deadline off. */
    for (bool late = false;;) {
        struct rpc_header header;
        if (next_answer(link, &header)) {
            if (header.code == RPC_WORKING) {
                return LINK_HEARD_WORKING;
            }
            link->status = header.code;
            return LINK_HEARD_REPLY;
        }
        if (late) {
            return LINK_HEARD_NOTHING;
        }
        late = g_get_monotonic_time() >= deadline_us;
        int count = serial_read(link->serial, link->input, sizeof link->input, deadline_us);
        if (count <= 0) {
            return count < 0 ? LINK_HEARD_LOST : LINK_HEARD_NOTHING;
        }
        link->heard = true;
        link->input_count = count;
        link->input_at = 0;
    }
}

static LinkHeard await_reply(Link *link, int64_t patience_us, int64_t last_us)
{
    LinkHeard heard;
    do {
        heard = link_listen(link, g_get_monotonic_time() + patience_us);
    } while (heard == LINK_HEARD_WORKING && g_get_monotonic_time() < last_us);
    return heard;
}

/* A target goes back to that rate when it restarts, after a silence, and when a faster one fails.
 */
static LinkHeard ask_at_first_baud(Link *link, enum rpc_call call, int64_t patience_us,
                                   int64_t last_us)
{
    unsigned fast = serial_baud(link->serial);
    if (fast == link->baud) {
        return LINK_HEARD_NOTHING;
    }
    serial_set_baud(link->serial, link->baud);
    LinkHeard heard =
        link_send(link, call, true) ? await_reply(link, patience_us, last_us) : LINK_HEARD_LOST;
    if (heard != LINK_HEARD_REPLY) {
        serial_set_baud(link->serial, fast);
    }
    return heard;
}

static void log_outcome(Link *link, LinkHeard heard)
{
    if (heard != LINK_HEARD_REPLY) {
        debug_log("target", heard == LINK_HEARD_LOST ? "its port was lost" : "no reply");
        return;
    }
    link->answered_us = g_get_monotonic_time();
    g_autofree char *fields = hex_of(link->in.bytes, link->in.size);
    debug_log("target", "< status %u:%s", link->status, fields);
}

bool link_call(Link *link, enum rpc_call call, int64_t bus_us, uint32_t wait_ms, GError **error)
{
    if (link->out.overrun) {
        return link_fail_status(link, call, RPC_ERROR_ARGUMENT, error);
    }
    /* Tidying up after a dead target should not cost the whole wait again at each call. */
    int attempts = link->failure == LINK_FAILURE_SILENCE ? 1 : LINK_ATTEMPTS;
    link->failure = LINK_FAILURE_NONE;
    link->status = RPC_OK;
    link->counts.calls++;

    int64_t line_us =
        serial_duration_us(link->serial, RPC_FRAME_BYTES(link->out.at) + sizeof link->request);
    int64_t last_us =
        g_get_monotonic_time() + ((int64_t)wait_ms * SLOWEST_TARGET + LONGEST_CALL_MS) * 1000;
    bool was_long_idle = g_get_monotonic_time() - link->answered_us > (int64_t)RPC_SILENCE_MS * 900;
    LinkHeard heard = LINK_HEARD_NOTHING;
    for (int attempt = 1; attempt <= attempts && heard == LINK_HEARD_NOTHING; attempt++) {
        link->counts.retries += attempt > 1;
        int64_t patience_us = line_us + bus_us + (int64_t)MIN(attempt, 3) * link->timeout_ms * 1000;
        heard = link_send(link, call, attempt > 1) ? await_reply(link, patience_us, last_us)
                                                   : LINK_HEARD_LOST;
        if (heard == LINK_HEARD_NOTHING && (attempt == 2 || link->baud_on_trial || was_long_idle)) {
            heard = ask_at_first_baud(link, call, patience_us, last_us);
        }
    }
    log_outcome(link, heard);
    if (heard != LINK_HEARD_REPLY) {
        return link_fail(link,
                         heard == LINK_HEARD_LOST ? LINK_FAILURE_PORT_LOST : LINK_FAILURE_SILENCE,
                         call, error);
    }
    return link->status == RPC_OK || link_fail_status(link, call, link->status, error);
}

bool link_reply_was_whole(Link *link, enum rpc_call call, GError **error)
{
    return !link->in.overrun || link_fail_status(link, call, RPC_ERROR_MALFORMED, error);
}

void link_get_text(Link *link, char text[RPC_MAX_TEXT + 1])
{
    rpc_get_text(&link->in, text);
    for (char *at = text; *at; at++) {
        if (!g_ascii_isprint(*at)) {
            *at = '?';
        }
    }
}
