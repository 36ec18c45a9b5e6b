/* The adapter between the stub and a driver from outside libepd. docs/own-driver.md is the guide.
 *
 * You define `epd_own_driver`. Your driver reaches the panel only through the functions at the end
 * of this file, or through DEV_Config.h, so every word passes the guard and is counted. */
#pragma once

#include "epd/driver.h"

/* The frame buffer for a panel of 2, 3 or 4 colours. */
#define EPD_FRAME_BYTES(width, height, colours)                                                    \
    ((size_t)(((width) + 7UL) / 8 * (height) * ((colours) > 2 ? 2 : 1)))

/* A call that takes longer is cut off from the panel, and its waits are made to end. */
#define EPD_OWN_CALL_MS 100000UL

/* Members are only ever added at the end, and any that is not said to be needed may be zero.
 * Planes have the form that enum epd_plane describes. */
struct epd_own_driver {
    const char *panel; /* needed: the id of one of libepd's rows, or with `controller` any id */
    uint16_t width, height; /* where they differ from that panel's */
    uint8_t colours;

    /* Needed. Must also wake the panel from deep sleep. */
    void (*init)(void);
    void (*power_off)(void);
    void (*sleep)(void);

    /* Either a driver that takes whole pictures (`red` is NULL but for three colours)... */
    uint8_t *frame;
    size_t frame_bytes;
    void (*display)(uint8_t *image, uint8_t *red);
    /* The planes are whole here too; only the window has changed. */
    void (*display_window)(uint8_t *image, uint8_t *red, const struct epd_window *window);

    /* ...or one that streams them, and so fits a small board. */
    void (*begin_plane)(enum epd_plane plane);
    void (*write)(uint8_t byte);
    void (*refresh)(void);

    bool zero_is_red;        /* the driver wants the red plane inverted, as Waveshare's do */
    bool returns_while_busy; /* display and refresh start the refresh, and are not meant to wait */
    bool sleeps_after_refresh; /* they return with the panel in deep sleep */

    /* For a panel that has no row, such as &epd_ssd1681. The size and the colours are then needed.
     */
    const struct epd_controller *controller;
};

extern const struct epd_own_driver epd_own_driver;

/* CS, D/C or RESET. The bus keeps the CS times of its settings around the words. */
void epd_own_set_pin(enum epd_pin pin, bool high);

/* The level of BUSY. A read that finds it unchanged is followed by a pause of 1 ms. */
bool epd_own_read_busy(void);

/* Any other pin reads low, after 1 ms. A wait for it is ended like one for BUSY. */
bool epd_own_read_other(void);

/* Commands or data, as D/C says. If CS is high they get a frame, as from a hardware chip select. */
void epd_own_send(const uint8_t *bytes, size_t count);

/* One byte of the answer to the last command, in a frame of its own. */
uint8_t epd_own_receive(void);

void epd_own_delay_us(uint32_t us);
