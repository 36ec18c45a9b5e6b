/* The command tables that controllers share. Each ends with a row that has no name. */
#pragma once

#include "harness/controllers/controller.h"

/* For a length that the datasheet does not give. */
enum { ANY_LENGTH = UINT16_MAX };

extern const Command ssd_commands[], uc_commands[], uc_two_plane_commands[];
/* The SSD1681 differs from it only in its size. */
extern const Command ssd1680_commands[];
