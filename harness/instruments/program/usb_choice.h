/* Names for a USB instrument that outlast unplugging. libsigrok knows only "BUS.ADDRESS", and the
 * address changes at each plug-in and at each upload of firmware. */
#pragma once

#include "harness/base/error.h"

/* Either may be NULL. */
typedef struct {
    char *conn; /* for libsigrok */
    char *serial;
} UsbChoice;

/* Takes "usb/1-2.3" as a port and "sn/TEXT" as a serial number. Any other `conn`, or NULL, stays.
 */
bool usb_choose(const char *conn, UsbChoice *choice, GError **error);

void usb_choice_clear(UsbChoice *choice);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(UsbChoice, usb_choice_clear)
