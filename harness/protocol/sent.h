/* One command with the data words that followed it, or one reset. */
#pragma once

#include "harness/controllers/controller.h"

enum {
    SENT_KEPT_BYTES = 16,
    /* In place of an opcode. */
    SENT_RESET = -1,
    SENT_LOOSE_DATA = -2, /* data words whose command the capture does not show */
};

typedef struct {
    int64_t sample;
    int opcode, previous_opcode;
    const Command *command; /* NULL if the controller has none of that opcode */
    uint64_t count;         /* data words */
    uint32_t checksum;      /* FNV-1a of them all */
    uint8_t bytes[SENT_KEPT_BYTES];
} Sent;

Sent sent_begin(const Controller *controller, int opcode, int64_t sample);

static inline void sent_add(Sent *sent, uint8_t byte)
{
    if (sent->count < SENT_KEPT_BYTES) {
        sent->bytes[sent->count] = byte;
    }
    sent->count++;
    sent->checksum = (sent->checksum ^ byte) * 16777619U;
}

bool sent_has_flag(const Sent *sent, int command_flag);
PowerDown sent_powers_down(const Sent *sent, const Controller *controller);
bool sent_equal(const Sent *a, const Sent *b);

/* Each appends. "44 RAM X window"; "00 12" or "5624 bytes, checksum 8F01A2C4"; and both with the
 * fields: "44 RAM X window: 00 12 (bytes 0 to 18)". */
void sent_name(const Sent *sent, GString *text);
void sent_data(const Sent *sent, GString *text);
void sent_describe(const Sent *sent, GString *text);
