/* What was said to the target and to each instrument. It is always kept, so that a rig fault needs
 * no second run to explain it. There is one for the process, and any thread may add to it. */
#pragma once

#include <glib.h>
#include <stdbool.h>

#define DEBUG_LOG_FILE "debug.log"

/* From here on, each line goes to standard error too. */
void debug_log_show(void);
bool debug_log_is_shown(void);

/* `who` is "target", "meter" and so on. By custom, '>' starts what was sent and '<' what came. */
void debug_log(const char *who, const char *format, ...) G_GNUC_PRINTF(2, 3);

/* The lines since the last call: the first 1,000 and the last 20,000. The caller frees them. */
char *debug_log_take(void);
