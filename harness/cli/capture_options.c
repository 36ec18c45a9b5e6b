#include "harness/cli/capture_options.h"

#include <math.h>

#include "harness/base/quantity.h"
#include "harness/cli/cli.h"

void capture_flags_clear(CaptureFlags *flags)
{
    g_free(flags->map);
    g_free(flags->samplerate);
    g_free(flags->wires);
    g_free(flags->from);
    g_free(flags->to);
    g_free(flags->deglitch);
}

void capture_flags_add(CaptureFlags *flags, GOptionContext *context)
{
    const GOptionEntry entries[] = {
        {"map", 0, 0, CLI_TEXT, &flags->map, "Which channel is scl, sda, cs, dc, rst, busy and vdd",
         "LINE=NAME,..."},
        {"samplerate", 0, 0, CLI_TEXT, &flags->samplerate,
         "The analyser's sample rate, such as 24MHz", "RATE"},
        {"wires", 0, 0, CLI_TEXT, &flags->wires, "3-wire or 4-wire SPI (default: 4)", "3|4"},
        {"from", 0, 0, CLI_TEXT, &flags->from, "Start here, in the recording's own time", "TIME"},
        {"to", 0, 0, CLI_TEXT, &flags->to, "End here", "TIME"},
        {"deglitch", 0, 0, CLI_TEXT, &flags->deglitch,
         "Remove pulses shorter than this, such as 20ns", "TIME"},
        {0},
    };
    g_option_context_add_main_entries(context, entries, NULL);
}

static bool parse_samplerate(const char *text, uint64_t *samplerate_hz, GError **error)
{
    double rate = 0;
    if (!quantity_parse(text, "Hz", &rate, error)) {
        g_prefix_error(error, "--samplerate: ");
        return false;
    }
    if (rate < 1e3 || rate > 1e12) {
        return error_set(error, ERROR_INPUT,
                         "--samplerate: '%s' reads as %s, and must be from 1 kHz to 1000 GHz", text,
                         quantity_format(rate, "Hz").text);
    }
    *samplerate_hz = (uint64_t)llround(rate);
    return true;
}

static bool parse_time(const char *option, const char *text, double *seconds, GError **error)
{
    if (text && !quantity_parse(text, "s", seconds, error)) {
        g_prefix_error(error, "%s: ", option);
        return false;
    }
    return true;
}

static bool parse_times(const CaptureFlags *flags, CaptureOptions *options, GError **error)
{
    options->has_from = flags->from != NULL;
    options->has_to = flags->to != NULL;
    if (!parse_time("--from", flags->from, &options->from_s, error) ||
        !parse_time("--to", flags->to, &options->to_s, error) ||
        !parse_time("--deglitch", flags->deglitch, &options->deglitch_s, error)) {
        return false;
    }
    if (flags->from && flags->to && options->from_s >= options->to_s) {
        return error_set(error, ERROR_INPUT, "--from must be earlier than --to");
    }
    return (options->deglitch_s >= 0 && options->deglitch_s <= 1e-3) ||
           error_set(error, ERROR_INPUT, "--deglitch: '%s' reads as %s, and must be from 0 to 1 ms",
                     flags->deglitch, quantity_format(options->deglitch_s, "s").text);
}

Capture *capture_flags_open(const CaptureFlags *flags, const char *path, GError **error)
{
    CaptureOptions options = {
        .map = flags->map, .is_for_copying = flags->is_for_copying, .levels = flags->levels};
    if (!parse_times(flags, &options, error)) {
        return NULL;
    }
    if (flags->samplerate && !parse_samplerate(flags->samplerate, &options.samplerate_hz, error)) {
        return NULL;
    }
    if (flags->wires) {
        if (!g_str_equal(flags->wires, "3") && !g_str_equal(flags->wires, "4")) {
            error_set(error, ERROR_INPUT, "--wires: '%s' is neither 3 nor 4", flags->wires);
            return NULL;
        }
        options.wires = flags->wires[0] - '0';
    }
    return capture_open(path, &options, error);
}
