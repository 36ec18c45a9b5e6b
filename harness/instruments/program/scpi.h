/* A line of text to and from a SCPI instrument. The parent's deadlines end a wait that is too long.
 */
#pragma once

#include "harness/base/error.h"
#include "harness/instruments/program/parent.h"

typedef struct Scpi Scpi;

/* `conn` is "tcp-raw/HOST/PORT", "vxi/HOST", or a device such as /dev/usbtmc0. */
Scpi *scpi_open(const char *conn, Parent *parent, GError **error);
void scpi_close(Scpi *scpi);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Scpi, scpi_close)

bool scpi_send(Scpi *scpi, const char *command, GError **error);

/* The reply, in however many pieces it came, without its line end. It lasts until the next call. */
const char *scpi_ask(Scpi *scpi, const char *query, GError **error);

/* Fails unless the whole reply is one number. */
bool scpi_ask_number(Scpi *scpi, const char *query, double *number, GError **error);

/* Fails unless the reply is a block of just `count` bytes. */
bool scpi_ask_block(Scpi *scpi, const char *query, char *bytes, size_t count, GError **error);
