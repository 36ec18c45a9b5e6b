#include "harness/instruments/program/usb_choice.h"

#include <libusb.h>
#include <string.h>

#define PORT_PREFIX "usb/"
#define SERIAL_PREFIX "sn/"

enum { DEEPEST_PORT = 7 };

static char *port_of(libusb_device *device)
{
    uint8_t ports[DEEPEST_PORT];
    int depth = libusb_get_port_numbers(device, ports, sizeof ports);
    GString *name = g_string_new(PORT_PREFIX);
    g_string_append_printf(name, "%u", libusb_get_bus_number(device));
    for (int i = 0; i < depth; i++) {
        g_string_append_printf(name, "%c%u", i ? '.' : '-', ports[i]);
    }
    return g_string_free(name, FALSE);
}

/* Opens no device, so the instruments of a neighbouring rig are left alone. */
static char *address_at(const char *port, GString *taken)
{
    libusb_context *context = NULL;
    libusb_device **devices = NULL;
    if (libusb_init(&context) != LIBUSB_SUCCESS) {
        return NULL;
    }
    char *address = NULL;
    ssize_t count = libusb_get_device_list(context, &devices);
    for (ssize_t i = 0; i < count && !address; i++) {
        g_autofree char *name = port_of(devices[i]);
        if (g_str_equal(name, port)) {
            address = g_strdup_printf("%u.%u", libusb_get_bus_number(devices[i]),
                                      libusb_get_device_address(devices[i]));
        } else if (strchr(name, '-')) {
            g_string_append_printf(taken, " %s", name);
        }
    }
    libusb_free_device_list(devices, TRUE);
    libusb_exit(context);
    return address;
}

bool usb_choose(const char *conn, UsbChoice *choice, GError **error)
{
    if (conn && g_str_has_prefix(conn, SERIAL_PREFIX)) {
        choice->serial = g_strdup(conn + strlen(SERIAL_PREFIX));
        return true;
    }
    if (!conn || !g_str_has_prefix(conn, PORT_PREFIX)) {
        choice->conn = g_strdup(conn);
        return true;
    }
    g_autoptr(GString) taken = g_string_new(NULL);
    choice->conn = address_at(conn, taken);
    return choice->conn ||
           error_set(error, ERROR_RIG,
                     "nothing is plugged into that port. Check its cable. The ports in use are:%s",
                     taken->len ? taken->str : " none");
}

void usb_choice_clear(UsbChoice *choice)
{
    g_free(choice->conn);
    g_free(choice->serial);
}
