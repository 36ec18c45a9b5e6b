/* Planes, in as few bytes and calls as the target allows. */
#include "harness/link/link_private.h"

/* The target gives no sign of life while it sends a piece or a run. */
#define LONGEST_TRANSFER_US 200000
#define LONGEST_FILL 2048
/* Each run costs a frame on the bus, so a few equal bytes are not worth one. */
#define SHORTEST_REPEAT 4

static size_t piece_of(const Link *link, size_t count, size_t most)
{
    size_t in_time = MAX(LONGEST_TRANSFER_US / link->plane_word_us, 1);
    return MIN(count, MIN(most, in_time));
}

bool link_data(Link *link, const uint8_t *bytes, size_t count, GError **error)
{
    for (size_t sent = 0; sent < count;) {
        size_t piece = piece_of(link, count - sent, link->max_request);
        rpc_put_bytes(link_begin(link), bytes + sent, piece);
        if (!link_call(link, RPC_DATA, (int64_t)piece * link->plane_word_us, 0, error)) {
            return false;
        }
        sent += piece;
    }
    return true;
}

bool link_fill(Link *link, uint8_t byte, size_t count, GError **error)
{
    while (count > 0) {
        size_t piece = piece_of(link, count, LONGEST_FILL);
        struct rpc_cursor *out = link_begin(link);
        rpc_put_u8(out, byte);
        rpc_put_u16(out, piece);
        if (!link_call(link, RPC_FILL, (int64_t)piece * link->plane_word_us, 0, error)) {
            return false;
        }
        count -= piece;
    }
    return true;
}

static size_t run_length(const uint8_t *bytes, size_t count)
{
    size_t length = 1;
    while (length < count && bytes[length] == bytes[0]) {
        length++;
    }
    return length;
}

/* For the first firmware, which can repeat a byte only in a call of its own. */
static bool send_with_fills(Link *link, const uint8_t *bytes, size_t count, GError **error)
{
    for (size_t sent = 0; sent < count;) {
        size_t run = run_length(bytes + sent, count - sent);
        bool fill = run >= link->max_request;
        size_t piece = fill ? run : MIN(count - sent, link->max_request);
        if (fill ? !link_fill(link, bytes[sent], piece, error)
                 : !link_data(link, bytes + sent, piece, error)) {
            return false;
        }
        sent += piece;
    }
    return true;
}

/* Returns how many of the bytes the run stands for. There must be room for two more. */
static size_t put_run(struct rpc_cursor *out, const uint8_t *bytes, size_t most)
{
    size_t repeats = run_length(bytes, most);
    if (repeats >= SHORTEST_REPEAT) {
        rpc_put_u8(out, (uint8_t)(RPC_RUN_REPEATS + repeats - 1));
        rpc_put_u8(out, *bytes);
        return repeats;
    }
    size_t plain = 1;
    while (plain < MIN(most, out->size - out->at - 1) &&
           run_length(bytes + plain, most - plain) < SHORTEST_REPEAT) {
        plain++;
    }
    rpc_put_u8(out, (uint8_t)(plain - 1));
    rpc_put_bytes(out, bytes, plain);
    return plain;
}

static bool send_packed(Link *link, const uint8_t *bytes, size_t count, GError **error)
{
    for (size_t sent = 0; sent < count;) {
        struct rpc_cursor *out = link_begin(link);
        size_t before = sent;
        while (sent < count && out->at + 2 <= out->size) {
            sent += put_run(out, bytes + sent, piece_of(link, count - sent, RPC_RUN_REPEATS));
        }
        int64_t bus_us = (int64_t)(sent - before) * link->plane_word_us;
        if (!link_call(link, RPC_PACKED_DATA, MIN(bus_us, LONGEST_TRANSFER_US),
                       (uint32_t)(bus_us / 1000), error)) {
            return false;
        }
    }
    return true;
}

bool link_upload_plane(Link *link, enum rpc_plane plane, const struct rpc_window *window,
                       const uint8_t *bytes, size_t count, GError **error)
{
    /* Found out half-way, this would leave the plane cut short. */
    if (link->panel.width && count != link_window_bytes(link, window)) {
        return link_fail_status(link, RPC_BEGIN_PLANE,
                                count > link_window_bytes(link, window) ? RPC_ERROR_OVERFLOW
                                                                        : RPC_ERROR_INCOMPLETE,
                                error);
    }
    return link_begin_plane(link, plane, window, error) &&
           (link->has_calls_to_28 ? send_packed : send_with_fills)(link, bytes, count, error);
}
