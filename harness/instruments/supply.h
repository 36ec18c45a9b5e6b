/* A programmable supply. Its output is on only while its child process lives: the child switches
 * it off when the parent ends, however the parent ends. */
#pragma once

#include "harness/instruments/instrument.h"

/* How far the output may be from what was asked. */
#define SUPPLY_TOLERANCE_V 0.1

typedef struct {
    InstrumentAddress address;
    const char *channel; /* libsigrok's channel group; NULL if there is only one output */
    double current_limit_a;
} SupplySettings;

typedef struct Supply Supply;

/* Whether this driver of libsigrok 0.5.2 answers from its own memory, and does not ask the supply.
 * Nothing that it was set to could then be checked. */
bool supply_driver_is_blind(const char *driver);

/* Switches on only once the voltage and the current limit have read back as set, and returns once
 * the output measures `volts`. The caller vouches for that voltage. After a failure the output is
 * off, or the error says that it may not be. `settings` must outlive the supply. */
Supply *supply_start(const SupplySettings *settings, double volts, GError **error);

/* Vendor and model, owned by the supply. */
const char *supply_description(const Supply *supply);

/* Fails unless the output still measures the voltage. A failure switches it off. */
bool supply_check(Supply *supply, GError **error);

/* Switches off, reads that back, and frees the supply either way. */
bool supply_stop(Supply *supply, GError **error);

/* Switches off an output that something else may have left on, and reads that back. */
bool supply_switch_off(const SupplySettings *settings, GError **error);
