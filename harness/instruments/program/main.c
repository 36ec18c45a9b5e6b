/* epdhil-instrument: runs one instrument for the epdhil that started it. */
#include "harness/instruments/program/roles.h"

#include <string.h>

enum { FIXED_FLAGS = 17 + 2 * SCOPE_CHANNELS };

#define WINDOW_FLAGS(n)                                                                            \
    {"low" #n, 0, 0, G_OPTION_ARG_DOUBLE, &order->low_v[n], "A channel's bottom", "V"},            \
    {                                                                                              \
        "high" #n, 0, 0, G_OPTION_ARG_DOUBLE, &order->high_v[n], "And its top", "V"                \
    }

/* The strings in *settings and *order last as long as the process. */
static bool parse_flags(int *argc, char ***argv, AnalyserSettings *settings, Order *order,
                        GError **error)
{
    InstrumentAddress *address = &settings->address;
    /* As file names, values pass without conversion from the locale. */
    GOptionEntry flags[FIXED_FLAGS + LINE_COUNT + 1] = {
        {"driver", 0, 0, G_OPTION_ARG_FILENAME, &address->driver, "libsigrok's driver", "NAME"},
        {"conn", 0, 0, G_OPTION_ARG_FILENAME, &address->conn, "Its connection", "CONN"},
        {"serialcomm", 0, 0, G_OPTION_ARG_FILENAME, &address->serialcomm, "Its framing", "TEXT"},
        {"option", 0, 0, G_OPTION_ARG_FILENAME_ARRAY, &address->options, "More", "KEY=VALUE"},
        {"samplerate", 0, 0, G_OPTION_ARG_INT64, &settings->samplerate_hz, "Sample rate", "HZ"},
        {"channel", 0, 0, G_OPTION_ARG_FILENAME, &order->channel, "A supply's output", "NAME"},
        {"volts", 0, 0, G_OPTION_ARG_DOUBLE, &order->volts, "Its voltage", "V"},
        {"current-limit", 0, 0, G_OPTION_ARG_DOUBLE, &order->current_limit_a, "Its limit", "A"},
        {"low-range", 0, 0, G_OPTION_ARG_DOUBLE, &order->low_range_a, "A meter's, at rest", "A"},
        {"high-range", 0, 0, G_OPTION_ARG_DOUBLE, &order->high_range_a, "And at work", "A"},
        {"source", 0, 0, G_OPTION_ARG_NONE, &order->is_source, "A PPK2 feeds the panel", NULL},
        {"mark-input", 0, 0, G_OPTION_ARG_INT, &order->mark_input, "Its input for MARK", "N"},
        {"busy-input", 0, 0, G_OPTION_ARG_INT, &order->busy_input, "And for BUSY", "N"},
        {"samples", 0, 0, G_OPTION_ARG_INT, &order->samples, "Of a burst", "N"},
        {"probe", 0, 0, G_OPTION_ARG_DOUBLE, &order->probe, "A scope's attenuation", "N"},
        {"span", 0, 0, G_OPTION_ARG_DOUBLE, &order->span_s, "The length of its trace", "S"},
        {"trigger", 0, 0, G_OPTION_ARG_INT, &order->trigger_channel, "Its trigger's channel", "N"},
        WINDOW_FLAGS(0),
        WINDOW_FLAGS(1),
        WINDOW_FLAGS(2),
        WINDOW_FLAGS(3),
    };
    for (Line line = 0; line < LINE_COUNT; line++) {
        flags[FIXED_FLAGS + line] = (GOptionEntry){.long_name = line_name(line),
                                                   .arg = G_OPTION_ARG_FILENAME,
                                                   .arg_data = &settings->channels[line],
                                                   .description = "This line's channel",
                                                   .arg_description = "NAME"};
    }
    g_autoptr(GOptionContext) context = g_option_context_new("analyser|burst|scope|meter|supply");
    g_option_context_set_summary(context, "epdhil starts this program; it is not for direct use.");
    g_option_context_add_main_entries(context, flags, NULL);
    if (!g_option_context_parse(context, argc, argv, error)) {
        return false;
    }
    if (*argc != 2 || !address->driver ||
        !g_strv_contains((const char *[]){"analyser", "burst", "scope", "meter", "supply", NULL},
                         (*argv)[1])) {
        return error_set(error, ERROR_INPUT, "it needs a role and a driver; see --help");
    }
    return true;
}

static bool serve(const char *role, Parent *parent, const AnalyserSettings *settings,
                  const Order *order, GError **error)
{
    const InstrumentAddress *address = &settings->address;
    bool is_meter = strcmp(role, "meter") == 0;
    if (is_meter && address->conn && strcmp(address->driver, DRIVER_SCPI) == 0) {
        return serve_scpi_meter(address->conn, parent, order, error);
    }
    if (is_meter && address->conn && strcmp(address->driver, DRIVER_PPK2) == 0) {
        return serve_ppk2(address->conn, parent, order, error);
    }
    if (strcmp(role, "scope") == 0 && address->conn) {
        return serve_scope(address->conn, parent, order, error);
    }
    /* libsigrok's log keeps its address to the end of the process. */
    static Device device;
    device.parent = parent;
    if (!device_open(&device, address, error)) {
        return false;
    }
    if (is_meter) {
        return serve_readings(&device, parent, error);
    }
    if (strcmp(role, "burst") == 0) {
        return serve_bursts(&device, parent, settings, order, error);
    }
    return strcmp(role, "supply") == 0 ? serve_supply(&device, parent, order, error)
                                       : serve_changes(&device, parent, settings, error);
}

int main(int argc, char **argv)
{
    AnalyserSettings settings = {0};
    Order order = {0};
    g_autoptr(GError) error = NULL;
    if (!parse_flags(&argc, &argv, &settings, &order, &error)) {
        g_printerr("epdhil-instrument: %s\n", error->message);
        return 2;
    }
    Parent parent;
    parent_attach(&parent);
    serve(argv[1], &parent, &settings, &order, &error);
    parent_finish(&parent, error);
}
