#include "harness/instruments/program/roles.h"

#include "harness/instruments/program/logic.h"
#include "harness/instruments/program/outbox.h"

#include <inttypes.h>

typedef struct {
    Device *device;
    Parent *parent;
    LogicChannels channels;
    Outbox *outbox;
    Scanner *scanner; /* made at the first packet, which tells the size of a sample */
    int sample_bytes;
} Stream;

static bool require_streaming(Device *device, GError **error)
{
    if (!sr_dev_has_option(device->instance, SR_CONF_CONTINUOUS) ||
        !sr_dev_has_option(device->instance, SR_CONF_SAMPLERATE) ||
        (device_can_set(device, SR_CONF_CONTINUOUS) &&
         !device_set(device, SR_CONF_CONTINUOUS, g_variant_new_boolean(TRUE)))) {
        return device_fail(device, error,
                           "Use an analyser that can, such as fx2lafw, or name this one in "
                           "[burst], or record with it and "
                           "judge the file with epdhil check",
                           "this driver cannot stream logic samples");
    }
    return true;
}

G_GNUC_NORETURN static void abort_stream(Stream *stream, ErrorKind kind, const char *advice,
                                         const char *cause)
{
    GError *error = NULL;
    device_fail(stream->device, &error, advice, "%s after %" PRId64 " samples", cause,
                stream->scanner ? scanner_samples(stream->scanner) : 0);
    error->code = kind;
    outbox_finish(stream->outbox);
    parent_finish(stream->parent, error);
}

static void take_samples(Stream *stream, const struct sr_datafeed_logic *logic)
{
    if (!stream->scanner) {
        stream->sample_bytes = logic->unitsize;
        stream->scanner =
            logic_scanner(&stream->channels, logic->unitsize, outbox_sink(stream->outbox));
    }
    if (!stream->scanner || logic->unitsize != stream->sample_bytes) {
        abort_stream(stream, ERROR_RIG, "Use channels among its first eight",
                     "it sent samples of a size that does not fit the channels");
    }
    scanner_push(stream->scanner, logic->data, logic->length);
    outbox_advance(stream->outbox, scanner_samples(stream->scanner));
}

static void take_packet(const struct sr_dev_inst *instance G_GNUC_UNUSED,
                        const struct sr_datafeed_packet *packet, void *context)
{
    Stream *stream = context;
    if (packet->type == SR_DF_LOGIC) {
        take_samples(stream, packet->payload);
    } else if (packet->type == SR_DF_END && !parent_wants_stop(stream->parent)) {
        abort_stream(stream, ERROR_OVERRUN,
                     "It was unplugged or could not keep up: check its cable, give it a USB port "
                     "of its own, or lower the sample rate",
                     "the capture ended by itself");
    }
}

bool serve_changes(Device *device, Parent *parent, const AnalyserSettings *settings, GError **error)
{
    Stream stream = {.device = device, .parent = parent};
    if (!require_streaming(device, error) ||
        !logic_set_up(device, settings, &stream.channels, error)) {
        return false;
    }
    /* Packets come only from device_run(), so the announcement is the first message. */
    stream.outbox = outbox_new(parent);
    /* Above this, drivers log each transfer. */
    sr_log_loglevel_set(SR_LOG_INFO);
    bool started = device_start(device, NULL, take_packet, &stream, error);
    if (started) {
        device_announce(device, parent);
        device_run(device, parent);
    }
    outbox_finish(stream.outbox);
    g_clear_pointer(&stream.scanner, scanner_free);
    return started;
}
