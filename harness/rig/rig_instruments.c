#include "harness/rig/rig_instruments.h"

#include <math.h>
#include <string.h>

/* The memory of an Open Bench Logic Sniffer, whose driver counts samples in fours. */
enum { OPEN_BENCH_SAMPLES = 24576 };

static bool read_environment(RigFile *file, const char *section, InstrumentAddress *address,
                             GError **error)
{
    const char *text = ini_text(file->ini, section, "environment");
    char **words = NULL;
    if (!text) {
        return true;
    }
    bool is_sound = g_shell_parse_argv(text, NULL, &words, NULL);
    g_ptr_array_add(file->owned, words);
    for (char **word = words; is_sound && *word; word++) {
        is_sound = **word != '=' && strchr(*word, '=');
    }
    address->environment = (const char *const *)words;
    return is_sound || ini_refuse(file->ini, section, "environment", error,
                                  "write NAME=VALUE words, as in a shell");
}

bool rig_read_address(RigFile *file, const char *section, InstrumentAddress *address,
                      GError **error)
{
    const char *options = ini_text(file->ini, section, "options");
    if (options) {
        char **list = g_strsplit(options, ",", -1);
        for (char **option = list; *option; option++) {
            g_strstrip(*option);
        }
        g_ptr_array_add(file->owned, list);
        address->options = (const char *const *)list;
    }
    address->conn = ini_text(file->ini, section, "conn");
    address->serialcomm = ini_text(file->ini, section, "serialcomm");
    address->driver = ini_required(file->ini, section, "driver", error);
    return address->driver && read_environment(file, section, address, error);
}

/* `lines` is how many there are, from SCL on. */
static bool read_channels(RigFile *file, const char *section, Line lines, const char **channels,
                          GError **error)
{
    for (Line line = 0; line < lines; line++) {
        const char *key = line_key(line);
        if ((line == LINE_DC && file->spi.wires == 3) || (line == LINE_MARK && !file->has_stub)) {
            ini_text(file->ini, section, key);
            continue;
        }
        channels[line] = ini_required(file->ini, section, key, error);
        if (!channels[line]) {
            return false;
        }
        for (Line other = 0; other < line; other++) {
            if (channels[other] && g_ascii_strcasecmp(channels[other], channels[line]) == 0) {
                return ini_refuse(file->ini, section, key, error, "channel %s is already %s",
                                  channels[line], line_name(other));
            }
        }
    }
    return true;
}

static bool read_analyser(RigFile *file, const char *section, Line lines,
                          AnalyserSettings *analyser, double *skew_s, GError **error)
{
    double rate_hz = 0;
    if (!rig_read_address(file, section, &analyser->address, error) ||
        !ini_required(file->ini, section, "samplerate", error) ||
        !ini_quantity(file->ini, section, "samplerate", "Hz", 1e4, 4e9, &rate_hz, error)) {
        return false;
    }
    analyser->samplerate_hz = (uint64_t)llround(rate_hz);
    return ini_quantity(file->ini, section, "skew", "s", 0, 1e-3, skew_s, error) &&
           read_channels(file, section, lines, analyser->channels, error);
}

static bool read_probes(Ini *ini, ScopeSettings *scope, GError **error)
{
    static const char *const names[] = {"ch1", "ch2", "ch3", "ch4", NULL};
    const char *holders[SCOPE_CHANNELS] = {0};
    for (Signal signal = 0; signal < SIGNAL_COUNT; signal++) {
        int *channel = &scope->channels[signal];
        if (!ini_choice(ini, "scope", signal_key(signal), names, channel, error)) {
            return false;
        }
        if (*channel != NOT_PROBED && holders[*channel]) {
            return ini_refuse(ini, "scope", signal_key(signal), error, "that channel is already %s",
                              holders[*channel]);
        }
        if (*channel != NOT_PROBED) {
            holders[*channel] = signal_key(signal);
        }
    }
    return true;
}

static bool read_scope(RigFile *file, GError **error)
{
    Ini *ini = file->ini;
    ScopeSettings *scope = &file->scope;
    for (Signal signal = 0; signal < SIGNAL_COUNT; signal++) {
        scope->channels[signal] = NOT_PROBED;
    }
    if (!ini_has_section(ini, "scope")) {
        return true;
    }
    int probe = 10;
    double percent = NAN;
    if (!rig_read_address(file, "scope", &scope->address, error) ||
        !ini_required(ini, "scope", "conn", error) ||
        !ini_integer(ini, "scope", "probe", 1, 100, &probe, error) ||
        !ini_quantity(ini, "scope", "accuracy", "%", 0, 20, &percent, error) ||
        !ini_quantity(ini, "scope", "skew", "s", 0, 1e-6, &scope->skew_s, error)) {
        return false;
    }
    scope->probe = probe;
    scope->accuracy = percent / 100;
    if (g_ascii_strcasecmp(scope->address.driver, DRIVER_RIGOL_SCOPE) != 0) {
        return ini_refuse(ini, "scope", "driver", error,
                          "only " DRIVER_RIGOL_SCOPE
                          " is known. Judge another's CSV files with epdhil check");
    }
    if (isnan(file->supply_v) && !rig_file_sets_voltage(file)) {
        return ini_refuse(ini, "scope", NULL, error,
                          "needs rig.supply_voltage, for its thresholds");
    }
    return read_probes(ini, scope, error);
}

static bool read_burst(RigFile *file, GError **error)
{
    static const char *const own[] = {
        [BURST_NONE] = "none", [BURST_TARGET] = "target", [BURST_SCOPE] = "scope"};
    Ini *ini = file->ini;
    RigBurst *burst = &file->burst;
    if (!ini_has_section(ini, "burst")) {
        return true;
    }
    const char *driver = ini_required(ini, "burst", "driver", error);
    if (!driver) {
        return false;
    }
    burst->source = BURST_NONE;
    while (burst->source < BURST_ANALYSER && g_ascii_strcasecmp(driver, own[burst->source]) != 0) {
        burst->source++;
    }
    if (burst->source != BURST_ANALYSER) {
        return burst->source != BURST_SCOPE || rig_file_scope_sees_frames(file) ||
               ini_refuse(ini, "burst", "driver", error, "needs a [scope] with scl, sda and cs");
    }
    burst->samples = OPEN_BENCH_SAMPLES;
    if (!ini_integer(ini, "burst", "samples", 4096, 1 << 24, &burst->samples, error)) {
        return false;
    }
    burst->samples -= burst->samples % 4;
    return read_analyser(file, "burst", LINE_DC + 1, &burst->analyser, &burst->skew_s, error);
}

bool rig_instruments_read(RigFile *file, GError **error)
{
    return read_analyser(file, "analyser", LINE_COUNT, &file->analyser, &file->skew_s, error) &&
           ini_flag(file->ini, "analyser", "made_up_edges", &file->has_made_up_edges, error) &&
           rig_read_power(file, error) && read_scope(file, error) && read_burst(file, error);
}
