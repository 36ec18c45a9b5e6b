/* A waveform table that the user has from the panel's maker. */
#pragma once

#include "harness/base/error.h"

/* Reads bytes in hex, with or without 0x, between spaces, commas or semicolons. Of a C array, only
 * what stands between its braces is read. Comments are left out. */
GByteArray *waveform_file_load(const char *path, GError **error);
