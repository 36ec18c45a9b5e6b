#include "harness/instruments/program/scpi.h"

#include <errno.h>
#include <fcntl.h>
#include <lxi.h>
#include <math.h>
#include <netdb.h>
#include <netinet/tcp.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

enum { CONNECT_TIMEOUT_MS = 4000, TIMEOUT_MS = 20000, LONGEST_REPLY = 512 };

#define CHECK_CABLE "Check its power and its cable or network"

struct Scpi {
    Parent *parent;
    int device; /* liblxi's, or -1 */
    int file;   /* a device or a socket, or -1 */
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

static int connect_to(const struct addrinfo *address)
{
    int file = socket(address->ai_family, SOCK_STREAM | SOCK_CLOEXEC, 0);
    struct timeval patience = {.tv_sec = CONNECT_TIMEOUT_MS / 1000};
    bool is_connected =
        file >= 0 && setsockopt(file, SOL_SOCKET, SO_SNDTIMEO, &patience, sizeof patience) == 0 &&
        setsockopt(file, IPPROTO_TCP, TCP_NODELAY, &(int){1}, sizeof(int)) == 0 &&
        connect(file, address->ai_addr, address->ai_addrlen) == 0;
    if (!is_connected && file >= 0) {
        close(file);
    }
    return is_connected ? file : -1;
}

/* Not through liblxi 1.18, which garbles a reply that comes in three pieces or more. */
static void open_socket(Scpi *scpi, const char *host, const char *port)
{
    struct addrinfo *found = NULL;
    if (getaddrinfo(host, port, &(struct addrinfo){.ai_socktype = SOCK_STREAM}, &found) != 0) {
        return;
    }
    for (const struct addrinfo *address = found; address && scpi->file < 0;
         address = address->ai_next) {
        scpi->file = connect_to(address);
    }
    freeaddrinfo(found);
}

static bool open_network(Scpi *scpi, const char *conn, GError **error)
{
    g_auto(GStrv) parts = g_strsplit(conn, "/", -1);
    guint count = g_strv_length(parts);
    if (count == 3 && g_str_equal(parts[0], "tcp-raw") &&
        g_ascii_string_to_unsigned(parts[2], 10, 1, G_MAXUINT16, NULL, NULL)) {
        open_socket(scpi, parts[1], parts[2]);
    } else if ((count == 2 || count == 3) && g_str_equal(parts[0], "vxi")) {
        lxi_init();
        scpi->device =
            lxi_connect(parts[1], 0, parts[2] ? parts[2] : "inst0", CONNECT_TIMEOUT_MS, VXI11);
    } else {
        return error_set(
            error, ERROR_INPUT,
            "conn must be tcp-raw/HOST/PORT, vxi/HOST or a device such as /dev/usbtmc0");
    }
    return scpi->file >= 0 || scpi->device >= 0 ||
           error_set(error, ERROR_RIG, "not found. " CHECK_CABLE ", and conn");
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

/* Whatever has come, after a wait for some. */
static bool receive(const Scpi *scpi, const char *query, char *buffer, size_t size, size_t *length,
                    GError **error)
{
    size_t room = size - *length;
    ssize_t count = 0;
    if (room > 0) {
        count = scpi->file >= 0
                    ? read(scpi->file, buffer + *length, room)
                    : lxi_receive(scpi->device, buffer + *length, (int)room, TIMEOUT_MS);
    }
    *length += (size_t)MAX(count, 0);
    return count > 0 ||
           error_set(error, ERROR_RIG, "it gave no whole reply to '%s'. " CHECK_CABLE, query);
}

const char *scpi_ask(Scpi *scpi, const char *query, GError **error)
{
    if (!scpi_send(scpi, query, error)) {
        return NULL;
    }
    char *reply = scpi->reply;
    size_t length = 0;
    while (length == 0 || reply[length - 1] != '\n') {
        if (!receive(scpi, query, reply, sizeof scpi->reply - 1, &length, error)) {
            return NULL;
        }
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

/* '#', a digit N, the length in N digits, the bytes and a line end. */
bool scpi_ask_block(Scpi *scpi, const char *query, char *bytes, size_t count, GError **error)
{
    enum { LONGEST_HEADER = 11 };
    size_t size = LONGEST_HEADER + count + 1;
    g_autofree char *block = g_malloc0(size);
    size_t length = 0;
    bool is_sound = scpi_send(scpi, query, error);
    while (is_sound &&
           (length < 2 || (g_ascii_isdigit(block[1]) && length < 2U + (size_t)(block[1] - '0')))) {
        is_sound = receive(scpi, query, block, size, &length, error);
    }
    if (!is_sound) {
        return false;
    }
    size_t digits = block[0] == '#' && g_ascii_isdigit(block[1]) ? (size_t)(block[1] - '0') : 0;
    g_autofree char *stated = g_strndup(block + 2, digits);
    if (digits == 0 || g_ascii_strtoull(stated, NULL, 10) != count) {
        return error_set(error, ERROR_RIG, "its reply to '%s' is no block of %zu bytes", query,
                         count);
    }
    while (is_sound && length < 2 + digits + count + 1) {
        is_sound = receive(scpi, query, block, size, &length, error);
    }
    memcpy(bytes, block + 2 + digits, count);
    parent_log(scpi->parent, "< %zu bytes", length);
    return is_sound;
}
