/* What the Solomon Systech controllers share, and what each says for itself. */
#pragma once

#include "harness/controllers/commands.h"
#include "harness/controllers/model_private.h"

enum { SSD_TRAITS = TRAIT_PARTIAL_REFRESH | TRAIT_SCAN_ORDER | TRAIT_BUSY_IN_SLEEP };

struct SsdVariant {
    int address_mask;
    bool x_counts_pixels; /* or bytes */
    bool can_start_at_s8; /* by command 21 */
};

Work ssd_execute(Model *model);
int ssd_open_plane(Model *model);
PowerDown ssd_powers_down(Instruction instruction);
uint8_t ssd_read_ram(Model *model, bool advances);

#define SSD_BEHAVIOUR(variant)                                                                     \
    {                                                                                              \
        ssd_execute, ssd_open_plane, ssd_powers_down, .read_ram = ssd_read_ram,                    \
                                                      .continues_planes = true, .ssd = (variant)   \
    }
