/* The calls of a target that places each edge, and that samples its own pins. */
#include "harness/base/changes.h"
#include "harness/link/link_private.h"

enum { NS_PER_S = 1000000000, MOST_RUNS = 1 << 20 };

LinkEdges link_edges_of(const LinkFrameTiming *timing, uint32_t data_delay_ns)
{
    uint32_t period_ns = (NS_PER_S + timing->clock_hz - 1) / timing->clock_hz;
    uint32_t high_ns = timing->clock_high_ns ? timing->clock_high_ns : period_ns / 2;
    return (LinkEdges){high_ns,
                       period_ns - MIN(high_ns, period_ns),
                       high_ns + data_delay_ns,
                       timing->cs_setup_ns,
                       timing->cs_hold_ns,
                       timing->cs_high_ns};
}

bool link_set_edges(Link *link, enum rpc_words words, const LinkEdges *edges, GError **error)
{
    const uint32_t times_ns[] = {edges->high_ns,     edges->low_ns,     edges->data_hold_ns,
                                 edges->cs_setup_ns, edges->cs_hold_ns, edges->cs_high_ns};
    struct rpc_cursor *out = link_begin(link);
    rpc_put_u8(out, words);
    for (size_t i = 0; i < G_N_ELEMENTS(times_ns); i++) {
        rpc_put_u32(out, times_ns[i]);
    }
    return link_call(link, RPC_SET_EDGES, 0, 0, error);
}

static bool shape_clock(Link *link, enum rpc_words words, const LinkFrameTiming *timing,
                        uint32_t data_delay_ns, GError **error)
{
    if (timing->clock_high_ns == 0) {
        return true;
    }
    if (!link->target.sets_edges) {
        return error_set(error, ERROR_INPUT,
                         "the target (%s) cannot set its clock's high time apart. Leave that out, "
                         "or use the pico-pio image",
                         link->target.board);
    }
    LinkEdges edges = link_edges_of(timing, data_delay_ns);
    return link_set_edges(link, words, &edges, error);
}

bool link_shape_clocks(Link *link, GError **error)
{
    const LinkSettings *settings = &link->settings;
    return shape_clock(link, RPC_WORDS_WRITTEN, &settings->write, settings->data_delay_ns, error) &&
           shape_clock(link, RPC_WORDS_READ, &settings->read, 0, error);
}

bool link_arm_burst(Link *link, uint32_t *samplerate_hz, GError **error)
{
    link_begin(link);
    if (!link_call(link, RPC_ARM_BURST, 0, 0, error)) {
        return false;
    }
    *samplerate_hz = rpc_get_u32(&link->in);
    return link_reply_was_whole(link, RPC_ARM_BURST, error);
}

static void add_run(GArray *changes, int64_t *samples, uint16_t run)
{
    static const Line lines[RPC_BURST_LINES] = {LINE_DC, LINE_CS, LINE_SCL, LINE_SDA};
    Change change = {*samples, 0};
    for (int bit = 0; bit < RPC_BURST_LINES; bit++) {
        change.levels |= (run >> bit) & 1 ? LINE_BIT(lines[bit]) : 0;
    }
    if (changes->len == 0 ||
        g_array_index(changes, Change, changes->len - 1).levels != change.levels) {
        g_array_append_val(changes, change);
    }
    *samples += MAX(run >> RPC_BURST_LINES, 1);
}

bool link_read_burst(Link *link, GArray *changes, int64_t *samples, unsigned *flags, GError **error)
{
    *samples = 0;
    for (int runs = 0; runs < MOST_RUNS;) {
        link_begin(link);
        if (!link_call(link, RPC_READ_BURST, 0, 0, error)) {
            return false;
        }
        *flags = rpc_get_u8(&link->in);
        if (link->in.at == link->in.size) {
            return link_reply_was_whole(link, RPC_READ_BURST, error);
        }
        for (; link->in.at < link->in.size && !link->in.overrun; runs++) {
            add_run(changes, samples, rpc_get_u16(&link->in));
        }
        if (!link_reply_was_whole(link, RPC_READ_BURST, error)) {
            return false;
        }
    }
    return error_set(error, ERROR_RIG,
                     "the target's burst has no end. Flash the firmware of this release");
}
