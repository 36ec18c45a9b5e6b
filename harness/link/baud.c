/* A faster serial line, where the target, its adapter and the wire all manage one. */
#include "harness/base/debug_log.h"
#include "harness/link/link_private.h"

/* The first two are the usual rates of USB adapters; a 16 MHz AVR can make only the last. */
const unsigned link_fast_bauds[] = {921600, 460800, 250000, 0};

unsigned link_baud(const Link *link)
{
    return serial_baud(link->serial);
}

static bool ask_for(Link *link, unsigned baud, GError **error)
{
    rpc_put_u32(link_begin(link), baud);
    return link_call(link, RPC_SET_BAUD, 0, 0, error);
}

static bool port_can_do(Link *link, unsigned baud)
{
    bool can = serial_set_baud(link->serial, baud);
    return serial_set_baud(link->serial, link->baud) && can;
}

/* Leaves the link at `baud` if that works, and else as it was. */
static bool try_baud(Link *link, unsigned baud, GError **error)
{
    g_autoptr(GError) failure = NULL;
    if (!ask_for(link, baud, &failure)) {
        if (link->failure != LINK_FAILURE_REFUSED) {
            g_propagate_error(error, g_steal_pointer(&failure));
            return false;
        }
        link->failure = LINK_FAILURE_NONE;
        return true;
    }
    serial_set_baud(link->serial, baud);
    link->baud_on_trial = true;
    bool is_answered = link_tally(link, false, NULL, error);
    link->baud_on_trial = false;
    debug_log("target", "asked for %u baud, and is at %u", baud, link_baud(link));
    return is_answered;
}

bool link_speed_up(Link *link, GError **error)
{
    for (const unsigned *baud = link_fast_bauds; *baud > link->baud; baud++) {
        if (!link->has_calls_to_28 || link_baud(link) != link->baud) {
            return true;
        }
        if (*baud > link->max_baud) {
            continue;
        }
        if (port_can_do(link, *baud) && !try_baud(link, *baud, error)) {
            return false;
        }
        if (link_baud(link) != *baud) {
            link->max_baud = *baud - 1;
        }
    }
    return true;
}

void link_slow_down(Link *link)
{
    bool is_reachable = link->serial && link->failure != LINK_FAILURE_PORT_LOST &&
                        link->failure != LINK_FAILURE_SILENCE;
    if (is_reachable && link_baud(link) != link->baud && ask_for(link, 0, NULL)) {
        serial_set_baud(link->serial, link->baud);
    }
}
