/* All that libepd needs from a board. Members are only ever added at the end, and a new one may
 * be NULL, so fill the struct with designated initializers. */
#pragma once

#include <stdbool.h>
#include <stdint.h>

enum epd_pin {
    EPD_PIN_SCL,
    EPD_PIN_SDA,
    EPD_PIN_CS,
    EPD_PIN_DC,
    EPD_PIN_RESET,
    EPD_PIN_BUSY,
};

/* The most words that one call of shift_out() gets. */
#define EPD_MAX_BURST 32

struct epd_port {
    void *context; /* the first argument of every callback */

    /* Any pin but BUSY. A level set on SDA while it is an input shows once it is an output. */
    void (*set_pin)(void *context, enum epd_pin pin, bool high);
    /* SDA or BUSY. */
    bool (*read_pin)(void *context, enum epd_pin pin);
    /* False releases SDA to the panel. */
    void (*drive_sda)(void *context, bool output);
    /* Paces the bus. Waits at least this long, and is never called with 0. */
    void (*delay_ns)(void *context, uint32_t ns);
    /* Waits at least this long, and may sleep. Deadlines are sums of these waits. */
    void (*delay_us)(void *context, uint32_t us);

    /* The rest may each be NULL. Without the first two, libepd moves SCL and SDA itself. It moves
     * CS and D/C in any case, and keeps their times around these calls. */

    /* Sends 1 to EPD_MAX_BURST words of 8 or 9 `bits`, in mode 0, highest bit first, no faster than
     * `clock_hz`. Returns after the last falling edge, with SCL low. The data delay of the settings
     * does not apply. set_pin() is still called for SDA before CS falls, and may ignore it. */
    void (*shift_out)(void *context, const uint16_t *words, uint8_t count, uint8_t bits,
                      uint32_t clock_hz);
    /* Reads one word likewise, for a board that cannot take SCL back from its SPI block. It turns
     * SDA round itself. Of 9 `bits`, the board sends the first as 1, and reads the other 8. */
    uint8_t (*shift_in)(void *context, uint8_t bits, uint32_t clock_hz);
    /* The clock that the board really makes, by its SPI block or by paced pins, when it is asked
     * for `clock_hz`; 0 if it cannot go that slowly, and then the setting is refused. */
    uint32_t (*real_clock_hz)(void *context, uint32_t clock_hz, bool reading);

    /* Both or neither, for a board that queues the moves of the bus and its delay_ns(), and plays
     * them later with exact times. The first queues a look at SDA. The second plays the queue if it
     * must, and returns the next eight looks, the first in the highest bit. At most EPD_MAX_BURST
     * bytes are outstanding. */
    void (*queue_look)(void *context);
    uint8_t (*take_looks)(void *context);
};
