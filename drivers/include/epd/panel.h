/* The panels that libepd drives, and what each can do. */
#pragma once

#include "epd/error.h"

#include <stddef.h>
#include <stdint.h>

/* Beyond a full refresh of the image plane, power and deep sleep, which every panel has. */
#define EPD_CAN_RED_PLANE (1UL << 0)
#define EPD_CAN_PREVIOUS_PLANE (1UL << 1)
#define EPD_CAN_WINDOW (1UL << 2)
#define EPD_CAN_PARTIAL_REFRESH (1UL << 3)
#define EPD_CAN_AUTO_REFRESH (1UL << 4)
#define EPD_CAN_WAVEFORM (1UL << 5)
#define EPD_CAN_DEEPEST_SLEEP (1UL << 6)
#define EPD_CAN_READ_RAM (1UL << 7)
/* These take an enum epd_option and an enum epd_register. */
#define EPD_CAN_SET(option) (1UL << (8 + (option)))
#define EPD_CAN_READ(reg) (1UL << (16 + (reg)))

/* What sets a driver from outside apart. */
#define EPD_OWN_DRIVER (1UL << 24)
#define EPD_REFRESH_BLOCKS (1UL << 25) /* the call returns when the refresh is over */
#define EPD_LACKS_POWER_OFF (1UL << 26)
#define EPD_LACKS_SLEEP (1UL << 27)
#define EPD_SLEEPS_AFTER_REFRESH (1UL << 28) /* so EPD_REFRESH_REPEAT cannot follow one */

enum epd_option {
    EPD_OPTION_ENTRY_MODE,  /* 0 to 7, as command 11h: the order in which planes are streamed */
    EPD_OPTION_BORDER,      /* 0 to 255, as command 3Ch */
    EPD_OPTION_TEMPERATURE, /* -128 to 127 degrees C, used in place of the sensor */
    EPD_OPTION_COUNT,
};

enum epd_register {
    EPD_REGISTER_STATUS,      /* 1 byte */
    EPD_REGISTER_OPTIONS,     /* 11 bytes: the display options in OTP */
    EPD_REGISTER_USER_ID,     /* 10 bytes */
    EPD_REGISTER_REVISION,    /* 3 bytes */
    EPD_REGISTER_TEMPERATURE, /* 2 bytes; the first is signed degrees C */
    EPD_REGISTER_LOW_POWER,   /* 1 byte; bit 0 is clear if the supply is low */
    EPD_REGISTER_VCOM,        /* 1 byte */
    /* 1 byte: 1 if every plane is full. It ends a plane, and switches the booster off first, as the
     * read may start a refresh. Reset the panel afterwards. */
    EPD_REGISTER_DATA_FLAG,
    EPD_REGISTER_COUNT,
};

struct epd_controller;
struct epd_driver;

#define EPD_GLASS_INTERLEAVED 0x01 /* it needs the even gates scanned before the odd ones */
#define EPD_GLASS_REVERSED 0x02    /* the first gate drives the bottom row */

/* How a glass is wired to its controller, and what its maker wants set. */
struct epd_glass {
    uint16_t first_source; /* the output that drives the first column; a whole number of bytes */
    uint8_t wiring;        /* EPD_GLASS_* bits */
    /* Sent after the driver's own set-up, through the guard. Each command is written as opcode,
     * count, parameters. */
    uint8_t set_up_size;
    const uint8_t *set_up;
};

struct epd_panel {
    const char *id;
    const struct epd_controller *controller;
    const struct epd_driver *driver;
    uint32_t capabilities;
    uint16_t width; /* pixels along a row of the RAM; a whole number of bytes */
    uint16_t height;
    uint8_t colours; /* 2: black and white; 3: and red; 4: and yellow, at 2 bits a pixel */
    const struct epd_glass *glass; /* NULL: as on the panel of ours that has this controller */
};

/* NULL if there is none. */
const struct epd_panel *epd_panel_find(const char *id);
const struct epd_panel *epd_panel_at(size_t index);

/* For a panel that has no row. Give its id, size, colours and glass: this adds the controller of
 * that name ("ssd1680") with its driver, and rounds the width up to whole bytes.
 * EPD_ERROR_UNSUPPORTED if there is no such controller, EPD_ERROR_ARGUMENT if it cannot drive that
 * glass. */
enum epd_error epd_panel_describe(struct epd_panel *panel, const char *controller);
