/* The fields of each call. */
#include "harness/link/link_private.h"

#include <string.h>

/* More than any call sends or reads without being given a count. */
#define WORDS_IN_A_STEP 256
/* Where the address counter does not advance, each byte needs a window of its own. */
#define WORDS_FOR_A_RAM_BYTE 20

static bool plain_call(Link *link, enum rpc_call call, GError **error)
{
    return link_call(link, call, WORDS_IN_A_STEP * link->word_us, 0, error);
}

static bool byte_call(Link *link, enum rpc_call call, unsigned value, GError **error)
{
    rpc_put_u8(link_begin(link), MIN(value, UINT8_MAX));
    return plain_call(link, call, error);
}

static void put_timing(struct rpc_cursor *out, const LinkFrameTiming *timing)
{
    rpc_put_u32(out, timing->clock_hz);
    rpc_put_u32(out, timing->cs_setup_ns);
    rpc_put_u32(out, timing->cs_hold_ns);
    rpc_put_u32(out, timing->cs_high_ns);
}

static void put_window(struct rpc_cursor *out, const struct rpc_window *window)
{
    rpc_put_u16(out, window->x);
    rpc_put_u16(out, window->y);
    rpc_put_u16(out, window->width);
    rpc_put_u16(out, window->height);
}

/* Of 9 bits in a frame of their own. */
static int64_t word_us(const LinkFrameTiming *timing, uint32_t clock_hz)
{
    int64_t cs_ns = (int64_t)timing->cs_setup_ns + timing->cs_hold_ns + timing->cs_high_ns;
    return 1 + cs_ns / 1000 + 9 * G_USEC_PER_SEC / MAX(clock_hz, 1);
}

LinkSettings link_default_settings(void)
{
    return (LinkSettings){.wires = 4,
                          .readable = true,
                          .write = {4000000, 250, 250, 500, 0},
                          .read = {2000000, 250, 250, 500, 0},
                          .reset_low_us = 2000};
}

bool link_configure(Link *link, const LinkSettings *settings, LinkClocks *achieved, GError **error)
{
    struct rpc_cursor *out = link_begin(link);
    rpc_put_u8(out, MIN(settings->wires, UINT8_MAX));
    rpc_put_u8(out, settings->readable);
    put_timing(out, &settings->write);
    put_timing(out, &settings->read);
    rpc_put_u32(out, settings->data_delay_ns);
    rpc_put_u32(out, settings->reset_low_us);
    if (!plain_call(link, RPC_CONFIGURE, error)) {
        return false;
    }
    LinkClocks clocks;
    clocks.write_hz = rpc_get_u32(&link->in);
    clocks.read_hz = rpc_get_u32(&link->in);
    link->settings = *settings;
    link->word_us =
        MAX(word_us(&settings->write, clocks.write_hz), word_us(&settings->read, clocks.read_hz));
    link->plane_word_us = link->word_us;
    if (achieved) {
        *achieved = clocks;
    }
    return link_reply_was_whole(link, RPC_CONFIGURE, error) && link_shape_clocks(link, error);
}

bool link_set_plane_timing(Link *link, const LinkFrameTiming *timing, uint32_t data_delay_ns,
                           uint32_t *achieved_hz, GError **error)
{
    struct rpc_cursor *out = link_begin(link);
    if (timing) {
        put_timing(out, timing);
        rpc_put_u32(out, data_delay_ns);
    }
    if (!plain_call(link, RPC_PLANE_TIMING, error)) {
        return false;
    }
    uint32_t clock_hz = rpc_get_u32(&link->in);
    link->plane_word_us = MAX(link->word_us, timing ? word_us(timing, clock_hz) : 0);
    if (achieved_hz) {
        *achieved_hz = clock_hz;
    }
    return link_reply_was_whole(link, RPC_PLANE_TIMING, error);
}

static bool take_panel(Link *link, enum rpc_call call, LinkPanel *panel, GError **error)
{
    if (!plain_call(link, call, error)) {
        return false;
    }
    link->panel.width = rpc_get_u16(&link->in);
    link->panel.height = rpc_get_u16(&link->in);
    link->panel.colours = rpc_get_u8(&link->in);
    link->panel.capabilities = rpc_get_u32(&link->in);
    link_get_text(link, link->panel.controller);
    if (panel) {
        *panel = link->panel;
    }
    return link_reply_was_whole(link, call, error);
}

static void forget_panel(Link *link, const char *next_id)
{
    link->identified = false;
    link->panel = (LinkPanel){0};
    link->description = (LinkDescription){0};
    g_strlcpy(link->panel_id, next_id, sizeof link->panel_id);
}

bool link_select(Link *link, const char *panel_id, LinkPanel *panel, GError **error)
{
    forget_panel(link, panel_id);
    if (strlen(panel_id) > RPC_MAX_TEXT) {
        return link_fail_status(link, RPC_SELECT, RPC_ERROR_UNKNOWN_PANEL, error);
    }
    rpc_put_text(link_begin(link), panel_id);
    return take_panel(link, RPC_SELECT, panel, error);
}

bool link_describe(Link *link, const char *panel_id, const LinkDescription *description,
                   LinkPanel *panel, GError **error)
{
    forget_panel(link, panel_id);
    link->description = *description;
    struct rpc_cursor *out = link_begin(link);
    rpc_put_text(out, description->controller);
    rpc_put_u16(out, description->width);
    rpc_put_u16(out, description->height);
    rpc_put_u8(out, description->colours);
    rpc_put_u16(out, description->first_source);
    rpc_put_u8(out, description->wiring);
    rpc_put_bytes(out, description->set_up, description->set_up_size);
    return take_panel(link, RPC_DESCRIBE, panel, error);
}

static LinkBytes get_bytes(struct rpc_cursor *in, size_t count)
{
    LinkBytes value = {0};
    in->overrun |= count > sizeof value.bytes;
    while (value.count < count && !in->overrun) {
        value.bytes[value.count++] = rpc_get_u8(in);
    }
    return value;
}

bool link_identify(Link *link, LinkIdentity *identity, GError **error)
{
    link_begin(link);
    bool fits = plain_call(link, RPC_IDENTIFY, error);
    LinkIdentity found = {0};
    if (fits || link->status != RPC_OK) {
        found.confirmed = rpc_get_u8(&link->in);
        found.capabilities = rpc_get_u32(&link->in);
        found.id = get_bytes(&link->in, rpc_get_u8(&link->in));
    }
    if (fits || link->failure == LINK_FAILURE_IDENTITY) {
        link->identified = fits;
    }
    if (identity) {
        *identity = found;
    }
    return fits && link_reply_was_whole(link, RPC_IDENTIFY, error);
}

bool link_reset(Link *link, GError **error)
{
    link_begin(link);
    return plain_call(link, RPC_RESET, error);
}

bool link_init(Link *link, GError **error)
{
    link_begin(link);
    return plain_call(link, RPC_INIT, error);
}

bool link_set_option(Link *link, enum rpc_option option, int value, GError **error)
{
    if (value < INT16_MIN || value > INT16_MAX) {
        return link_fail_status(link, RPC_SET_OPTION, RPC_ERROR_ARGUMENT, error);
    }
    struct rpc_cursor *out = link_begin(link);
    rpc_put_u8(out, option);
    rpc_put_u16(out, (uint16_t)value);
    return plain_call(link, RPC_SET_OPTION, error);
}

unsigned link_pixels_per_byte(const Link *link)
{
    return link->panel.colours == 4 ? 4 : 8;
}

size_t link_row_bytes(const Link *link)
{
    return link->panel.width / link_pixels_per_byte(link);
}

/* A glass may end within the last byte of its rows. */
static struct rpc_window padded(const Link *link, const struct rpc_window *window)
{
    struct rpc_window whole_bytes = *window;
    unsigned right = (unsigned)window->x + window->width;
    if (right < link->panel.width && right + link_pixels_per_byte(link) > link->panel.width) {
        whole_bytes.width = (uint16_t)(link->panel.width - window->x);
    }
    return whole_bytes;
}

size_t link_window_bytes(const Link *link, const struct rpc_window *window)
{
    size_t width = window ? padded(link, window).width : link->panel.width;
    return width / link_pixels_per_byte(link) * (window ? window->height : link->panel.height);
}

bool link_begin_plane(Link *link, enum rpc_plane plane, const struct rpc_window *window,
                      GError **error)
{
    struct rpc_cursor *out = link_begin(link);
    rpc_put_u8(out, plane);
    if (window) {
        struct rpc_window whole_bytes = padded(link, window);
        put_window(out, &whole_bytes);
    }
    return plain_call(link, RPC_BEGIN_PLANE, error);
}

bool link_upload_waveform(Link *link, unsigned table, const uint8_t *bytes, size_t count,
                          GError **error)
{
    if (table > UINT8_MAX || count > UINT16_MAX) {
        return link_fail_status(link, RPC_BEGIN_WAVEFORM, RPC_ERROR_ARGUMENT, error);
    }
    struct rpc_cursor *out = link_begin(link);
    rpc_put_u8(out, table);
    rpc_put_u16(out, count);
    return plain_call(link, RPC_BEGIN_WAVEFORM, error) && link_data(link, bytes, count, error);
}

bool link_refresh(Link *link, enum rpc_refresh kind, GError **error)
{
    link->refreshing = true;
    return byte_call(link, RPC_REFRESH, kind, error);
}

bool link_wait_idle(Link *link, uint32_t timeout_ms, bool *idle, GError **error)
{
    g_autoptr(GError) failure = NULL;
    rpc_put_u32(link_begin(link), timeout_ms);
    bool done = link_call(link, RPC_WAIT_IDLE, 0, timeout_ms, &failure);
    link->refreshing &= !done;
    if (idle) {
        *idle = done;
    }
    if (done || (idle && link->status == RPC_ERROR_TIMEOUT)) {
        link->failure = LINK_FAILURE_NONE;
        return true;
    }
    g_propagate_error(error, g_steal_pointer(&failure));
    return false;
}

bool link_power(Link *link, bool on, GError **error)
{
    return byte_call(link, RPC_POWER, on, error);
}

bool link_sleep(Link *link, enum rpc_sleep mode, GError **error)
{
    return byte_call(link, RPC_SLEEP, mode, error);
}

bool link_read(Link *link, enum rpc_register reg, LinkBytes *value, GError **error)
{
    if (!byte_call(link, RPC_READ, reg, error)) {
        return false;
    }
    LinkBytes found = get_bytes(&link->in, MAX(link->in.size, 1));
    if (value) {
        *value = found;
    }
    return link_reply_was_whole(link, RPC_READ, error);
}

static bool read_piece(Link *link, enum rpc_plane plane, const struct rpc_window *piece,
                       uint8_t *bytes, GError **error)
{
    struct rpc_cursor *out = link_begin(link);
    rpc_put_u8(out, plane);
    put_window(out, piece);
    int64_t words =
        WORDS_IN_A_STEP + WORDS_FOR_A_RAM_BYTE * (int64_t)link_window_bytes(link, piece);
    if (!link_call(link, RPC_READ_RAM, words * link->word_us, 0, error)) {
        return false;
    }
    for (size_t i = 0; i < link_window_bytes(link, piece); i++) {
        bytes[i] = rpc_get_u8(&link->in);
    }
    return link_reply_was_whole(link, RPC_READ_RAM, error);
}

bool link_read_ram(Link *link, enum rpc_plane plane, const struct rpc_window *window,
                   uint8_t *bytes, size_t count, GError **error)
{
    struct rpc_window all = {0, 0, link->panel.width, link->panel.height};
    all = window ? padded(link, window) : all;
    unsigned step = link_pixels_per_byte(link);
    size_t row = all.width / step;
    if (count == 0 || count != link_window_bytes(link, &all) || all.width % step != 0) {
        return link_fail_status(link, RPC_READ_RAM, RPC_ERROR_ARGUMENT, error);
    }
    /* A reply holds whole rows, or a part of one. */
    for (size_t at = 0; at < count;) {
        size_t across = MIN(row - at % row, RPC_MAX_REPLY);
        size_t rows = across == row ? MIN(RPC_MAX_REPLY, count - at) / row : 1;
        struct rpc_window piece = {all.x + at % row * step, all.y + at / row, across * step, rows};
        if (!read_piece(link, plane, &piece, bytes + at, error)) {
            return false;
        }
        at += across * rows;
    }
    return true;
}

bool link_command(Link *link, uint8_t opcode, const uint8_t *data, size_t count, GError **error)
{
    struct rpc_cursor *out = link_begin(link);
    rpc_put_u8(out, opcode);
    rpc_put_bytes(out, data, count);
    return plain_call(link, RPC_COMMAND, error);
}

bool link_query(Link *link, uint8_t opcode, uint8_t skip, uint8_t *bytes, size_t count,
                GError **error)
{
    for (size_t at = 0; at < count;) {
        size_t end = MIN(count, at + RPC_MAX_REPLY);
        struct rpc_cursor *out = link_begin(link);
        rpc_put_u8(out, (uint8_t)(end - at));
        if (at == 0) {
            rpc_put_u8(out, opcode);
            rpc_put_u8(out, skip);
        }
        if (!plain_call(link, RPC_QUERY, error)) {
            return false;
        }
        while (at < end) {
            bytes[at++] = rpc_get_u8(&link->in);
        }
        if (!link_reply_was_whole(link, RPC_QUERY, error)) {
            return false;
        }
    }
    return true;
}

bool link_delay(Link *link, uint32_t ms, GError **error)
{
    rpc_put_u32(link_begin(link), ms);
    if (!link_call(link, RPC_DELAY, 0, ms, error)) {
        return false;
    }
    link->delayed_us += (uint64_t)ms * 1000;
    return true;
}

/* The target's clock wraps every 71 minutes. Ours only has to tell how often. */
static uint64_t unwrap(Link *link, uint32_t time_us)
{
    const uint64_t wrap_us = UINT64_C(1) << 32;
    int64_t host_us = g_get_monotonic_time();
    if (link->mark_host_us == 0) {
        link->mark_us = time_us;
    } else {
        uint64_t passed_us = (uint32_t)(time_us - link->mark_us);
        uint64_t about_us =
            link->target.simulated ? link->delayed_us : (uint64_t)(host_us - link->mark_host_us);
        while (passed_us + wrap_us / 2 < about_us) {
            passed_us += wrap_us;
        }
        link->mark_us += passed_us;
    }
    link->mark_host_us = host_us;
    link->delayed_us = 0;
    return link->mark_us;
}

bool link_mark(Link *link, LinkMark *mark, GError **error)
{
    link_begin(link);
    if (!link_call(link, RPC_MARK, 0, 0, error)) {
        return false;
    }
    LinkMark found;
    found.time_us = unwrap(link, rpc_get_u32(&link->in));
    found.uncertainty_us = rpc_get_u32(&link->in);
    found.mark_high = rpc_get_u8(&link->in);
    found.busy_high = rpc_get_u8(&link->in);
    if (mark) {
        *mark = found;
    }
    return link_reply_was_whole(link, RPC_MARK, error);
}

bool link_pulse(Link *link, enum rpc_line line, uint8_t count, uint64_t *time_us, GError **error)
{
    struct rpc_cursor *out = link_begin(link);
    rpc_put_u8(out, line);
    rpc_put_u8(out, count);
    if (!plain_call(link, RPC_PULSE, error)) {
        return false;
    }
    *time_us = unwrap(link, rpc_get_u32(&link->in));
    link->clocks_in_a_pulse = link->in.at < link->in.size ? rpc_get_u8(&link->in) : 0;
    return link_reply_was_whole(link, RPC_PULSE, error);
}

unsigned link_clocks_in_a_pulse(const Link *link)
{
    return link->clocks_in_a_pulse;
}

bool link_ground(Link *link, GError **error)
{
    link_begin(link);
    link->identified = false;
    return plain_call(link, RPC_GROUND, error);
}

bool link_tally(Link *link, bool restart, LinkTally *tally, GError **error)
{
    if (!byte_call(link, RPC_TALLY, restart, error)) {
        return false;
    }
    LinkTally found;
    found.words = rpc_get_u32(&link->in);
    found.crc = rpc_get_u32(&link->in);
    found.resets = rpc_get_u32(&link->in);
    if (tally) {
        *tally = found;
    }
    return link_reply_was_whole(link, RPC_TALLY, error);
}

void link_tally_add(LinkTally *tally, bool is_data, uint8_t byte)
{
    const uint8_t word[] = {is_data, byte};
    tally->crc = rpc_crc32(tally->crc, word, sizeof word);
    tally->words++;
}
