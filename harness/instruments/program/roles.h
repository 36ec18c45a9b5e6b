/* What epdhil-instrument can do. Each serves until the parent wants the end,
 * and returns false if it cannot begin. A later failure ends the process from inside libsigrok's
 * callback, because the driver may never return from there. */
#pragma once

#include "harness/instruments/analyser.h"
#include "harness/instruments/program/device.h"
#include "harness/instruments/supply.h"

typedef struct {
    const char *channel;
    double volts, current_limit_a;
    double low_range_a, high_range_a; /* at least */
    gboolean is_source;
    int mark_input, busy_input;
    int samples; /* of a burst */
    double probe, span_s;
    int trigger_channel;
    double low_v[SCOPE_CHANNELS], high_v[SCOPE_CHANNELS]; /* alike if the channel is not wanted */
} Order;

bool serve_changes(Device *device, Parent *parent, const AnalyserSettings *settings,
                   GError **error);
bool serve_bursts(Device *device, Parent *parent, const AnalyserSettings *settings,
                  const Order *order, GError **error);
bool serve_readings(Device *device, Parent *parent, GError **error);

/* Switches on at the first request, and off however it ends. Any failure returns false. */
bool serve_supply(Device *device, Parent *parent, const Order *order, GError **error);

/* These three do without libsigrok. Any failure returns false. */

/* Leaves the meter on its high range however it ends. */
bool serve_scpi_meter(const char *conn, Parent *parent, const Order *order, GError **error);

bool serve_scope(const char *conn, Parent *parent, const Order *order, GError **error);

/* Leaves the output off however it ends. */
bool serve_ppk2(const char *port, Parent *parent, const Order *order, GError **error);
