/* What the bus decoder finds in a stream of changes, in order of time. */
#pragma once

#include <stddef.h>
#include <stdint.h>

typedef enum {
    BUS_WORD,      /* at its last rising edge; value is the byte */
    BUS_FRAME_END, /* CS rose; value is the bits of an unfinished word, `words` the whole ones */
    BUS_RST,       /* for these three, value is the new level */
    BUS_BUSY,
    BUS_MARK,
    BUS_SUPPLY, /* value is 1 if it came on, and then the lines start anew, with BUS_INITIAL */
    BUS_UNPOWERED_DRIVE, /* with the supply off, the host holds a line high or sends */
} BusEventType;

enum {
    BUS_DATA = 1 << 0,     /* a word with D/C high; without this flag it is a command */
    BUS_NO_DC = 1 << 1,    /* a word of a 4-wire capture that has no D/C line */
    BUS_READ = 1 << 2,     /* a data word after a read command, or the end of a frame with one */
    BUS_DC_MOVED = 1 << 3, /* D/C moved between the word's first and last rising edge */
    BUS_INITIAL = 1 << 4,  /* a line's level at the start of the capture, and not an edge */
};

typedef struct {
    int64_t sample;
    union {
        uint32_t words;  /* of a frame's end */
        uint32_t length; /* of a word: the samples since its first bit */
    };
    uint8_t type; /* BusEventType */
    uint8_t value;
    uint8_t flags;
} BusEvent;

/* Takes a batch, which is valid only during the call. */
typedef struct {
    void (*take)(void *context, const BusEvent *events, size_t count);
    void *context;
} BusEventSink;
