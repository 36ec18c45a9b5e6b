#include "guard.h"

#include "flash.h"

static uint8_t byte_at(const uint8_t *address, bool in_flash)
{
    return in_flash ? FLASH_BYTE(address) : *address;
}

static bool is_listed(const uint8_t *opcodes, uint8_t count, bool in_flash, uint8_t opcode)
{
    for (uint8_t i = 0; i < count; i++) {
        if (byte_at(&opcodes[i], in_flash) == opcode) {
            return true;
        }
    }
    return false;
}

static bool begins_vendor_value(const struct epd_guard *guard, const struct epd_vendor_value *sent)
{
    for (uint8_t i = 0; i < guard->vendor_count; i++) {
        const struct epd_vendor_value *known = &guard->vendor_values[i];
        bool same = byte_at(&known->opcode, guard->in_flash) == sent->opcode &&
                    byte_at(&known->count, guard->in_flash) >= sent->count;
        for (uint8_t k = 0; same && k < sent->count; k++) {
            same = byte_at(&known->bytes[k], guard->in_flash) == sent->bytes[k];
        }
        if (same) {
            return true;
        }
    }
    return false;
}

bool epd_guard_command(struct epd_bus *bus, uint8_t opcode)
{
    const struct epd_guard *guard = bus->guard;
    struct epd_guard_state *state = &bus->command;
    state->expects = EPD_EXPECTS_COMMAND;
    state->sent.opcode = opcode;
    state->sent.count = 0;
    if (!guard ||
        (!bus->confirmed && is_listed(guard->risky_opcodes, guard->risky_count, false, opcode))) {
        return false;
    }
    if (is_listed(guard->opcodes, guard->opcode_count, guard->in_flash, opcode)) {
        state->expects = EPD_EXPECTS_ANY_DATA;
    } else if (begins_vendor_value(guard, &state->sent)) {
        state->expects = EPD_EXPECTS_VENDOR_VALUE;
    }
    return state->expects != EPD_EXPECTS_COMMAND;
}

bool epd_guard_data(struct epd_bus *bus, const uint8_t *data, uint8_t step, uint32_t count)
{
    struct epd_guard_state *state = &bus->command;
    if (state->expects != EPD_EXPECTS_VENDOR_VALUE) {
        return state->expects == EPD_EXPECTS_ANY_DATA;
    }
    struct epd_vendor_value *sent = &state->sent;
    for (; count > 0 && sent->count < sizeof sent->bytes; count--, data += step) {
        sent->bytes[sent->count++] = *data;
    }
    if (count > 0 || !begins_vendor_value(bus->guard, sent)) {
        state->expects = EPD_EXPECTS_COMMAND;
        return false;
    }
    return true;
}
