#include "harness/link/tests/target.h"

#include <fcntl.h>
#include <poll.h>
#include <stdlib.h>
#include <termios.h>
#include <unistd.h>

/* The port's context is the fake panel. */
static Target *current;

static void to_host(const uint8_t *bytes, size_t count)
{
    if (write(current->master, bytes, count) < 0) {
        g_usleep(1000); /* nobody is reading */
    }
}

static void to_stub(const uint8_t *bytes, size_t count)
{
    stub_receive(&current->stub, bytes, count);
}

static void make_noise(void (*deliver)(const uint8_t *, size_t))
{
    uint8_t noise[300];
    for (size_t i = 0; i < sizeof noise; i++) {
        noise[i] = g_rand_int(current->random);
    }
    deliver(noise, g_rand_int_range(current->random, 1, sizeof noise));
}

static void carry(GByteArray *frame, void (*deliver)(const uint8_t *, size_t))
{
    enum { DAMAGE, LOSS, DOUBLE, NOISE, NONE };
    GRand *random = current->random;
    bool mishap = g_rand_int_range(random, 0, 100) < current->mishap_percent;
    int kind = mishap ? g_rand_int_range(random, DAMAGE, NONE) : NONE;
    if (kind == DAMAGE) {
        frame->data[g_rand_int_range(random, 1, frame->len - 1)] ^= 0x10;
    } else if (kind == NOISE) {
        make_noise(deliver);
    } else if (kind == DOUBLE) {
        deliver(frame->data, frame->len);
    }
    if (kind != LOSS) {
        deliver(frame->data, frame->len);
    }
}

/* Adds a byte, and says whether it has ended a frame. */
static bool gather(GByteArray *frame, uint8_t byte)
{
    g_byte_array_append(frame, &byte, 1);
    return byte == 0 && frame->len > 1;
}

static void send_to_host(void *context G_GNUC_UNUSED, const uint8_t *bytes, size_t count)
{
    for (size_t i = 0; i < count; i++) {
        if (!gather(current->reply, bytes[i])) {
            continue;
        }
        if (current->lost_replies > 0) {
            current->lost_replies--;
        } else {
            carry(current->reply, to_host);
        }
        g_byte_array_set_size(current->reply, 0);
    }
}

static void set_mark(void *context G_GNUC_UNUSED, bool high)
{
    current->mark_edges += high != (current->mark_edges & 1);
}

static uint32_t now_us(void *fake)
{
    return ((Fake *)fake)->now_ns / 1000;
}

static void delay_us(void *fake, uint32_t us)
{
    ((Fake *)fake)->now_ns += 1000ULL * us;
    if (current->waits_for_real) {
        g_usleep(us);
    }
    stub_keep_alive(&current->stub);
}

static void refuse_version(const GByteArray *request)
{
    struct rpc_receiver receiver = {0};
    struct rpc_header header = {0};
    struct rpc_cursor payload;
    for (size_t i = 0; i < request->len; i++) {
        rpc_receive(&receiver, request->data[i], &header, &payload);
    }
    uint8_t frame[RPC_FRAME_BYTES(1)] = {[RPC_HEADER_BYTES] = RPC_VERSION + 1};
    rpc_frame_send(frame, (struct rpc_header){RPC_REPLY, header.sequence, RPC_ERROR_VERSION}, 1,
                   send_to_host, NULL);
}

static void take_request(Target *target, GByteArray *request)
{
    if (atomic_exchange(&target->restart, false)) {
        stub_open(&target->stub, &target->board);
    }
    if (target->deaf_requests > 0) {
        target->deaf_requests--;
        make_noise(to_host);
    } else if (target->mood == TARGET_SERVES) {
        carry(request, to_stub);
    } else if (target->mood == TARGET_ECHOES) {
        to_host(request->data, request->len);
    } else if (target->mood == TARGET_IS_NEWER) {
        refuse_version(request);
    } else if (target->mood == TARGET_HANGS_UP) {
        target->stopping = true;
    }
}

static void *serve(void *context)
{
    Target *target = context;
    g_autoptr(GByteArray) request = g_byte_array_new();
    while (!target->stopping) {
        if (target->mood == TARGET_BABBLES) {
            make_noise(to_host);
        }
        uint8_t bytes[512];
        poll(&(struct pollfd){.fd = target->master, .events = POLLIN}, 1, 2);
        ssize_t count = read(target->master, bytes, sizeof bytes);
        for (ssize_t i = 0; i < count; i++) {
            if (gather(request, bytes[i])) {
                take_request(target, request);
                g_byte_array_set_size(request, 0);
            }
        }
    }
    close(target->master);
    return NULL;
}

Target *target_start(const char *panel_id)
{
    Target *target = current = g_new0(Target, 1);
    target->fake = fake_new(panel_id, 4);
    target->reply = g_byte_array_new();
    target->random = g_rand_new_with_seed(4);
    target->board =
        (struct stub_board){target->fake->port, send_to_host,   set_mark,         now_us,
                            .name = "test\033", .build = "1.2", .simulated = true};
    target->board.port.delay_us = delay_us;
    stub_open(&target->stub, &target->board);

    target->master = posix_openpt(O_RDWR | O_NOCTTY | O_NONBLOCK);
    assert_int_equal(unlockpt(target->master), 0);
    const char *name = ptsname(target->master);
    assert_non_null(name);
    target->slave = open(name, O_RDWR | O_NOCTTY);
    struct termios line;
    tcgetattr(target->slave, &line);
    cfmakeraw(&line);
    tcsetattr(target->slave, TCSANOW, &line);
    target->path = testing_path("target");
    assert_int_equal(symlink(name, target->path), 0);
    target->thread = g_thread_new("target", serve, target);
    return target;
}

void target_free(Target *target)
{
    target->stopping = true;
    g_thread_join(target->thread);
    close(target->slave);
    fake_free(target->fake);
    g_byte_array_unref(target->reply);
    g_rand_free(target->random);
    g_free(target->path);
    g_free(target);
}

Link *target_link(Target *target, unsigned timeout_ms)
{
    Link *link = NULL;
    const LinkOptions options = {.port = target->path, .baud = 921600, .timeout_ms = timeout_ms};
    assert_call((link = link_open(&options, &error)));
    assert_call(link_select(link, target->fake->profile->id, NULL, &error));
    assert_call(link_identify(link, NULL, &error));
    assert_call(link_init(link, &error));
    return link;
}
