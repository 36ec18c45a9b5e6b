/* Opening a link, and leaving the panel safe. */
#include "harness/base/debug_log.h"
#include "harness/link/link_private.h"

/* A board that resets when its port opens hears nothing while its boot loader runs. */
#define HELLO_INTERVAL_US 250000
#define PLAIN_GREETINGS 4
/* Room for the longest request that cannot be split. */
#define SMALLEST_MAX_REQUEST 48

static bool take_greeting(Link *link, uint32_t nonce, uint8_t *flags, GError **error)
{
    struct rpc_cursor *in = &link->in;
    link->target.version = rpc_get_u8(in);
    if (link->status != RPC_OK) {
        return link_fail_status(link, RPC_HELLO, link->status, error);
    }
    if (link->target.version != RPC_VERSION) {
        return link_fail_status(link, RPC_HELLO, RPC_ERROR_VERSION, error);
    }
    bool ours = rpc_get_u32(in) == nonce;
    size_t max_request = rpc_get_u16(in);
    *flags = rpc_get_u8(in);
    link->target.simulated = *flags & RPC_HELLO_SIMULATED;
    link->has_calls_to_28 = *flags & RPC_HELLO_CALLS_TO_28;
    link->target.sets_edges = *flags & RPC_HELLO_SETS_EDGES;
    link->target.samples = *flags & RPC_HELLO_SAMPLES;
    link->target.describes = *flags & RPC_HELLO_DESCRIBES;
    link->target.queries = *flags & RPC_HELLO_QUERIES;
    link->target.touches = *flags & RPC_HELLO_TOUCHES;
    link_get_text(link, link->target.board);
    link_get_text(link, link->target.build);
    if (!ours || max_request < SMALLEST_MAX_REQUEST) {
        return link_fail_status(link, RPC_HELLO, RPC_ERROR_MALFORMED, error);
    }
    link->max_request = MIN(max_request, RPC_MAX_REQUEST);
    debug_log("target", "< %s, build %s, flags %02X", link->target.board, link->target.build,
              *flags);
    return link_reply_was_whole(link, RPC_HELLO, error);
}

/* A host that was killed leaves the target at a faster rate for some seconds. */
static unsigned greeting_baud(const Link *link, unsigned tries)
{
    unsigned count = 0;
    while (link_fast_bauds[count]) {
        count++;
    }
    bool is_plain = tries < PLAIN_GREETINGS || tries % 2 == 1 || link->max_baud <= link->baud;
    return is_plain ? link->baud : link_fast_bauds[(tries - PLAIN_GREETINGS) / 2 % count];
}

static bool greet(Link *link, uint8_t *flags, GError **error)
{
    /* From the system: a seeded program must not repeat an earlier session's nonce. */
    g_autoptr(GRand) random = g_rand_new();
    uint32_t nonce = g_rand_int(random);
    link->sequence = g_rand_int(random);
    link->status = RPC_OK;
    link->mark_host_us = 0;
    struct rpc_cursor *out = link_begin(link);
    rpc_put_u8(out, RPC_VERSION);
    rpc_put_u32(out, nonce);

    int64_t deadline_us = g_get_monotonic_time() + (int64_t)link->hello_timeout_ms * 1000;
    LinkHeard heard;
    unsigned tries = 0;
    do {
        serial_set_baud(link->serial, greeting_baud(link, tries++));
        int64_t next_us = MIN(deadline_us, g_get_monotonic_time() + HELLO_INTERVAL_US);
        heard = link_send(link, RPC_HELLO, true) ? link_listen(link, next_us) : LINK_HEARD_LOST;
        if (heard == LINK_HEARD_LOST) {
            return link_fail(link, LINK_FAILURE_PORT_LOST, RPC_HELLO, error);
        }
    } while (heard != LINK_HEARD_REPLY && g_get_monotonic_time() < deadline_us);
    if (heard != LINK_HEARD_REPLY) {
        return link_fail(link, LINK_FAILURE_SILENCE, RPC_HELLO, error);
    }
    link->failure = LINK_FAILURE_NONE;
    return take_greeting(link, nonce, flags, error);
}

/* A USB port may go and come back once more while a freshly flashed board starts. */
static bool connect_and_greet(Link *link, uint8_t *flags, GError **error)
{
    int64_t deadline_us = g_get_monotonic_time() + (int64_t)link->hello_timeout_ms * 1000;
    for (;;) {
        link->serial = serial_open("target", link->port, link->baud, deadline_us, error);
        if (!link->serial) {
            return false;
        }
        g_autoptr(GError) failure = NULL;
        if (greet(link, flags, &failure)) {
            return true;
        }
        if (link->failure != LINK_FAILURE_PORT_LOST || g_get_monotonic_time() >= deadline_us) {
            g_propagate_error(error, g_steal_pointer(&failure));
            return false;
        }
        g_clear_pointer(&link->serial, serial_close);
        g_usleep(HELLO_INTERVAL_US);
    }
}

static bool park(Link *link, uint32_t timeout_ms, GError **error)
{
    rpc_put_u32(link_begin(link), timeout_ms);
    return link_call(link, RPC_PARK, 0, timeout_ms, error);
}

/* That panel may have been unplugged since, so only a failure of the link counts. */
static bool park_earlier_panel(Link *link, GError **error)
{
    g_autoptr(GError) failure = NULL;
    if (park(link, RPC_REFRESH_WAIT_MS, &failure) ||
        (link->status != RPC_OK && link->status < RPC_ERROR_NO_SESSION)) {
        return true;
    }
    g_propagate_error(error, g_steal_pointer(&failure));
    return false;
}

Link *link_open(const LinkOptions *options, GError **error)
{
    g_autoptr(Link) link = g_new0(Link, 1);
    link->port = g_strdup(options->port);
    link->baud = options->baud ? options->baud : 115200;
    link->max_baud = options->max_baud;
    link->timeout_ms = options->timeout_ms ? options->timeout_ms : 500;
    link->hello_timeout_ms = options->hello_timeout_ms ? options->hello_timeout_ms : 4000;
    link->max_request = RPC_MAX_REQUEST;

    uint8_t flags = 0;
    LinkSettings settings = link_default_settings();
    if (!connect_and_greet(link, &flags, error) ||
        ((flags & RPC_HELLO_PANEL_AWAKE) && !park_earlier_panel(link, error)) ||
        !link_configure(link, &settings, NULL, error) || !link_tally(link, true, NULL, error)) {
        return NULL;
    }
    /* A boot loader's noise says nothing of the line. */
    link->counts = (LinkCounts){0};
    return g_steal_pointer(&link);
}

void link_close(Link *link)
{
    if (link) {
        link_slow_down(link);
        serial_close(link->serial);
        g_free(link->port);
        g_free(link);
    }
}

static bool select_again(Link *link, GError **error)
{
    g_autofree char *panel_id = g_strdup(link->panel_id);
    LinkDescription description = link->description;
    if (*description.controller) {
        return link_describe(link, panel_id, &description, NULL, error);
    }
    return link_select(link, panel_id, NULL, error);
}

/* A restarted target has forgotten the panel, whose booster may still be on. */
static bool take_over_again(Link *link, uint32_t timeout_ms, GError **error)
{
    bool identified = link->identified;
    LinkSettings settings = link->settings;
    uint8_t flags;
    if (!greet(link, &flags, error) || !link_configure(link, &settings, NULL, error)) {
        return false;
    }
    bool idle = false;
    /* Identifying begins with a reset, which must not cut a refresh short. */
    return !identified || (select_again(link, error) &&
                           (!link->refreshing || link_wait_idle(link, timeout_ms, &idle, error)) &&
                           link_identify(link, NULL, error));
}

bool link_park(Link *link, uint32_t timeout_ms, GError **error)
{
    bool known_restart = link->failure == LINK_FAILURE_TARGET_RESET;
    g_autoptr(GError) failure = NULL;
    if (park(link, timeout_ms, &failure)) {
        return true;
    }
    if (link->failure != LINK_FAILURE_TARGET_RESET) {
        g_propagate_error(error, g_steal_pointer(&failure));
        return false;
    }
    if (!take_over_again(link, timeout_ms, error) || !park(link, timeout_ms, error)) {
        return false;
    }
    /* The panel is safe, but a restart that nobody has heard of yet must not pass in silence. */
    return known_restart || link_fail_status(link, RPC_PARK, RPC_ERROR_NO_SESSION, error);
}

bool link_enter_boot_loader(Link *link, GError **error)
{
    link_slow_down(link);
    link_begin(link);
    return link_call(link, RPC_BOOT_LOADER, 0, RPC_REFRESH_WAIT_MS, error);
}

const LinkTarget *link_target(const Link *link)
{
    return &link->target;
}

LinkCounts link_counts(const Link *link)
{
    return link->counts;
}

enum rpc_call link_failed_call(const Link *link)
{
    return link->failed_call;
}

LinkFailure link_failure(const Link *link)
{
    return link->failure;
}

enum rpc_status link_status(const Link *link)
{
    return link->status;
}
