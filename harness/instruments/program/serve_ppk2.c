/* A Power Profiler Kit II. It acknowledges no command, has no watchdog and limits no current. */
#include <math.h>
#include <string.h>

#include "harness/base/quantity.h"
#include "harness/instruments/program/ppk2_stream.h"
#include "harness/instruments/program/roles.h"
#include "harness/link/serial.h"

/* No others are ever sent: 20h would take the port away, and 25h writes to the EEPROM. */
enum { START = 0x06, STOP = 0x07, OUTPUT = 0x0C, VOLTAGE = 0x0D, MODE = 0x11, METADATA = 0x19 };
enum { MODE_AMPERE = 1, MODE_SOURCE = 2 };

enum {
    READ_BYTES = 16384,
    LONGEST_METADATA = 8192,
    METADATA_TRIES = 3,
    WRITE_TIMEOUT_MS = 500,
    /* About 10 ms above the limit is no inrush any more. */
    SLICES_OVER_LIMIT = 16,
};
enum {
    QUIET_US = 100000,
    LONGEST_DRAIN_US = 2000000,
    REPLY_US = 1000000,
    POLL_US = 20000,
    LAST_BYTES_US = 20000
};
/* USB delivers 64 bytes at a time, and waking for each would cost more than all the arithmetic. */
enum { WORTHWHILE_BYTES = 1024, GATHER_US = 3000 };

typedef struct {
    Serial *serial;
    Parent *parent;
    const Order *order;
    Ppk2Calibration calibration;
    Ppk2Stream *stream; /* NULL while there is none */
    int slices_over_limit;
} Kit;

static bool refuse_lost(GError **error)
{
    return error_set(error, ERROR_RIG, "its port was lost. Check its USB cable");
}

static bool send_bytes(const Kit *kit, const uint8_t *bytes, size_t count, GError **error)
{
    g_autoptr(GString) text = g_string_new(">");
    for (size_t i = 0; i < count; i++) {
        g_string_append_printf(text, " %02X", bytes[i]);
    }
    parent_log(kit->parent, "%s", text->str);
    return serial_write(kit->serial, bytes, count, WRITE_TIMEOUT_MS) || refuse_lost(error);
}

#define SEND(kit, error, ...)                                                                      \
    send_bytes(kit, (const uint8_t[]){__VA_ARGS__}, sizeof((const uint8_t[]){__VA_ARGS__}), error)

/* A client that was killed leaves the kit streaming, and samples go on coming after a stop. */
static bool stop_and_drain(const Kit *kit, GError **error)
{
    if (!SEND(kit, error, STOP)) {
        return false;
    }
    uint8_t bytes[READ_BYTES];
    for (gint64 until_us = g_get_monotonic_time() + LONGEST_DRAIN_US;
         g_get_monotonic_time() < until_us;) {
        int count =
            serial_read(kit->serial, bytes, sizeof bytes, g_get_monotonic_time() + QUIET_US);
        if (count <= 0) {
            return count == 0 || refuse_lost(error);
        }
    }
    return error_set(error, ERROR_RIG,
                     "it does not stop sending. Check that this is a PPK2's port");
}

static bool read_metadata(Kit *kit, GError **error)
{
    if (!stop_and_drain(kit, error) || !SEND(kit, error, METADATA)) {
        return false;
    }
    char text[LONGEST_METADATA + 1] = "";
    gint64 until_us = g_get_monotonic_time() + REPLY_US;
    for (size_t length = 0; !strstr(text, "END");) {
        int count = length == LONGEST_METADATA ? 0
                                               : serial_read(kit->serial, (uint8_t *)text + length,
                                                             LONGEST_METADATA - length, until_us);
        if (count <= 0) {
            return error_set(error, ERROR_RIG,
                             "it is silent, or no PPK2. Of a PPK2's two ports, take the one whose "
                             "name ends in -if01");
        }
        parent_log(kit->parent, "< %.*s", count, text + length);
        length += (size_t)count;
    }
    return ppk2_calibration_parse(text, &kit->calibration, error);
}

static bool set_up(Kit *kit, GError **error)
{
    for (int tries = 1; !read_metadata(kit, tries < METADATA_TRIES ? NULL : error); tries++) {
        if (tries == METADATA_TRIES) {
            return false;
        }
    }
    return SEND(kit, error, OUTPUT, 0);
}

/* The voltage goes in both modes: without it, the load stays dead in ampere mode too. */
static bool switch_on(const Kit *kit, GError **error)
{
    unsigned millivolts = (unsigned)lround(1000 * kit->order->volts);
    return SEND(kit, error, MODE, kit->order->is_source ? MODE_SOURCE : MODE_AMPERE) &&
           SEND(kit, error, VOLTAGE, millivolts >> 8, millivolts & 0xFF) &&
           SEND(kit, error, OUTPUT, 1);
}

static void announce(const Kit *kit)
{
    bool has_user_gain = false;
    for (int range = 0; range < PPK2_RANGES; range++) {
        has_user_gain |= fabs(kit->calibration.ranges[range].ug - 1) > 1e-3;
    }
    g_autofree char *constants = ppk2_calibration_text(&kit->calibration);
    g_autofree char *text = g_strdup_printf("Nordic PPK2 %g\n%s%s", kit->calibration.hardware,
                                            constants, has_user_gain ? "\nuser gain" : "");
    parent_send(kit->parent, MESSAGE_STARTED, 0, text, strlen(text));
}

static bool obey(Kit *kit, Request request, GError **error)
{
    const Order *order = kit->order;
    if (request == REQUEST_OUTPUT_ON) {
        return switch_on(kit, error);
    }
    g_clear_pointer(&kit->stream, ppk2_stream_free);
    if (request == REQUEST_END_STREAM) {
        return SEND(kit, error, STOP);
    }
    kit->stream = ppk2_stream_new(
        &(Ppk2Setup){&kit->calibration, order->volts, order->mark_input, order->busy_input});
    return stop_and_drain(kit, error) && SEND(kit, error, START);
}

static bool is_within_limit(Kit *kit, const GArray *slices, GError **error)
{
    for (guint i = 0; i < slices->len; i++) {
        double amperes = g_array_index(slices, CurrentSlice, i).mean_a;
        kit->slices_over_limit =
            amperes > kit->order->current_limit_a ? kit->slices_over_limit + 1 : 0;
        if (kit->slices_over_limit >= SLICES_OVER_LIMIT) {
            return error_set(error, ERROR_RIG,
                             "it read %s, and was switched off. Look for a short in the cable or "
                             "the panel, or too low a meter.current_limit",
                             quantity_format(amperes, "A").text);
        }
    }
    return true;
}

static void send_changes(const Kit *kit, const GArray *changes)
{
    enum { MOST = MESSAGE_MAX_PAYLOAD_BYTES / sizeof(Change) };
    for (guint at = 0; at < changes->len; at += MOST) {
        parent_send(kit->parent, MESSAGE_CHANGES, 0, &g_array_index(changes, Change, at),
                    MIN(changes->len - at, MOST) * sizeof(Change));
    }
}

static bool pass_samples_on(Kit *kit, GError **error)
{
    uint8_t bytes[READ_BYTES];
    int count = serial_read(kit->serial, bytes, sizeof bytes, g_get_monotonic_time() + POLL_US);
    if (count <= 0) {
        return count == 0 || refuse_lost(error);
    }
    g_autoptr(GArray) slices = g_array_new(FALSE, FALSE, sizeof(CurrentSlice));
    g_autoptr(GArray) changes = g_array_new(FALSE, FALSE, sizeof(Change));
    g_autoptr(GError) loss = NULL;
    if (!ppk2_stream_push(kit->stream, bytes, (size_t)count, slices, changes, &loss)) {
        /* The output stays on: the panel may be in the middle of a refresh. */
        parent_send(kit->parent, MESSAGE_BROKEN, loss->code, loss->message, strlen(loss->message));
        return obey(kit, REQUEST_END_STREAM, error);
    }
    send_changes(kit, changes);
    parent_send(kit->parent, MESSAGE_SLICES, 0, slices->data, slices->len * sizeof(CurrentSlice));
    if (count < WORTHWHILE_BYTES) {
        g_usleep(GATHER_US);
    }
    return is_within_limit(kit, slices, error);
}

static bool serve_until_the_end(Kit *kit, GError **error)
{
    while (!parent_wants_stop(kit->parent)) {
        Request request = (kit->stream ? parent_poll_request : parent_await_request)(kit->parent);
        if (request && !obey(kit, request, error)) {
            return false;
        }
        if (request) {
            parent_send(kit->parent, MESSAGE_DONE, 0, NULL, 0);
        }
        if (kit->stream && !pass_samples_on(kit, error)) {
            return false;
        }
    }
    return true;
}

bool serve_ppk2(const char *port, Parent *parent, const Order *order, GError **error)
{
    parent_outlive(parent);
    Kit kit = {
        .parent = parent, .order = order, .serial = serial_open("meter", port, 115200, 0, error)};
    if (!kit.serial) {
        return false;
    }
    serial_exclude_others(kit.serial);
    bool is_sound = set_up(&kit, error);
    if (is_sound) {
        announce(&kit);
        is_sound = serve_until_the_end(&kit, error);
    }
    is_sound = SEND(&kit, is_sound ? error : NULL, OUTPUT, 0) && is_sound;
    SEND(&kit, NULL, STOP);
    /* Closing drops what has not gone out yet. */
    g_usleep(LAST_BYTES_US);
    ppk2_stream_free(kit.stream);
    serial_close(kit.serial);
    return is_sound;
}
