#include "harness/protocol/sent.h"

#include <inttypes.h>

Sent sent_begin(const Controller *controller, int opcode, int64_t sample)
{
    return (Sent){
        .sample = sample,
        .opcode = opcode,
        .command = opcode >= 0 ? controller_command(controller, opcode) : NULL,
        .checksum = 2166136261U,
    };
}

bool sent_has_flag(const Sent *sent, int command_flag)
{
    return sent->command && (sent->command->flags & command_flag);
}

PowerDown sent_powers_down(const Sent *sent, const Controller *controller)
{
    return controller_powers_down(
        controller, (Instruction){sent->opcode, sent->previous_opcode, sent->bytes[0]});
}

bool sent_equal(const Sent *a, const Sent *b)
{
    return a->opcode == b->opcode && a->count == b->count && a->checksum == b->checksum;
}

void sent_name(const Sent *sent, GString *text)
{
    if (sent->opcode < 0) {
        g_string_append(text, sent->opcode == SENT_RESET ? "Reset" : "Data without a command");
    } else {
        g_string_append_printf(text, "%02X %s", (unsigned)sent->opcode,
                               sent->command ? sent->command->name : "Unknown command");
    }
}

void sent_data(const Sent *sent, GString *text)
{
    uint64_t shown = sent->count <= SENT_KEPT_BYTES ? sent->count : 0;
    if (sent_has_flag(sent, COMMAND_PIXELS)) {
        shown = MIN(sent->count, sent->command->least);
    }
    for (uint64_t i = 0; i < shown; i++) {
        g_string_append_printf(text, "%s%02X", i ? " " : "", sent->bytes[i]);
    }
    if (shown < sent->count) {
        uint64_t folded = sent->count - shown;
        g_string_append_printf(text, "%s%" PRIu64 " byte%s, checksum %08" PRIX32,
                               shown ? ", then " : "", folded, folded == 1 ? "" : "s",
                               sent->checksum);
    }
}

void sent_describe(const Sent *sent, GString *text)
{
    sent_name(sent, text);
    if (sent->count > 0) {
        g_string_append(text, sent_has_flag(sent, COMMAND_READ) ? " -> " : ": ");
        sent_data(sent, text);
    }
    if (sent->command && sent->count > 0) {
        g_autoptr(GString) fields = g_string_new(NULL);
        command_describe(sent->command, sent->bytes, MIN(sent->count, SENT_KEPT_BYTES), fields);
        if (fields->len > 0) {
            g_string_append_printf(text, " (%s)", fields->str);
        }
    }
}
