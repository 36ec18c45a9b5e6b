#include "harness/instruments/meter.h"

#include "harness/base/debug_log.h"
#include "harness/base/process.h"
#include "harness/instruments/child.h"

/* Both stay under the silence after which the target parks the panel. */
enum { RANGE_TIMEOUT_MS = 8000, BYPASS_TIMEOUT_S = 5 };

struct Meter {
    MeterSettings settings;
    Child *child; /* on libsigrok, only during a series of readings */
    char *description, *held_ranges;
    MeterUse use;
    GError *failure;
};

static bool report(const Meter *meter, GError **error)
{
    if (meter->failure) {
        g_propagate_error(error, g_error_copy(meter->failure));
    }
    return !meter->failure;
}

static bool names_our_client(const InstrumentAddress *address)
{
    return g_ascii_strcasecmp(address->driver, DRIVER_SCPI) == 0;
}

static bool may_be_our_model(const MeterSettings *settings)
{
    const InstrumentAddress *address = &settings->address;
    bool is_networked = address->conn && (g_str_has_prefix(address->conn, "tcp-raw/") ||
                                          g_str_has_prefix(address->conn, "vxi/"));
    return settings->holds_range && !settings->bypass && is_networked && !address->options &&
           g_ascii_strcasecmp(address->driver, "scpi-dmm") == 0;
}

static void start_our_client(Meter *meter)
{
    InstrumentAddress address = meter->settings.address;
    address.driver = DRIVER_SCPI;
    g_autoptr(GStrvBuilder) builder = g_strv_builder_new();
    child_add_number(builder, "low-range", meter->settings.low_range_a);
    child_add_number(builder, "high-range", meter->settings.high_range_a);
    g_auto(GStrv) arguments = g_strv_builder_end(builder);
    meter->child = child_start("meter", &address, arguments, &meter->failure);
    if (meter->child) {
        meter->description = g_strdup(child_description(meter->child));
        meter->held_ranges = g_strdup(child_details(meter->child)[0]);
    }
}

static bool switch_bypass(const Meter *meter, MeterUse use, GError **error)
{
    if (!meter->settings.bypass) {
        return true;
    }
    g_autoptr(GString) command = g_string_new(meter->settings.bypass);
    g_string_replace(command, METER_BYPASS_STATE, use == METER_FOR_WORK ? "on" : "off", 0);
    debug_log("bypass", "> %s", command->str);
    return process_run_shell_to_end(command->str, "bypasses the meter", BYPASS_TIMEOUT_S, error);
}

Meter *meter_open(const MeterSettings *settings, GError **error)
{
    g_autoptr(Meter) meter = g_new0(Meter, 1);
    meter->settings = *settings;
    if (names_our_client(&settings->address) || may_be_our_model(settings)) {
        start_our_client(meter);
    }
    if (may_be_our_model(settings) &&
        g_error_matches(meter->failure, EPDHIL_ERROR, ERROR_UNKNOWN_MODEL)) {
        g_clear_error(&meter->failure);
    }
    bool is_ready = report(meter, error) && switch_bypass(meter, METER_FOR_WORK, error);
    return is_ready ? g_steal_pointer(&meter) : NULL;
}

static void end_child(Meter *meter)
{
    /* The readings stand whether or not the meter closes in good order. */
    if (meter->child && !meter->failure) {
        child_request_stop(meter->child);
        child_receive(meter->child, CHILD_STOP_TIMEOUT_MS, "stop", NULL);
    }
    g_clear_pointer(&meter->child, child_free);
}

void meter_close(Meter *meter)
{
    if (!meter) {
        return;
    }
    end_child(meter);
    if (meter->use == METER_FOR_REST) {
        switch_bypass(meter, METER_FOR_WORK, NULL);
    }
    g_clear_error(&meter->failure);
    g_free(meter->description);
    g_free(meter->held_ranges);
    g_free(meter);
}

const char *meter_description(const Meter *meter)
{
    return meter->description;
}

const char *meter_held_ranges(const Meter *meter)
{
    return meter->held_ranges;
}

bool meter_is_bypassed(const Meter *meter)
{
    return meter->settings.bypass != NULL;
}

bool meter_has_failed(const Meter *meter)
{
    return meter->failure != NULL;
}

static const Message *ask(Meter *meter, Request request, int timeout_ms, const char *awaited)
{
    if (meter->failure) {
        return NULL;
    }
    child_request(meter->child, request);
    return child_receive(meter->child, timeout_ms, awaited, &meter->failure);
}

bool meter_prepare(Meter *meter, MeterUse use, GError **error)
{
    meter->use = use;
    if (meter->held_ranges) {
        ask(meter, use == METER_FOR_WORK ? REQUEST_RANGE_FOR_WORK : REQUEST_RANGE_FOR_REST,
            RANGE_TIMEOUT_MS, "change its range");
    }
    /* Even a meter that has failed must be bypassed. */
    switch_bypass(meter, meter->failure ? METER_FOR_WORK : use,
                  meter->failure ? NULL : &meter->failure);
    return report(meter, error);
}

bool meter_begin(Meter *meter, GError **error)
{
    if (!meter->child && !meter->failure) {
        /* It takes one reading and drops it: that one may have begun before the meter was set. */
        meter->child = child_start("meter", &meter->settings.address, NULL, &meter->failure);
    }
    if (meter->child && !meter->description) {
        meter->description = g_strdup(child_description(meter->child));
    }
    return report(meter, error);
}

void meter_end(Meter *meter)
{
    if (!meter->held_ranges) {
        end_child(meter);
    }
}

bool meter_read(Meter *meter, int timeout_ms, MeterReading *reading, GError **error)
{
    const Message *answer = ask(meter, REQUEST_READING, MAX(timeout_ms, 0), "give a reading");
    if (answer) {
        *reading = answer->reading;
    }
    return report(meter, error);
}
