/* Most instruments are reached through libsigrok, which can spin, block for ever or stop short in
 * silence. Each therefore runs in a child process, epdhil-instrument, and every wait for it has a
 * deadline. A child ends when its parent does, however the parent ends.
 *
 * All errors name the instrument, its driver and its connection. */
#pragma once

#include "harness/base/error.h"

/* How to find an instrument. The strings need last only until it has started. */
typedef struct {
    const char *driver;             /* as `sigrok-cli -L` lists it, or one of those below */
    const char *conn;               /* NULL lets the driver search */
    const char *serialcomm;         /* "9600/8n1", or NULL */
    const char *const *options;     /* libsigrok's "key=value", NULL-terminated; or NULL */
    int start_timeout_ms;           /* to find and start it; 0 takes INSTRUMENT_START_TIMEOUT_MS */
    const char *const *environment; /* "NAME=VALUE" for its process, NULL-terminated; or NULL */
} InstrumentAddress;

#define DRIVER_SCPI "scpi"
#define DRIVER_PPK2 "ppk2"
#define DRIVER_RIGOL_SCOPE "rigol"

/* A USB analyser is given its firmware at first use, and takes some 3 s to come back. */
enum { INSTRUMENT_START_TIMEOUT_MS = 8000 };
