/* Users' text, made harmless for a terminal. NULL counts as empty. */
#pragma once

#include <glib.h>
#include <stdbool.h>

/* Valid UTF-8 with U+FFFD for each control or bidirectional override character. Tabs, and line
 * breaks unless they are kept, become spaces. The caller frees it. */
char *text_printable(const char *text, bool keep_lines);
