#include "harness/link/touch.h"

#include "harness/link/link_private.h"

bool link_touch_check(const Link *link, GError **error)
{
    return link->target.touches ||
           error_set(error, ERROR_INPUT,
                     "the target (%s, build %s) cannot drive a touch screen. Use a Pico with the "
                     "firmware of this release, or start epdhil-stub with --i2c",
                     link->target.board, link->target.build);
}

static bool call(Link *link, enum rpc_call which, LinkTouchTime *time, GError **error)
{
    if (!link_touch_check(link, error) || !link_call(link, which, 0, 0, error)) {
        return false;
    }
    time->before_us = rpc_get_u32(&link->in);
    time->after_us = rpc_get_u32(&link->in);
    return true;
}

bool link_touch_reset(Link *link, bool run, LinkTouchTime *time, GError **error)
{
    rpc_put_u8(link_begin(link), run);
    return call(link, RPC_TOUCH_RESET, time, error) &&
           link_reply_was_whole(link, RPC_TOUCH_RESET, error);
}

static const char *explain(uint8_t outcome)
{
    switch (outcome) {
    case RPC_I2C_SCL_HELD:
        return "its SCL is held low";
    case RPC_I2C_SDA_HELD:
        return "its SDA is held low";
    default:
        return "the board's I2C controller has failed";
    }
}

bool link_touch_read(Link *link, uint8_t reg, uint8_t count, LinkTouchRead *read, GError **error)
{
    *read = (LinkTouchRead){0};
    struct rpc_cursor *out = link_begin(link);
    rpc_put_u8(out, reg);
    rpc_put_u8(out, count);
    if (!call(link, RPC_TOUCH_READ, &read->time, error)) {
        return false;
    }
    uint8_t outcome = rpc_get_u8(&link->in);
    uint8_t flags = rpc_get_u8(&link->in);
    read->is_answered = outcome == RPC_I2C_DONE;
    read->int_is_high = flags & RPC_INT_HIGH;
    read->int_fell = flags & RPC_INT_FELL;
    for (size_t i = 0; read->is_answered && i < MIN(count, sizeof read->bytes); i++) {
        read->bytes[i] = rpc_get_u8(&link->in);
    }
    if (!link_reply_was_whole(link, RPC_TOUCH_READ, error)) {
        return false;
    }
    return outcome <= RPC_I2C_NO_ACK ||
           error_set(error, ERROR_RIG,
                     "cannot read the touch chip: %s. Check the touch screen's cable, its supply "
                     "and the pull-up resistors",
                     explain(outcome));
}
