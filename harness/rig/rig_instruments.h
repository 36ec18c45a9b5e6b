/* The sections of a rig file that describe its instruments. */
#pragma once

#include "harness/rig/rig_file.h"

/* [rig] and [spi] must have been read. */
bool rig_instruments_read(RigFile *file, GError **error);
