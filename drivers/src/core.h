/* Shared by the files of the core. */
#pragma once

#include "epd/driver.h"

/* What a call may do without. */
enum {
    EPD_EVEN_UNREADY = 1 << 0,
    EPD_EVEN_BUSY = 1 << 1,
    EPD_EVEN_ASLEEP = 1 << 2,
};

/* Whether a command may be sent now, for a call that needs the `capabilities`. */
enum epd_error epd_check(struct epd *epd, uint32_t capabilities, uint8_t even);

/* An outside driver gets no help that would hide its faults: no reset to wake the panel, and no
 * power-off before sleep. */
bool epd_has_own_driver(const struct epd *epd);

struct epd_window epd_whole_window(const struct epd_panel *panel);

uint8_t epd_pixels_per_byte(const struct epd_panel *panel);
uint16_t epd_padded_width(const struct epd_panel *panel);

/* Of the Solomon Systech family; the others have UltraChip's command set. */
static inline bool epd_is_ssd(const struct epd_controller *controller)
{
    return controller->waveform_bytes > 0;
}

/* A freestanding compiler need not have <string.h>. */
bool epd_same_text(const char *a, const char *b);
