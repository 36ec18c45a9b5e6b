/* A meter that gives a reading of direct current when it is asked. */
#pragma once

#include "harness/instruments/instrument.h"
#include "harness/instruments/message.h"

#define METER_BYPASS_STATE "{state}"

typedef struct {
    InstrumentAddress address;
    bool holds_range; /* also with libsigrok's scpi-dmm named, if the model is one of ours */
    double low_range_a, high_range_a;
    const char *bypass; /* a command in which METER_BYPASS_STATE stands for on or off; or NULL */
} MeterSettings;

typedef struct Meter Meter;

/* Returns with the meter ready for a panel at work. The strings of `settings` must outlive it. */
Meter *meter_open(const MeterSettings *settings, GError **error);

/* Leaves it ready for a panel at work too. */
void meter_close(Meter *meter);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Meter, meter_close)

/* Vendor and model, owned by the meter. On libsigrok, NULL until the first meter_begin(). */
const char *meter_description(const Meter *meter);

/* The ranges that are held, in words; NULL if the meter chooses its own. */
const char *meter_held_ranges(const Meter *meter);

/* Whether a relay takes it out of the circuit while the panel works. */
bool meter_is_bypassed(const Meter *meter);

/* After a failure of one of the calls below, all later ones fail too. */
bool meter_has_failed(const Meter *meter);

/* For work: the high range, or the bypass closed. For rest: the lowest range that the current
 * allows, or the bypass open. Nothing may wake the panel then. */
typedef enum { METER_FOR_WORK, METER_FOR_REST } MeterUse;
bool meter_prepare(Meter *meter, MeterUse use, GError **error);

/* These stand around each series of readings, as some meters would pile readings up in between. */
bool meter_begin(Meter *meter, GError **error);
void meter_end(Meter *meter);

/* A meter that is polled, as SCPI meters are, measures only during this call. The time running out
 * is a failure, and so is a reading that is not DC current. */
bool meter_read(Meter *meter, int timeout_ms, MeterReading *reading, GError **error);
