#include "harness/instruments/program/logic.h"

#include <inttypes.h>

#include "harness/base/quantity.h"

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
static bool choose_channels(Device *device, const char *const names[LINE_COUNT],
                            LogicChannels *chosen, GError **error)
{
    for (GSList *link = sr_dev_inst_channels_get(device->instance); link; link = link->next) {
        sr_dev_channel_enable(link->data, FALSE);
    }
    for (Line line = 0; line < LINE_COUNT; line++) {
        chosen->bits[line] = SCANNER_NO_CHANNEL;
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
        chosen->of[line] = channel;
        chosen->bits[line] = channel->index;
        chosen->highest_bit = MAX(chosen->highest_bit, channel->index);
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

bool logic_set_up(Device *device, const AnalyserSettings *settings, LogicChannels *chosen,
                  GError **error)
{
    return choose_channels(device, settings->channels, chosen, error) &&
           set_samplerate(device, settings->samplerate_hz, error);
}

Scanner *logic_scanner(const LogicChannels *chosen, int sample_bytes, ChangeSink sink)
{
    bool fits = sample_bytes * 8 > chosen->highest_bit && sample_bytes <= SCANNER_MAX_SAMPLE_BYTES;
    return fits ? scanner_new(sample_bytes, chosen->bits, sink) : NULL;
}
