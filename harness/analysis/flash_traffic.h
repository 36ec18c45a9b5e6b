/* Tells the traffic of a serial flash memory, which often shares a board or a bus with a panel. */
#pragma once

#include <stdint.h>

/* Start from {0}. */
typedef struct {
    uint8_t opcode; /* the first word of the frame in hand */
    uint64_t words;
    uint64_t frames, fitting_frames;
    const char *example; /* of a frame that no panel's driver would send */
} FlashTraffic;

static inline void flash_traffic_take_word(FlashTraffic *traffic, uint8_t value)
{
    traffic->opcode = traffic->words++ == 0 ? value : traffic->opcode;
}

void flash_traffic_end_frame(FlashTraffic *traffic);

/* A sentence to free if most frames are a flash memory's, and else NULL. */
char *flash_traffic_describe(const FlashTraffic *traffic);
