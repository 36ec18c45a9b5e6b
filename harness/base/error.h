/* Errors on the host. A message says what failed, with which file or instrument, and what to do.
 * Every error ends in exit status 2; a verdict is never an error. */
#pragma once

#include <glib.h>
#include <stdbool.h>

#define EPDHIL_ERROR (error_quark())

typedef enum {
    ERROR_INPUT,         /* bad usage, or a file that cannot be used */
    ERROR_RIG,           /* the target, an instrument or the wiring */
    ERROR_OUTPUT,        /* a result could not be written */
    ERROR_INTERRUPTED,   /* SIGINT or SIGTERM */
    ERROR_OVERRUN,       /* an instrument lost samples, and may keep up another time */
    ERROR_UNKNOWN_MODEL, /* an instrument answers, but is not one that we can drive ourselves */
} ErrorKind;

GQuark error_quark(void);

/* Sets *error and returns false, so that a failure is one statement. */
bool error_set(GError **error, ErrorKind kind, const char *format, ...) G_GNUC_PRINTF(3, 4);
