/* What a result says of the script that it ran. */
#pragma once

#include "harness/result/result.h"

/* The key of the fact that tells one script, with its pictures, from another. */
#define FACT_SCRIPT_DIGEST "script_sha256"

/* Makes a stored result's own checks known to the catalogue, for limits and tolerances to name. */
void own_checks_register(const Result *result);

/* "default", or "windows.lua (8f01a2c4b7d3)", so that an edited script is another suite. It is
 * interned. Either argument may be NULL. */
const char *suite_identity(const char *name, const char *script_digest);
