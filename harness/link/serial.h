/* A locked serial port, through libserialport. Deadlines are in g_get_monotonic_time(). */
#pragma once

#include "harness/base/error.h"

#include <stdint.h>

typedef struct Serial Serial;

/* 8N1 with no flow control. Waits until the deadline for a port that is not there yet. Errors speak
 * of the port of `whose`: "target" or "meter". */
Serial *serial_open(const char *whose, const char *path, unsigned baud, int64_t deadline_us,
                    GError **error);
void serial_close(Serial *serial);

/* False if the port cannot do that rate. */
bool serial_set_baud(Serial *serial, unsigned baud);
unsigned serial_baud(const Serial *serial);

/* Keeps out even programs that take no lock, unless they run as root. */
void serial_exclude_others(Serial *serial);

/* How long `count` bytes take on the line. */
int64_t serial_duration_us(const Serial *serial, size_t count);

/* False if the port is lost. What the port does not take within the time is dropped. */
bool serial_write(Serial *serial, const uint8_t *bytes, size_t count, unsigned timeout_ms);

/* The number of bytes, 0 at the deadline, or -1 if the port is lost. */
int serial_read(Serial *serial, uint8_t *bytes, size_t size, int64_t deadline_us);
