/* One instrument in libsigrok. A process opens one and never frees it: see parent_finish(). */
#pragma once

#include "harness/instruments/instrument.h"
#include "harness/instruments/program/parent.h"

#include <libsigrok/libsigrok.h>

typedef struct {
    Parent *parent;
    struct sr_context *context;
    struct sr_dev_driver *driver;
    struct sr_dev_inst *instance;
    struct sr_session *session;
    char last_error[200];   /* from libsigrok's log */
    const char *usb_advice; /* for a cause that only its log has shown, or NULL */
    unsigned scpi_replies;
} Device;

/* Finds exactly one instrument, opens it, and sets its options. */
bool device_open(Device *device, const InstrumentAddress *address, GError **error);

/* Takes a floating `value`. */
bool device_set(Device *device, uint32_t key, GVariant *value);
bool device_can_set(const Device *device, uint32_t key);

/* Sends MESSAGE_STARTED. */
void device_announce(const Device *device, Parent *parent);

/* `trigger` may be NULL. It may be called again once the session has ended. */
bool device_start(Device *device, struct sr_trigger *trigger, sr_datafeed_callback take,
                  void *context, GError **error);

/* Feeds packets to the callback until the parent wants the end; then stops and closes. */
void device_run(Device *device, Parent *parent);

/* Sets an error made of the cause, libsigrok's last complaint and the advice. Returns false. */
bool device_fail(const Device *device, GError **error, const char *advice, const char *format, ...)
    G_GNUC_PRINTF(4, 5);
