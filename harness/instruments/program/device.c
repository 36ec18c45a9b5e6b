#include "harness/instruments/program/device.h"

#include "harness/instruments/program/options.h"
#include "harness/instruments/program/usb_choice.h"

#include <stdlib.h>
#include <string.h>

enum { SERIAL_SCANS = 8, SERIAL_SCAN_PAUSE_US = 500000 };

static const char *usb_advice_for(const char *complaint)
{
    if (strstr(complaint, "LIBUSB_ERROR_ACCESS")) {
        return "You lack the permission to use it: join the group plugdev, log in again, and plug "
               "it in again. A CI service's user needs that too";
    }
    return strstr(complaint, "Firmware upload failed")
               ? "Install its firmware: for an FX2, the package sigrok-firmware-fx2lafw"
               : NULL;
}

G_GNUC_PRINTF(3, 0)
static int note_log(void *context, int level, const char *format, va_list arguments)
{
    Device *device = context;
    char text[sizeof device->last_error];
    g_vsnprintf(text, sizeof text, format, arguments);
    g_strdelimit(g_strstrip(text), "\r\n", ' ');
    if (level <= SR_LOG_WARN) {
        g_strlcpy(device->last_error, text, sizeof device->last_error);
        device->usb_advice = device->usb_advice ? device->usb_advice : usb_advice_for(text);
    }
    device->scpi_replies += strstr(format, "Got response") != NULL;
    parent_log(device->parent, "%s", text);
    return SR_OK;
}

bool device_fail(const Device *device, GError **error, const char *advice, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    g_autofree char *cause = g_strdup_vprintf(format, arguments);
    va_end(arguments);
    advice = device->usb_advice ? device->usb_advice : advice;
    if (device->last_error[0]) {
        return error_set(error, ERROR_RIG, "%s (libsigrok: %s). %s", cause, device->last_error,
                         advice);
    }
    return error_set(error, ERROR_RIG, "%s. %s", cause, advice);
}

static bool load_driver(Device *device, const char *name, GError **error)
{
    sr_log_callback_set(note_log, device);
    if (sr_init(&device->context) != SR_OK) {
        return device_fail(device, error, "Try sigrok-cli -L", "libsigrok does not start");
    }
    sr_log_loglevel_set(SR_LOG_SPEW);
    for (struct sr_dev_driver **driver = sr_driver_list(device->context); *driver; driver++) {
        if (g_ascii_strcasecmp((*driver)->name, name) == 0) {
            device->driver = *driver;
            return sr_driver_init(device->context, *driver) == SR_OK ||
                   device_fail(device, error, "Try it with sigrok-cli -l 4",
                               "the driver does not start");
        }
    }
    return device_fail(device, error, "sigrok-cli -L lists the drivers",
                       "libsigrok %s has no driver '%s'", sr_package_version_string_get(), name);
}

static bool is_scan_option(const Device *device, uint32_t key)
{
    g_autoptr(GArray) keys = sr_driver_scan_options_list(device->driver);
    for (guint i = 0; keys && i < keys->len; i++) {
        if (g_array_index(keys, uint32_t, i) == key) {
            return true;
        }
    }
    return false;
}

static void clear_option(void *option)
{
    g_variant_unref(((struct sr_config *)option)->data);
}

static bool add_option(GArray *options, const char *prefix, const char *text, GError **error)
{
    if (!text) {
        return true;
    }
    g_autofree char *assignment = g_strconcat(prefix, text, NULL);
    struct sr_config option;
    if (!option_parse(assignment, &option, error)) {
        return false;
    }
    g_array_append_val(options, option);
    return true;
}

/* An array of struct sr_config. */
static GArray *gather_options(const InstrumentAddress *address, const char *conn, GError **error)
{
    g_autoptr(GArray) options = g_array_new(FALSE, FALSE, sizeof(struct sr_config));
    g_array_set_clear_func(options, clear_option);
    bool valid = add_option(options, "conn=", conn, error) &&
                 add_option(options, "serialcomm=", address->serialcomm, error);
    for (const char *const *text = address->options; valid && text && *text; text++) {
        valid = add_option(options, "", *text, error);
    }
    return valid ? g_steal_pointer(&options) : NULL;
}

static const char *key_name(uint32_t key)
{
    return sr_key_info_get(SR_KEY_CONFIG, key)->id;
}

/* An FX2 has a serial number only once a scan has given it its firmware. */
static GSList *scan_for_serial(Device *device, GSList *options, const char *serial)
{
    GSList *matches = NULL;
    for (int tries = 0; !matches && tries < SERIAL_SCANS; tries++) {
        g_usleep(tries ? SERIAL_SCAN_PAUSE_US : 0);
        g_autoptr(GSList) found = sr_driver_scan(device->driver, options);
        for (GSList *link = found; link; link = link->next) {
            if (g_strcmp0(sr_dev_inst_sernum_get(link->data), serial) == 0) {
                matches = g_slist_append(matches, link->data);
            }
        }
    }
    return matches;
}

static bool refuse_several(const Device *device, const GSList *found, GError **error)
{
    g_autoptr(GString) advice = g_string_new("Choose one with conn:");
    for (const GSList *link = found; link; link = link->next) {
        const char *place = sr_dev_inst_connid_get(link->data);
        g_string_append_printf(advice, "%s %s", link == found ? "" : " or", place ? place : "?");
    }
    return device_fail(device, error, advice->str, "%u instruments answer",
                       g_slist_length((GSList *)found));
}

/* `serial` may be NULL. */
static bool scan(Device *device, GArray *options, const char *serial, GError **error)
{
    g_autoptr(GSList) scan_options = NULL;
    for (guint i = 0; i < options->len; i++) {
        struct sr_config *option = &g_array_index(options, struct sr_config, i);
        if (is_scan_option(device, option->key)) {
            scan_options = g_slist_append(scan_options, option);
        } else if (option->key == SR_CONF_CONN || option->key == SR_CONF_SERIALCOMM) {
            /* Without it the driver would search, and might find another instrument. */
            return device_fail(device, error, "Leave it out", "this driver takes no %s",
                               key_name(option->key));
        }
    }
    g_autoptr(GSList) found = serial ? scan_for_serial(device, scan_options, serial)
                                     : sr_driver_scan(device->driver, scan_options);
    if (!found) {
        return device_fail(device, error,
                           "Check its power, its cable, conn, your permission to use it, and that "
                           "the driver knows this model; sigrok-cli --scan shows what it finds",
                           "not found");
    }
    if (found->next) {
        return refuse_several(device, found, error);
    }
    device->instance = found->data;
    return true;
}

bool device_set(Device *device, uint32_t key, GVariant *value)
{
    device->last_error[0] = '\0';
    return sr_config_set(device->instance, NULL, key, value) == SR_OK;
}

bool device_can_set(const Device *device, uint32_t key)
{
    return sr_dev_config_capabilities_list(device->instance, NULL, key) & SR_CONF_SET;
}

bool device_open(Device *device, const InstrumentAddress *address, GError **error)
{
    if (!load_driver(device, address->driver, error)) {
        return false;
    }
    g_auto(UsbChoice) choice = {0};
    if (!usb_choose(address->conn, &choice, error)) {
        return false;
    }
    /* libserialport does not follow a link, such as those in /dev/serial/by-id. */
    g_autofree char *port =
        choice.conn && g_path_is_absolute(choice.conn) ? realpath(choice.conn, NULL) : NULL;
    g_autoptr(GArray) options = gather_options(address, port ? port : choice.conn, error);
    if (!options || !scan(device, options, choice.serial, error)) {
        return false;
    }
    if (sr_dev_open(device->instance) != SR_OK) {
        return device_fail(device, error,
                           "Check your permission to use it, its firmware package, and that no "
                           "other program holds it",
                           "found, but it does not open");
    }
    /* It was about another instrument on the bus. */
    device->usb_advice = NULL;
    for (guint i = 0; i < options->len; i++) {
        const struct sr_config *option = &g_array_index(options, struct sr_config, i);
        if (!is_scan_option(device, option->key) &&
            !device_set(device, option->key, option->data)) {
            return device_fail(device, error, "sigrok-cli --show lists what it takes",
                               "it refuses option '%s'", key_name(option->key));
        }
    }
    return true;
}

void device_announce(const Device *device, Parent *parent)
{
    const char *vendor = sr_dev_inst_vendor_get(device->instance);
    const char *model = sr_dev_inst_model_get(device->instance);
    g_autofree char *text =
        g_strjoin(" ", vendor ? vendor : "", model ? model : device->driver->longname, NULL);
    g_strstrip(text);
    g_autoptr(GString) lines = g_string_new(text);
    for (GSList *link = sr_dev_inst_channels_get(device->instance); link; link = link->next) {
        const struct sr_channel *channel = link->data;
        if (channel->type == SR_CHANNEL_LOGIC) {
            g_string_append_printf(lines, "\n%s", channel->name);
        }
    }
    parent_send(parent, MESSAGE_STARTED, 0, lines->str, lines->len);
}

bool device_start(Device *device, struct sr_trigger *trigger, sr_datafeed_callback take,
                  void *context, GError **error)
{
    g_clear_pointer(&device->session, sr_session_destroy);
    device->last_error[0] = '\0';
    bool started = sr_session_new(device->context, &device->session) == SR_OK &&
                   sr_session_dev_add(device->session, device->instance) == SR_OK &&
                   sr_session_datafeed_callback_add(device->session, take, context) == SR_OK &&
                   sr_session_trigger_set(device->session, trigger) == SR_OK &&
                   sr_session_start(device->session) == SR_OK;
    return started || device_fail(device, error, "Try the same settings with sigrok-cli -l 4",
                                  "it does not start to measure");
}

void device_run(Device *device, Parent *parent)
{
    /* The session lives in the default main context; turning it here keeps the stop in this
     * thread and outside any callback. */
    while (!parent_wants_stop(parent)) {
        g_main_context_iteration(NULL, TRUE);
    }
    sr_session_stop(device->session);
    while (sr_session_is_running(device->session) == TRUE) {
        g_main_context_iteration(NULL, TRUE);
    }
    sr_dev_close(device->instance);
}
