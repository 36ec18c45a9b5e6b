/* The serial line: noise for the framing, and well-framed calls of any content for the stub. */
#include <string.h>

#include "drivers/tests/fake.h"
#include "fixtures/stub/stub.h"
#include "harness/fuzz/fuzz.h"

enum { MOST_CALLS = 24 };

static struct stub stub;
static struct rpc_receiver host;

static void hear(void *context G_GNUC_UNUSED, const uint8_t *bytes, size_t count)
{
    for (size_t i = 0; i < count; i++) {
        struct rpc_header header;
        struct rpc_cursor payload;
        enum rpc_received received = rpc_receive(&host, bytes[i], &header, &payload);
        g_assert(received != RPC_DAMAGED_FRAME);
        g_assert(received != RPC_FRAME || header.direction == RPC_REPLY);
    }
}

static void set_mark(void *context G_GNUC_UNUSED, bool high G_GNUC_UNUSED)
{
}

static uint32_t now_us(void *context)
{
    return ((const Fake *)context)->now_ns / 1000;
}

static void feed(void *context G_GNUC_UNUSED, const uint8_t *bytes, size_t count)
{
    stub_receive(&stub, bytes, count);
}

static void judged(void *context G_GNUC_UNUSED, Topic topic, uint64_t command G_GNUC_UNUSED,
                   const char *breach, bool is_minor G_GNUC_UNUSED)
{
    g_assert(topic != TOPIC_OTP || !breach);
}

/* A call is its code, its length and its payload. */
static void send_calls(const uint8_t *data, size_t size)
{
    for (uint16_t sequence = 1; size >= 2 && sequence <= MOST_CALLS; sequence++) {
        size_t count = MIN(MIN(data[1], size - 2), RPC_MAX_REQUEST);
        uint8_t frame[RPC_FRAME_BYTES(RPC_MAX_REQUEST)];
        memcpy(frame + RPC_HEADER_BYTES, data + 2, count);
        struct rpc_cursor fields = {.bytes = frame + RPC_HEADER_BYTES, .size = count};
        char text[RPC_MAX_TEXT + 1];
        rpc_get_text(&fields, text);
        rpc_frame_send(frame, (struct rpc_header){RPC_REQUEST, sequence, data[0]}, count, feed,
                       NULL);
        data += 2 + count;
        size -= 2 + count;
    }
}

static const char *const panels[] = {"ws-2in66b", "ws-2in13b", "e0266a146", "gdew027w3",
                                     "ws-13in3k"};

static void run(const uint8_t *data, size_t size)
{
    if (size == 0) {
        return;
    }
    g_autoptr(Fake) fake = fake_new(panels[data[0] % G_N_ELEMENTS(panels)], 4);
    model_observe(fake->model, (ModelObserver){judged, NULL});
    struct stub_board board = {fake->port, hear, set_mark, now_us, .name = "fuzz"};
    host = (struct rpc_receiver){0};
    stub_open(&stub, &board);
    stub_receive(&stub, data, size);
    send_calls(data + 1, size - 1);
}

static void append(void *context, const uint8_t *bytes, size_t count)
{
    g_string_append_len(context, (const char *)bytes, (gssize)count);
}

static void seed(GPtrArray *seeds)
{
    static const uint8_t greeting[] = {RPC_HELLO, 5, RPC_VERSION, 1, 2, 3, 4, RPC_SELECT, 10, 9};
    static const uint8_t work[] = {
        RPC_IDENTIFY, 0, RPC_INIT, 0,    RPC_BEGIN_PLANE, 1, 0, RPC_DATA, 2, 0xA5, 0x5A,
        RPC_COMMAND,  2, 0x50,     0x17, RPC_SLEEP,       1, 0};
    for (size_t panel = 0; panel < G_N_ELEMENTS(panels); panel++) {
        GString *input = g_string_append_c(parts_add(seeds, "%s", panels[panel]), (char)panel);
        append(input, greeting, sizeof greeting);
        g_string_append(input, panels[panel]);
        append(input, work, sizeof work);
    }
    uint8_t frame[RPC_FRAME_BYTES(5)] = {[RPC_HEADER_BYTES] = RPC_VERSION};
    rpc_frame_send(frame, (struct rpc_header){RPC_REQUEST, 1, RPC_HELLO}, 5, append,
                   parts_add(seeds, "frame"));
}

const FuzzTarget fuzz_rpc = {"rpc", run, seed};
