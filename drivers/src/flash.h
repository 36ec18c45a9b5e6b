/* An AVR copies every constant to its 2 KB of RAM, unless it is marked to stay in flash. */
#pragma once

#include <stdint.h>

#ifdef __AVR__
#include <avr/pgmspace.h>
#define IN_FLASH PROGMEM
#define FLASH_BYTE(address) pgm_read_byte(address)
#define FLASH_POINTER(address) ((const void *)pgm_read_word(address))
#else
#define IN_FLASH
#define FLASH_BYTE(address) (*(const uint8_t *)(address))
#define FLASH_POINTER(address) (*(address))
#endif
