#include "harness/instruments/program/roles.h"

#include <math.h>
#include <string.h>

typedef struct {
    Device *device;
    Parent *parent;
    bool announced;
} Readings;

G_GNUC_NORETURN static void abort_readings(Readings *readings, const char *advice,
                                           const char *cause)
{
    GError *error = NULL;
    device_fail(readings->device, &error, advice, "%s", cause);
    parent_finish(readings->parent, error);
}

static void require_direct_current(Readings *readings, const struct sr_analog_meaning *meaning)
{
    if (meaning->mq != SR_MQ_CURRENT || meaning->unit != SR_UNIT_AMPERE ||
        meaning->mqflags & SR_MQFLAG_AC) {
        abort_readings(readings, "Set it to DC amperes", "its reading is not DC current");
    }
    if (meaning->mqflags &
        (SR_MQFLAG_HOLD | SR_MQFLAG_MIN | SR_MQFLAG_MAX | SR_MQFLAG_AVG | SR_MQFLAG_RELATIVE)) {
        abort_readings(readings, "Switch off hold, min/max, average and relative",
                       "its reading is not the present current");
    }
}

/* libsigrok takes one TCP segment for one reply, so "+1.2345" without its "E-06" arrives as
 * amperes. The rest is then taken for the answer to the next *OPC?, which is asked again in
 * silence. So the function is read back after each value: a meter in step needs two replies. */
static bool replies_are_in_step(Device *device)
{
    if (strcmp(device->driver->name, "scpi-dmm") != 0) {
        return true;
    }
    g_autoptr(GVariant) function = NULL;
    device->scpi_replies = 0;

    int status =
        sr_config_get(device->driver, device->instance, NULL, SR_CONF_MEASURED_QUANTITY, &function);

    return status == SR_OK && device->scpi_replies <= 2;
}

/* Then waits for the next request, and with it the driver. */
static void deliver(Readings *readings, double current_a)
{
    if (readings->announced) {
        MeterReading reading = {.amperes = isinf(current_a) ? INFINITY : current_a};
        parent_send(readings->parent, MESSAGE_DONE, 0, &reading, sizeof reading);
    } else {
        device_announce(readings->device, readings->parent);
        readings->announced = true;
    }
    parent_await_request(readings->parent);
}

static void take_values(Readings *readings, const struct sr_datafeed_analog *analog)
{
    require_direct_current(readings, analog->meaning);
    size_t count = analog->num_samples * g_slist_length(analog->meaning->channels);
    g_autofree float *values = g_new(float, count);
    if (count > 0 &&
        (sr_analog_to_float(analog, values) != SR_OK || !replies_are_in_step(readings->device))) {
        abort_readings(readings, "Check its cable or network",
                       "a reply came split or damaged, so its reading was dropped");
    }
    for (size_t i = 0; i < count && !parent_wants_stop(readings->parent); i++) {
        if (isnan(values[i])) {
            abort_readings(readings, "Check its display", "its reading is not a number");
        }
        deliver(readings, values[i]);
    }
}

static void take_packet(const struct sr_dev_inst *instance G_GNUC_UNUSED,
                        const struct sr_datafeed_packet *packet, void *context)
{
    Readings *readings = context;
    if (parent_wants_stop(readings->parent)) {
        return;
    }
    if (packet->type == SR_DF_ANALOG) {
        take_values(readings, packet->payload);
    } else if (packet->type == SR_DF_END) {
        abort_readings(readings, "Check its power and its cable or network",
                       "the readings ended: it hung up, or sent a reply that is no number");
    }
}

/* Readings of several channels must not be mixed. */
static bool keep_first_channel(const Device *device, GError **error)
{
    bool found = false;
    for (GSList *link = sr_dev_inst_channels_get(device->instance); link; link = link->next) {
        struct sr_channel *channel = link->data;
        bool wanted = !found && channel->type == SR_CHANNEL_ANALOG;
        sr_dev_channel_enable(channel, wanted);
        found = found || wanted;
    }
    return found || device_fail(device, error, "Name a meter's driver, such as scpi-dmm",
                                "it has no analogue channel");
}

bool serve_readings(Device *device, Parent *parent, GError **error)
{
    if (!keep_first_channel(device, error)) {
        return false;
    }
    /* A hand-held meter is set by its dial; each of its readings is checked instead. */
    if (device_can_set(device, SR_CONF_MEASURED_QUANTITY) &&
        !device_set(device, SR_CONF_MEASURED_QUANTITY,
                    g_variant_new("(ut)", SR_MQ_CURRENT, (guint64)SR_MQFLAG_DC))) {
        return device_fail(device, error, "sigrok-cli --show lists what it measures",
                           "it cannot be set to DC current");
    }
    Readings readings = {.device = device, .parent = parent};
    if (!device_start(device, NULL, take_packet, &readings, error)) {
        return false;
    }
    device_run(device, parent);
    return true;
}
