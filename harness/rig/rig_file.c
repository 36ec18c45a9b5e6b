#include "harness/rig/rig_file.h"

#include <math.h>
#include <string.h>

#include "harness/rig/rig_instruments.h"
#include "harness/rig/waveform_file.h"

enum { FORMAT = 1 };

static bool read_partial_waveform(RigFile *file, const char *rig_path, GError **error)
{
    const char *name = ini_text(file->ini, "rig", "partial_waveform");
    if (!name) {
        return true;
    }
    g_autofree char *rig = g_canonicalize_filename(rig_path, NULL);
    g_autofree char *folder = g_path_get_dirname(rig);
    g_autofree char *beside = g_canonicalize_filename(name, folder);
    bool is_beside = g_file_test(beside, G_FILE_TEST_EXISTS);
    file->partial_waveform = waveform_file_load(is_beside ? beside : name, error);
    return file->partial_waveform != NULL;
}

static bool read_rig(RigFile *file, const char *path, GError **error)
{
    Ini *ini = file->ini;
    int format = FORMAT;
    if (!ini_integer(ini, "rig", "format", 1, G_MAXINT, &format, error)) {
        return false;
    }
    if (format > FORMAT) {
        return ini_refuse(ini, "rig", "format", error,
                          "this epdhil reads rig files up to format %d; upgrade it", FORMAT);
    }
    file->name = ini_text(ini, "rig", "name");
    if (!file->name) {
        g_autofree char *base_name = g_filename_display_basename(path);
        file->name = g_intern_string(base_name);
    }
    file->lock = ini_text(ini, "rig", "lock");
    file->lock_timeout_s = 600;
    file->repeats = 2;
    file->reset_max_s = file->supply_v = file->room_c = NAN;
    return ini_integer(ini, "rig", "repeats", 0, 10, &file->repeats, error) &&
           ini_flag(ini, "rig", "simulated", &file->simulated, error) &&
           ini_flag(ini, "rig", "keep_update_interval", &file->keep_update_interval, error) &&
           ini_quantity(ini, "rig", "reset_max", "s", 1e-6, 10, &file->reset_max_s, error) &&
           ini_quantity(ini, "rig", "supply_voltage", "V", 1, 6, &file->supply_v, error) &&
           ini_quantity(ini, "rig", "room_temperature", "degC", -40, 85, &file->room_c, error) &&
           ini_quantity(ini, "rig", "lock_timeout", "s", 0, 7 * 86400, &file->lock_timeout_s,
                        error);
}

/* Reads a quantity into a whole number of `step`s. The range is in steps too. */
static bool read_steps(Ini *ini, const char *section, const char *key, const char *unit,
                       double step, double least, double most, uint32_t *steps, GError **error)
{
    double value = *steps * step;
    if (!ini_quantity(ini, section, key, unit, least * step, most * step, &value, error)) {
        return false;
    }
    *steps = (uint32_t)llround(value / step);
    return true;
}

static bool read_shell(RigFile *file, GError **error)
{
    const char *text = ini_text(file->ini, "target", "shell");
    char **words = NULL;
    if (!g_shell_parse_argv(text ? text : "/bin/sh -c", NULL, &words, NULL)) {
        return ini_refuse(file->ini, "target", "shell", error,
                          "write a program and its arguments, as in a shell");
    }
    g_ptr_array_add(file->owned, words);
    file->shell = (const char *const *)words;
    return true;
}

static bool read_target(RigFile *file, GError **error)
{
    Ini *ini = file->ini;
    LinkOptions *target = &file->target;
    int baud = 115200;
    int max_baud = 921600;
    file->has_stub = true;
    if (!ini_flag(ini, "target", "stub", &file->has_stub, error) || !read_shell(file, error)) {
        return false;
    }
    const char *flash = ini_text(ini, "target", "flash");
    file->flash = (Hook){file->has_stub ? flash : NULL, 120};
    target->port = ini_text(ini, "target", "port");
    bool read =
        (!file->has_stub || ini_required(ini, "target", "port", error)) &&
        ini_integer(ini, "target", "baud", 300, 12000000, &baud, error) &&
        ini_integer(ini, "target", "max_baud", 300, 12000000, &max_baud, error) &&
        ini_flag(ini, "target", "boot_loader", &file->flash_needs_boot_loader, error) &&
        read_steps(ini, "target", "timeout", "s", 1e-3, 0, 60000, &target->timeout_ms, error) &&
        read_steps(ini, "target", "start_timeout", "s", 1e-3, 0, 600000, &target->hello_timeout_ms,
                   error) &&
        ini_quantity(ini, "target", "flash_timeout", "s", 0.01, 3600, &file->flash.timeout_s,
                     error);
    target->baud = (unsigned)baud;
    target->max_baud = (unsigned)max_baud;
    return read;
}

static bool read_frame_timing(Ini *ini, const char *prefix, LinkFrameTiming *timing, GError **error)
{
    const struct {
        const char *key, *unit;
        double step, least, most;
        uint32_t *value;
    } keys[] = {
        {"clock", "Hz", 1, 1e3, 5e8, &timing->clock_hz},
        {"cs_setup", "s", 1e-9, 0, 1e6, &timing->cs_setup_ns},
        {"cs_hold", "s", 1e-9, 0, 1e6, &timing->cs_hold_ns},
        {"cs_high", "s", 1e-9, 0, 1e6, &timing->cs_high_ns},
        {"clock_high", "s", 1e-9, 1, 1e6, &timing->clock_high_ns},
    };
    for (size_t i = 0; i < G_N_ELEMENTS(keys); i++) {
        g_autofree char *key = g_strconcat(prefix, keys[i].key, NULL);
        if (!read_steps(ini, "spi", key, keys[i].unit, keys[i].step, keys[i].least, keys[i].most,
                        keys[i].value, error)) {
            return false;
        }
    }
    g_autofree char *key = g_strconcat(prefix, "clock_high", NULL);
    return link_edges_of(timing, 0).low_ns > 0 ||
           ini_refuse(ini, "spi", key, error, "must be shorter than the clock's period");
}

static bool read_spi(Ini *ini, LinkSettings *spi, GError **error)
{
    *spi = link_default_settings();
    int wires = (int)spi->wires;
    if (!ini_integer(ini, "spi", "wires", 3, 4, &wires, error) ||
        !ini_flag(ini, "spi", "read_back", &spi->readable, error) ||
        !read_frame_timing(ini, "", &spi->write, error) ||
        !read_frame_timing(ini, "read_", &spi->read, error) ||
        !read_steps(ini, "spi", "data_delay", "s", 1e-9, 0, 1e6, &spi->data_delay_ns, error) ||
        !read_steps(ini, "spi", "reset_pulse", "s", 1e-6, 1, 1e6, &spi->reset_low_us, error)) {
        return false;
    }
    spi->wires = (unsigned)wires;
    return 2e-9 * spi->data_delay_ns * spi->write.clock_hz < 1 ||
           ini_refuse(ini, "spi", "data_delay", error, "must be under half a period of spi.clock");
}

static bool read_chamber(Ini *ini, ChamberSettings *chamber, GError **error)
{
    *chamber = (ChamberSettings){.set = {ini_text(ini, "chamber", "command"), 120},
                                 .tolerance_c = 3,
                                 .settle_timeout_s = 7200,
                                 .dwell_s = 600,
                                 .read = {ini_text(ini, "chamber", "read"), 30},
                                 .humidity_tolerance = 5,
                                 .poll_s = 60};
    if (chamber->set.command && !strstr(chamber->set.command, RIG_FILE_TEMPERATURE)) {
        return ini_refuse(ini, "chamber", "command", error,
                          "write " RIG_FILE_TEMPERATURE " where the degrees C go");
    }
    return ini_quantity(ini, "chamber", "timeout", "s", 0.01, 86400, &chamber->set.timeout_s,
                        error) &&
           ini_quantity(ini, "chamber", "tolerance", "degC", 1, 20, &chamber->tolerance_c, error) &&
           ini_quantity(ini, "chamber", "settle_timeout", "s", 0, 86400, &chamber->settle_timeout_s,
                        error) &&
           ini_quantity(ini, "chamber", "dwell", "s", 0, 86400, &chamber->dwell_s, error) &&
           ini_quantity(ini, "chamber", "read_timeout", "s", 0.01, 3600, &chamber->read.timeout_s,
                        error) &&
           ini_quantity(ini, "chamber", "humidity_tolerance", "%", 1, 20,
                        &chamber->humidity_tolerance, error) &&
           ini_quantity(ini, "chamber", "poll", "s", 1, 1800, &chamber->poll_s, error);
}

static bool read_camera(RigFile *file, GError **error)
{
    Ini *ini = file->ini;
    file->camera = (Hook){ini_text(ini, "camera", "command"), 60};
    file->camera_corners = ini_text(ini, "camera", "corners");
    file->camera_settle_s = 1;
    if (file->camera.command && !strstr(file->camera.command, RIG_FILE_PHOTO)) {
        return ini_refuse(ini, "camera", "command", error,
                          "write " RIG_FILE_PHOTO " where the photograph's path goes");
    }
    return ini_quantity(ini, "camera", "timeout", "s", 0.01, 3600, &file->camera.timeout_s,
                        error) &&
           ini_quantity(ini, "camera", "settle", "s", 0, 3600, &file->camera_settle_s, error);
}

static bool read_touch(Ini *ini, TouchSettings *touch, GError **error)
{
    *touch = (TouchSettings){{ini_text(ini, "touch", "finger"), 60}, 1e-3, 15};
    if (touch->finger.command && !strstr(touch->finger.command, RIG_FILE_TARGET)) {
        return ini_refuse(ini, "touch", "finger", error,
                          "write " RIG_FILE_TARGET " where the target's number goes");
    }
    return ini_quantity(ini, "touch", "timeout", "s", 0.01, 3600, &touch->finger.timeout_s,
                        error) &&
           ini_quantity(ini, "touch", "aim", "m", 0, 0.01, &touch->aim_m, error) &&
           ini_quantity(ini, "touch", "patience", "s", 1, 600, &touch->patience_s, error);
}

RigFile *rig_file_load(const char *path, const char *const *overrides, GError **error)
{
    g_autoptr(RigFile) file = g_new0(RigFile, 1);
    file->owned = g_ptr_array_new_with_free_func((GDestroyNotify)g_strfreev);
    file->ini = ini_load(path, error);
    if (!file->ini) {
        return NULL;
    }
    for (const char *const *override = overrides; override && *override; override++) {
        if (!ini_override(file->ini, *override, error)) {
            return NULL;
        }
    }
    bool read = read_rig(file, path, error) && read_partial_waveform(file, path, error) &&
                read_target(file, error) && read_spi(file->ini, &file->spi, error) &&
                rig_instruments_read(file, error) &&
                read_chamber(file->ini, &file->chamber, error) && read_camera(file, error) &&
                read_touch(file->ini, &file->touch, error) && ini_check_all_used(file->ini, error);
    return read ? g_steal_pointer(&file) : NULL;
}

void rig_file_free(RigFile *file)
{
    if (file) {
        ini_free(file->ini);
        g_ptr_array_unref(file->owned);
        g_clear_pointer(&file->partial_waveform, g_byte_array_unref);
        g_free(file);
    }
}

bool rig_file_has_meter(const RigFile *file)
{
    return file->meter.polled.address.driver || file->meter.recorder.address.driver;
}

bool rig_file_switches_power(const RigFile *file)
{
    return file->supply.address.driver || file->meter.recorder.address.driver;
}

bool rig_file_scope_sees_frames(const RigFile *file)
{
    const int *channels = file->scope.channels;
    return channels[SIGNAL_SCL] != NOT_PROBED && channels[SIGNAL_SDA] != NOT_PROBED &&
           channels[SIGNAL_CS] != NOT_PROBED;
}

bool rig_file_sets_voltage(const RigFile *file)
{
    return file->supply.address.driver || file->meter.recorder.is_source;
}

Sampling rig_file_sampling(const RigFile *file)
{
    Sampling sampling = {
        .samplerate_hz = file->analyser.samplerate_hz,
        .skew_ps = llround(file->skew_s * 1e12),
        .wires = (int)file->spi.wires,
        .has_made_up_edges = file->has_made_up_edges,
    };
    for (Line line = 0; line < LINE_COUNT; line++) {
        sampling.lines |= file->analyser.channels[line] ? LINE_BIT(line) : 0;
    }
    return sampling;
}
