/* libsigrok checks nothing that it sends to a supply, so everything is read back. */
#include "harness/instruments/program/roles.h"

#include <math.h>

enum { RISE_TIMEOUT_US = 1500000, RISE_POLL_US = 20000 };

/* A supply rounds its settings to its own steps. */
static const double VOLTAGE_STEP_V = 0.011;
static const double CURRENT_STEP_A = 0.011;

typedef struct {
    Device *device;
    struct sr_channel_group *group; /* NULL on a supply that has none */
} Output;

static bool choose_output(Output *output, const char *name, GError **error)
{
    GSList *groups = sr_dev_inst_channel_groups_get(output->device->instance);
    if (!name && g_slist_length(groups) <= 1) {
        output->group = groups ? groups->data : NULL;
        return true;
    }
    g_autoptr(GString) names = g_string_new(groups ? "" : "none");
    for (GSList *link = groups; link; link = link->next) {
        struct sr_channel_group *group = link->data;
        if (name && g_ascii_strcasecmp(group->name, name) == 0) {
            output->group = group;
            return true;
        }
        g_string_append_printf(names, "%s%s", names->len ? ", " : "", group->name);
    }
    return error_set(error, ERROR_RIG,
                     "supply.channel must name the output that feeds the panel; it has: %s",
                     names->str);
}

static bool set(const Output *output, uint32_t key, GVariant *value)
{
    return sr_config_set(output->device->instance, output->group, key, value) == SR_OK;
}

/* A flag reads as 0 or 1. NAN if there is no answer. */
static double get(const Output *output, uint32_t key)
{
    const Device *device = output->device;
    g_autoptr(GVariant) value = NULL;
    if (sr_config_get(device->driver, device->instance, output->group, key, &value) != SR_OK) {
        return NAN;
    }
    if (g_variant_is_of_type(value, G_VARIANT_TYPE_BOOLEAN)) {
        return g_variant_get_boolean(value);
    }
    return g_variant_is_of_type(value, G_VARIANT_TYPE_DOUBLE) ? g_variant_get_double(value) : NAN;
}

static bool switch_output(const Output *output, bool on, GError **error)
{
    return (set(output, SR_CONF_ENABLED, g_variant_new_boolean(on)) &&
            get(output, SR_CONF_ENABLED) == on) ||
           device_fail(output->device, error, "Check its display, and that it is a supply",
                       "its output does not switch %s", on ? "on" : "off");
}

static bool set_level(const Output *output, uint32_t key, double wanted, double step,
                      const char *unit, GError **error)
{
    double found = set(output, key, g_variant_new_double(wanted)) ? get(output, key) : NAN;
    return fabs(found - wanted) <= step ||
           device_fail(output->device, error, "The output stays off; check the supply's ranges",
                       "it was set to %g %s, but that setting reads back as %g %s", wanted, unit,
                       found, unit);
}

static bool await_voltage(const Output *output, const Order *order, gint64 patience_us,
                          GError **error)
{
    gint64 until_us = g_get_monotonic_time() + patience_us;
    double volts = get(output, SR_CONF_VOLTAGE);
    while (volts < order->volts - SUPPLY_TOLERANCE_V && g_get_monotonic_time() < until_us) {
        g_usleep(RISE_POLL_US);
        volts = get(output, SR_CONF_VOLTAGE);
    }
    if (isnan(volts)) {
        return device_fail(output->device, error, "Check its power and its cable or network",
                           "it does not say what its output measures");
    }
    return fabs(volts - order->volts) <= SUPPLY_TOLERANCE_V ||
           device_fail(output->device, error,
                       volts < order->volts
                           ? "Look for a short in the cable or the panel, a tripped output, or too "
                             "low a supply.current_limit"
                           : "Check its sense leads, and that nothing else feeds the panel",
                       "its output measures %.3g V, not %g V", volts, order->volts);
}

static bool feed(const Output *output, Parent *parent, const Order *order, GError **error)
{
    for (bool on = false; parent_await_request(parent); on = true) {
        bool ready = on || (set_level(output, SR_CONF_CURRENT_LIMIT, order->current_limit_a,
                                      CURRENT_STEP_A, "A", error) &&
                            set_level(output, SR_CONF_VOLTAGE_TARGET, order->volts, VOLTAGE_STEP_V,
                                      "V", error) &&
                            switch_output(output, true, error));
        if (!ready || !await_voltage(output, order, on ? 0 : RISE_TIMEOUT_US, error)) {
            return false;
        }
        parent_send(parent, MESSAGE_DONE, 0, NULL, 0);
    }
    return true;
}

bool serve_supply(Device *device, Parent *parent, const Order *order, GError **error)
{
    parent_outlive(parent);

    Output output = {.device = device};
    if (!choose_output(&output, order->channel, error) || !switch_output(&output, false, error)) {
        return false;
    }
    device_announce(device, parent);
    bool fed = feed(&output, parent, order, error);
    bool off = switch_output(&output, false, fed ? error : NULL);
    sr_dev_close(device->instance);
    return fed && off;
}
