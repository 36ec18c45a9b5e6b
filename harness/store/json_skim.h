/* Looks over a JSON text before it is parsed, which is where the time and the memory go. */
#pragma once

#include <stddef.h>

/* Empties, in place, each list that is the value of one of the NULL-terminated `keys`, and closes
 * up the white space outside strings. Returns the new length. What it cuts is checked only for
 * its brackets and quotes. */
size_t json_skim(char *text, size_t length, const char *const *keys);

/* About how many bytes jansson needs to parse it. */
size_t json_skim_cost(const char *text, size_t length);
