/* The sections of a rig file that describe its instruments. */
#pragma once

#include "harness/rig/rig_file.h"

/* [rig] and [spi] must have been read. */
bool rig_instruments_read(RigFile *file, GError **error);

/* Its parts: the keys that every instrument has; and the supply, the meter and the load on BUSY. */
bool rig_read_address(RigFile *file, const char *section, InstrumentAddress *address,
                      GError **error);
bool rig_read_power(RigFile *file, GError **error);
