/* What the drivers send at epd_init(), and what the glass adds to it. */
#pragma once

#include "epd/driver.h"
#include "flash.h"

/* The second plane is red or the previous picture, as the glass has it. */
#define EPD_TWO_PLANES (EPD_CAN_RED_PLANE | EPD_CAN_PREVIOUS_PLANE | EPD_CAN_PARTIAL_REFRESH)

/* As epd_send_script(), for one that is IN_FLASH and has no command of over 8 parameters. */
enum epd_error epd_send_flash_script(struct epd *epd, const uint8_t *script, size_t size);

enum epd_error epd_send_glass_set_up(struct epd *epd);

bool epd_glass_is(const struct epd *epd, uint8_t wiring);
uint16_t epd_first_source(const struct epd *epd);
