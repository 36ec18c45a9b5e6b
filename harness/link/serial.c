#include "harness/link/serial.h"

#include "harness/link/pty_shim.h"

#include <errno.h>
#include <fcntl.h>
#include <libserialport.h>
#include <poll.h>
#include <stdlib.h>
#include <sys/file.h>
#include <sys/ioctl.h>
#include <sys/stat.h>
#include <unistd.h>

#define LOOK_AGAIN_US 50000
#define BITS_PER_BYTE 10

struct Serial {
    struct sp_port *port;
    int fd; /* libserialport's own, or -1 */
    unsigned baud;
    const char *whose;
};

void serial_close(Serial *serial)
{
    if (!serial) {
        return;
    }
    if (serial->fd >= 0) {
        /* Else close() may wait 30 s for an adapter that takes no more bytes. */
        sp_flush(serial->port, SP_BUF_BOTH);
        sp_close(serial->port);
    }
    if (serial->port) {
        sp_free_port(serial->port);
    }
    g_free(serial);
}

/* After flashing, a USB port is away for a moment, and then udev has yet to set its group. */
static char *await_device(const char *whose, const char *path, int64_t deadline_us, GError **error)
{
    for (;;) {
        g_autofree char *device = realpath(path, NULL);
        if (device && access(device, R_OK | W_OK) == 0) {
            return g_steal_pointer(&device);
        }
        int cause = errno;
        if (g_get_monotonic_time() >= deadline_us) {
            error_set(error, ERROR_RIG, "cannot open the %s's port %s: %s. %s", whose, path,
                      g_strerror(cause),
                      cause == EACCES
                          ? "Join the port's group (on Debian, dialout) and log in again"
                          : "Plug it in, and look in /dev/serial/by-id for its name");
            return NULL;
        }
        g_usleep(LOOK_AGAIN_US);
    }
}

static bool refuse_locked(const Serial *serial, const char *path, GError **error)
{
    return error_set(error, ERROR_RIG,
                     "the %s's port %s is in use by another program. Wait for the other run, or "
                     "close that program",
                     serial->whose, path);
}

static bool open_device(Serial *serial, const char *path, const char *device, GError **error)
{
    struct stat status;
    if (stat(device, &status) != 0 || !S_ISCHR(status.st_mode) ||
        sp_get_port_by_name(device, &serial->port) != SP_OK) {
        return error_set(error, ERROR_RIG,
                         "%s is not a serial port. Look in /dev/serial/by-id for the %s's", path,
                         serial->whose);
    }
    if (sp_open(serial->port, SP_MODE_READ_WRITE) != SP_OK) {
        int cause = sp_last_error_code();
        if (cause == EBUSY || cause == EWOULDBLOCK) {
            return refuse_locked(serial, path, error);
        }
        return error_set(error, ERROR_RIG,
                         "cannot open the %s's port %s: %s. Check the port's name", serial->whose,
                         path, g_strerror(cause));
    }
    sp_get_port_handle(serial->port, &serial->fd);
    /* An instrument's process must not inherit the lock. */
    fcntl(serial->fd, F_SETFD, FD_CLOEXEC);
    if (flock(serial->fd, LOCK_EX | LOCK_NB) != 0) {
        /* Without a flush, which would take the other program's bytes. */
        sp_close(serial->port);
        serial->fd = -1;
        return refuse_locked(serial, path, error);
    }
    return true;
}

static bool set_line(Serial *serial, const char *path, GError **error)
{
    struct sp_port *port = serial->port;
    if (sp_set_baudrate(port, (int)serial->baud) != SP_OK || sp_set_bits(port, 8) != SP_OK ||
        sp_set_parity(port, SP_PARITY_NONE) != SP_OK || sp_set_stopbits(port, 1) != SP_OK ||
        sp_set_flowcontrol(port, SP_FLOWCONTROL_NONE) != SP_OK) {
        return error_set(error, ERROR_RIG,
                         "cannot set the %s's port %s to %u baud, 8N1. Try 115200", serial->whose,
                         path, serial->baud);
    }
    /* A USB serial stack in the target may stay silent without DTR. */
    if (!pty_shim_is_pty(serial->fd)) {
        sp_set_dtr(port, SP_DTR_ON);
    }
    sp_flush(port, SP_BUF_INPUT);
    return true;
}

Serial *serial_open(const char *whose, const char *path, unsigned baud, int64_t deadline_us,
                    GError **error)
{
    g_autofree char *device = await_device(whose, path, deadline_us, error);
    if (!device) {
        return NULL;
    }
    Serial *serial = g_new(Serial, 1);
    *serial = (Serial){.fd = -1, .baud = baud, .whose = whose};
    if (!open_device(serial, path, device, error) || !set_line(serial, path, error)) {
        serial_close(serial);
        return NULL;
    }
    return serial;
}

bool serial_set_baud(Serial *serial, unsigned baud)
{
    bool is_set = sp_set_baudrate(serial->port, (int)baud) == SP_OK;
    serial->baud = is_set ? baud : serial->baud;
    return is_set;
}

unsigned serial_baud(const Serial *serial)
{
    return serial->baud;
}

void serial_exclude_others(Serial *serial)
{
    ioctl(serial->fd, TIOCEXCL);
}

int64_t serial_duration_us(const Serial *serial, size_t count)
{
    return (int64_t)count * BITS_PER_BYTE * G_USEC_PER_SEC / serial->baud;
}

bool serial_write(Serial *serial, const uint8_t *bytes, size_t count, unsigned timeout_ms)
{
    return sp_blocking_write(serial->port, bytes, count, MAX(timeout_ms, 1)) >= 0;
}

/* Not sp_blocking_read(), which spins on a lost port and then reports silence. */
int serial_read(Serial *serial, uint8_t *bytes, size_t size, int64_t deadline_us)
{
    for (;;) {
        int64_t left_ms = (deadline_us - g_get_monotonic_time() + 999) / 1000;
        struct pollfd watch = {.fd = serial->fd, .events = POLLIN};
        int ready = poll(&watch, 1, (int)CLAMP(left_ms, 0, G_MAXINT));
        if (ready == 0) {
            return 0;
        }
        if (ready < 0) {
            if (errno == EINTR) {
                continue;
            }
            return -1;
        }
        int count = sp_nonblocking_read(serial->port, bytes, size);
        if (count > 0) {
            return count;
        }
        if (count < 0 || (watch.revents & (POLLHUP | POLLERR | POLLNVAL))) {
            return -1;
        }
        if (left_ms <= 0) {
            return 0;
        }
    }
}
