/* Frames on the pins. Counts every word, but judges none: that is for the caller. */
#pragma once

#include "epd/bus.h"

/* `step` is 1 for an array, or 0 for one byte repeated. */
void epd_wire_write(struct epd_bus *bus, bool is_data, const uint8_t *bytes, uint8_t step,
                    uint32_t count);

/* One word of a frame that stays open until epd_wire_end(). */
void epd_wire_put(struct epd_bus *bus, bool is_data, uint8_t byte);
void epd_wire_end(struct epd_bus *bus);

/* The command, unless `opcode` is NULL, and then `skip` + `count` read words. */
void epd_wire_read(struct epd_bus *bus, const uint8_t *opcode, uint8_t skip, uint8_t *answer,
                   size_t count);
