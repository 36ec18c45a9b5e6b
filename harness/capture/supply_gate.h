/* Lines chatter while the panel has no supply. This holds them still, and marks that time with
 * SUPPLY_OFF and UNPOWERED_DRIVE. In what it takes, the bit SUPPLY_OFF is the level of VDD. */
#pragma once

#include "harness/capture/recording.h"

typedef struct SupplyGate SupplyGate;

SupplyGate *supply_gate_new(const Sampling *sampling, ChangeSink sink);
void supply_gate_free(SupplyGate *gate);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(SupplyGate, supply_gate_free)

ChangeSink supply_gate_sink(SupplyGate *gate);

/* Passes on the last changes, and notes what was left out. `name` is that of the VDD channel. */
void supply_gate_finish(SupplyGate *gate, int64_t end_sample, Recording *recording,
                        const char *name);
