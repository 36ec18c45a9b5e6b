#include "harness/instruments/program/scpi.h"

#include <errno.h>
#include <fcntl.h>
#include <lxi.h>
#include <math.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

enum { CONNECT_TIMEOUT_MS = 4000, TIMEOUT_MS = 20000, LONGEST_REPLY = 512 };

#define CHECK_CABLE "Check its power and its cable or network"

struct Scpi {
    Parent *parent;
    int device; /* liblxi's, or -1 */
    int file;   /* or -1 */
    char reply[LONGEST_REPLY];
};

static bool open_file(Scpi *scpi, const char *path, GError **error)
{
    struct stat status;
    if (stat(path, &status) == 0 && !S_ISCHR(status.st_mode)) {
        return error_set(error, ERROR_RIG, "it is no device. Look for /dev/usbtmc*");
    }
    scpi->file = open(path, O_RDWR | O_NOCTTY | O_CLOEXEC);
    return scpi->file >= 0 ||
           error_set(error, ERROR_RIG, "%s. %s", g_strerror(errno),
                     errno == EACCES ? "Give your user access with a udev rule" : CHECK_CABLE);
}

static bool open_network(Scpi *scpi, const char *conn, GError **error)
{
    g_auto(GStrv) parts = g_strsplit(conn, "/", -1);
    guint count = g_strv_length(parts);
    guint64 port = 0;
    bool is_raw = count == 3 && g_str_equal(parts[0], "tcp-raw") &&
                  g_ascii_string_to_unsigned(parts[2], 10, 1, G_MAXUINT16, &port, NULL);
    bool is_vxi = (count == 2 || count == 3) && g_str_equal(parts[0], "vxi");
    if (!is_raw && !is_vxi) {
        return error_set(
            error, ERROR_INPUT,
            "conn must be tcp-raw/HOST/PORT, vxi/HOST or a device such as /dev/usbtmc0");
    }
    lxi_init();
    scpi->device = lxi_connect(parts[1], (int)port, is_vxi && parts[2] ? parts[2] : "inst0",
                               CONNECT_TIMEOUT_MS, is_raw ? RAW : VXI11);
    return scpi->device >= 0 || error_set(error, ERROR_RIG, "not found. " CHECK_CABLE ", and conn");
}

Scpi *scpi_open(const char *conn, Parent *parent, GError **error)
{
    g_autoptr(Scpi) scpi = g_new(Scpi, 1);
    *scpi = (Scpi){.parent = parent, .device = -1, .file = -1};
    bool is_open =
        g_path_is_absolute(conn) ? open_file(scpi, conn, error) : open_network(scpi, conn, error);
    return is_open ? g_steal_pointer(&scpi) : NULL;
}

void scpi_close(Scpi *scpi)
{
    if (scpi && scpi->device >= 0) {
        lxi_disconnect(scpi->device);
    }
    if (scpi && scpi->file >= 0) {
        close(scpi->file);
    }
    g_free(scpi);
}

bool scpi_send(Scpi *scpi, const char *command, GError **error)
{
    parent_log(scpi->parent, "> %s", command);
    g_autofree char *line = g_strconcat(command, "\n", NULL);
    size_t size = strlen(line);
    ssize_t sent = scpi->file >= 0 ? write(scpi->file, line, size)
                                   : lxi_send(scpi->device, line, (int)size, TIMEOUT_MS);
    return sent >= 0 || error_set(error, ERROR_RIG, "it does not take '%s'. " CHECK_CABLE, command);
}

const char *scpi_ask(Scpi *scpi, const char *query, GError **error)
{
    if (!scpi_send(scpi, query, error)) {
        return NULL;
    }
    char *reply = scpi->reply;
    size_t length = 0;
    while (length == 0 || reply[length - 1] != '\n') {
        size_t room = sizeof scpi->reply - 1 - length;
        ssize_t count = room == 0 ? 0
                        : scpi->file >= 0
                            ? read(scpi->file, reply + length, room)
                            : lxi_receive(scpi->device, reply + length, (int)room, TIMEOUT_MS);
        if (count <= 0) {
            error_set(error, ERROR_RIG, "it gave no whole reply to '%s'. " CHECK_CABLE, query);
            return NULL;
        }
        length += (size_t)count;
    }
    reply[length] = '\0';
    parent_log(scpi->parent, "< %s", g_strstrip(reply));
    return reply;
}

bool scpi_ask_number(Scpi *scpi, const char *query, double *number, GError **error)
{
    const char *reply = scpi_ask(scpi, query, error);
    if (!reply) {
        return false;
    }
    char *end = NULL;
    *number = g_ascii_strtod(reply, &end);
    return (end != reply && *end == '\0' && isfinite(*number)) ||
           error_set(error, ERROR_RIG, "its reply to '%s' is no number: '%.40s'. " CHECK_CABLE,
                     query, reply);
}
