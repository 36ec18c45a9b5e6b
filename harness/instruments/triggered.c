#include "harness/instruments/triggered.h"

#include <inttypes.h>

#include "harness/instruments/child.h"

enum {
    /* libsigrok's serial drivers give an instrument only 10 ms to answer their scan. */
    SCANS = 4,
    ARM_TIMEOUT_MS = 4000,
    /* libsigrok has no event for an analyser that is armed. */
    ARMING_US = 30000,
    TRIGGER_TIMEOUT_MS = 2000,
    /* A serial line at 115200 baud. */
    SAMPLES_PER_MS = 10,
};

struct Triggered {
    Child *child;
    int samples;
};

Triggered *triggered_open(const AnalyserSettings *settings, int samples, GError **error)
{
    g_autoptr(GStrvBuilder) builder = g_strv_builder_new();
    analyser_add_arguments(settings, builder);
    child_add_number(builder, "samples", samples);
    g_auto(GStrv) arguments = g_strv_builder_end(builder);
    Child *child = NULL;
    for (int scan = 1; scan <= SCANS && !child; scan++) {
        child = child_start("burst", &settings->address, arguments, scan == SCANS ? error : NULL);
    }
    return child ? g_memdup2(&(Triggered){child, samples}, sizeof(Triggered)) : NULL;
}

void triggered_close(Triggered *triggered)
{
    if (triggered) {
        child_free(triggered->child);
        g_free(triggered);
    }
}

const char *triggered_description(const Triggered *triggered)
{
    return child_description(triggered->child);
}

bool triggered_arm(Triggered *triggered, GError **error)
{
    child_request(triggered->child, REQUEST_ARM);
    if (!child_receive(triggered->child, ARM_TIMEOUT_MS, "arm", error)) {
        return false;
    }
    g_usleep(ARMING_US);
    return true;
}

bool triggered_take(Triggered *triggered, GArray *changes, int64_t *samples, GError **error)
{
    int timeout_ms = TRIGGER_TIMEOUT_MS + triggered->samples / SAMPLES_PER_MS;
    const Message *message = NULL;
    while ((message = child_receive(triggered->child, timeout_ms, "trigger on CS", error)) &&
           message->header.kind == MESSAGE_CHANGES) {
        g_array_append_vals(changes, message->changes,
                            message->header.payload_bytes / sizeof(Change));
    }
    *samples = message ? message->header.number : 0;
    return message && (*samples >= triggered->samples ||
                       child_fail(triggered->child, error,
                                  "it sent %" PRId64 " of %d samples. Check its cable, and that "
                                  "burst.samples fits its memory",
                                  *samples, triggered->samples));
}
