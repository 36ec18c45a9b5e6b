#include "harness/instruments/program/roles.h"

#include "harness/base/quantity.h"
#include "harness/capture/scanner.h"
#include "harness/instruments/program/outbox.h"

#include <inttypes.h>

typedef struct {
    Device *device;
    Parent *parent;
    int bits[LINE_COUNT];
    int highest_bit;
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
                           "Use an analyser that can, such as fx2lafw, or record with this one and "
                           "judge the file with epdhil check",
                           "this driver cannot stream logic samples");
    }
    return true;
}

static struct sr_channel *find_channel(const Device *device, const char *name, Line line,
                                       GError **error)
{
    g_autoptr(GString) advice = g_string_new("Its channels are");
    for (GSList *link = sr_dev_inst_channels_get(device->instance); link; link = link->next) {
        struct sr_channel *channel = link->data;
        if (channel->type != SR_CHANNEL_LOGIC || channel->index >= SCANNER_MAX_SAMPLE_BYTES * 8) {
            continue;
        }
        if (g_ascii_strcasecmp(channel->name, name) == 0) {
            return channel;
        }
        g_string_append_printf(advice, " %s", channel->name);
    }
    device_fail(device, error, advice->str, "it has no channel '%s' for %s", name, line_name(line));
    return NULL;
}

/* Fewer channels let a USB analyser stream faster. */
static bool choose_channels(Stream *stream, const char *const names[LINE_COUNT], GError **error)
{
    Device *device = stream->device;
    for (GSList *link = sr_dev_inst_channels_get(device->instance); link; link = link->next) {
        sr_dev_channel_enable(link->data, FALSE);
    }
    for (Line line = 0; line < LINE_COUNT; line++) {
        stream->bits[line] = SCANNER_NO_CHANNEL;
        if (!names[line]) {
            continue;
        }
        struct sr_channel *channel = find_channel(device, names[line], line, error);
        if (!channel) {
            return false;
        }
        if (channel->enabled) {
            return device_fail(device, error, "Give each line its own",
                               "channel '%s' is named for %s and for another line", names[line],
                               line_name(line));
        }
        sr_dev_channel_enable(channel, TRUE);
        stream->bits[line] = channel->index;
        stream->highest_bit = MAX(stream->highest_bit, channel->index);
    }
    return true;
}

static bool set_samplerate(Device *device, uint64_t rate_hz, GError **error)
{
    static const char advice[] = "sigrok-cli --show lists its rates";
    QuantityText asked = quantity_format(rate_hz, "Hz");
    if (!device_set(device, SR_CONF_SAMPLERATE, g_variant_new_uint64(rate_hz))) {
        return device_fail(device, error, advice, "it refuses a sample rate of %s", asked.text);
    }
    g_autoptr(GVariant) actual = NULL;
    if (sr_config_get(device->driver, device->instance, NULL, SR_CONF_SAMPLERATE, &actual) !=
        SR_OK) {
        return device_fail(device, error, "Try it with sigrok-cli -l 4",
                           "it does not confirm its sample rate");
    }
    if (g_variant_get_uint64(actual) != rate_hz) {
        return device_fail(device, error, advice, "asked for %s, it chose %" PRIu64 " Hz",
                           asked.text, g_variant_get_uint64(actual));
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
    if (!stream->scanner && logic->unitsize * 8 > stream->highest_bit &&
        logic->unitsize <= SCANNER_MAX_SAMPLE_BYTES) {
        stream->sample_bytes = logic->unitsize;
        stream->scanner = scanner_new(logic->unitsize, stream->bits, outbox_sink(stream->outbox));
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
    if (!require_streaming(device, error) || !choose_channels(&stream, settings->channels, error) ||
        !set_samplerate(device, settings->samplerate_hz, error)) {
        return false;
    }
    /* Packets come only from device_run(), so the announcement is the first message. */
    stream.outbox = outbox_new(parent);
    /* Above this, drivers log each transfer. */
    sr_log_loglevel_set(SR_LOG_INFO);
    bool started = device_start(device, take_packet, &stream, error);
    if (started) {
        device_announce(device, parent);
        device_run(device, parent);
    }
    outbox_finish(stream.outbox);
    g_clear_pointer(&stream.scanner, scanner_free);
    return started;
}
