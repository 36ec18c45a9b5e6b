/* The sections of a rig file for what stands in the panel's supply line. */
#include <math.h>
#include <string.h>

#include "harness/rig/rig_instruments.h"

static const double USUAL_CURRENT_LIMIT_A = 0.25;

static bool read_polled_meter(Ini *ini, RigMeter *meter, GError **error)
{
    MeterSettings *polled = &meter->polled;
    bool is_ours = g_ascii_strcasecmp(polled->address.driver, DRIVER_SCPI) == 0;
    polled->holds_range = true;
    polled->low_range_a = 100e-6;
    polled->bypass = ini_text(ini, "meter", "bypass");
    if (polled->bypass && !strstr(polled->bypass, METER_BYPASS_STATE)) {
        return ini_refuse(ini, "meter", "bypass", error,
                          "write " METER_BYPASS_STATE " where on or off goes");
    }
    if (polled->bypass && is_ours) {
        return ini_refuse(ini, "meter", "bypass", error,
                          "driver scpi holds the range, and needs none");
    }
    return (!is_ours || ini_required(ini, "meter", "conn", error)) &&
           ini_required(ini, "meter", "accuracy", error) &&
           (is_ours || ini_flag(ini, "meter", "hold_range", &polled->holds_range, error)) &&
           ini_flag(ini, "meter", "low_burden", &meter->has_low_burden, error) &&
           ini_quantity(ini, "meter", "low_range", "A", 1e-6, 1, &polled->low_range_a, error) &&
           ini_quantity(ini, "meter", "high_range", "A", 1e-2, 10, &polled->high_range_a, error);
}

static bool read_recorder_inputs(RigFile *file, GError **error)
{
    static const char *const inputs[] = {"d0", "d1", "d2", "d3", "d4", "d5", "d6", "d7", NULL};
    Ini *ini = file->ini;
    RecorderSettings *recorder = &file->meter.recorder;
    if (!ini_required(ini, "meter", "busy", error) ||
        !ini_choice(ini, "meter", "busy", inputs, &recorder->busy_input, error) ||
        !ini_choice(ini, "meter", "mark", inputs, &recorder->mark_input, error)) {
        return false;
    }
    return !file->has_stub ||
           (ini_required(ini, "meter", "mark", error) &&
            (recorder->mark_input != recorder->busy_input ||
             ini_refuse(ini, "meter", "busy", error, "that input is already MARK")));
}

static bool read_recorder(RigFile *file, GError **error)
{
    static const char *const modes[] = {"ampere", "source", NULL};
    Ini *ini = file->ini;
    RecorderSettings *recorder = &file->meter.recorder;
    bool has_supply = file->supply.address.driver != NULL;
    int mode = 0;
    recorder->current_limit_a = USUAL_CURRENT_LIMIT_A;
    if (!ini_required(ini, "meter", "conn", error) || !ini_required(ini, "meter", "mode", error) ||
        !ini_choice(ini, "meter", "mode", modes, &mode, error) ||
        !read_recorder_inputs(file, error) ||
        !ini_quantity(ini, "meter", "current_limit", "A", 1e-3, 1, &recorder->current_limit_a,
                      error)) {
        return false;
    }
    recorder->is_source = mode == 1;
    if (recorder->is_source && has_supply) {
        return ini_refuse(ini, "meter", "mode", error,
                          "[supply] feeds the panel already: use ampere");
    }
    if (recorder->is_source &&
        !ini_flag(ini, "meter", "level_shifted", &file->level_shifted, error)) {
        return false;
    }
    return has_supply || file->level_shifted || !isnan(file->supply_v) ||
           ini_refuse(ini, "meter", NULL, error,
                      "a PPK2 measures no voltage, so rig.supply_voltage must give the panel's");
}

static bool read_meter(RigFile *file, GError **error)
{
    Ini *ini = file->ini;
    RigMeter *meter = &file->meter;
    InstrumentAddress address = {0};
    *meter = (RigMeter){.readings = 20, .settle_s = 1};
    if (!ini_has_section(ini, "meter")) {
        return true;
    }
    if (!rig_read_address(file, "meter", &address, error)) {
        return false;
    }
    bool records = g_ascii_strcasecmp(address.driver, DRIVER_PPK2) == 0;
    address.driver = records ? DRIVER_PPK2 : address.driver;
    *(records ? &meter->recorder.address : &meter->polled.address) = address;
    double percent = NAN;
    bool read = (records ? read_recorder(file, error) : read_polled_meter(ini, meter, error)) &&
                ini_quantity(ini, "meter", "accuracy", "%", 0, 50, &percent, error) &&
                ini_quantity(ini, "meter", "offset", "A", 0, 1e-2, &meter->offset_a, error) &&
                ini_integer(ini, "meter", "readings", 5, 10000, &meter->readings, error) &&
                ini_quantity(ini, "meter", "settle", "s", 1, 3600, &meter->settle_s, error);
    meter->gain_error = percent / 100;
    return read && (meter->offset_a == 0 || ini_required(ini, "meter", "accuracy", error));
}

static bool read_supply(RigFile *file, GError **error)
{
    Ini *ini = file->ini;
    SupplySettings *supply = &file->supply;
    if (!ini_has_section(ini, "supply")) {
        return true;
    }
    supply->channel = ini_text(ini, "supply", "channel");
    supply->current_limit_a = USUAL_CURRENT_LIMIT_A;
    if (!rig_read_address(file, "supply", &supply->address, error)) {
        return false;
    }
    if (supply_driver_is_blind(supply->address.driver)) {
        return ini_refuse(
            ini, "supply", "driver", error,
            "libsigrok's %s cannot read a setting back from the supply, so the panel's voltage "
            "could not be checked. Set this supply by hand and leave [supply] out",
            supply->address.driver);
    }
    return ini_quantity(ini, "supply", "current_limit", "A", 1e-3, 1, &supply->current_limit_a,
                        error) &&
           ini_flag(ini, "supply", "level_shifted", &file->level_shifted, error) &&
           (file->level_shifted || !isnan(file->supply_v) ||
            ini_refuse(ini, "supply", NULL, error,
                       "without level_shifted, rig.supply_voltage must give the target's logic "
                       "level, which the panel is then fed"));
}

static bool read_busy_load(RigFile *file, GError **error)
{
    Ini *ini = file->ini;
    BusyLoad *load = &file->busy_load;
    const char *text = ini_text(ini, "rig", "busy_load");
    bool is_none =
        text && (!g_ascii_strcasecmp(text, "buffered") || !g_ascii_strcasecmp(text, "none"));
    double percent = 10;
    load->ohms = is_none ? INFINITY : NAN;
    if (!is_none && !ini_quantity(ini, "rig", "busy_load", "ohm", 2e4, 1e12, &load->ohms, error)) {
        return false;
    }
    if (isfinite(load->ohms) && isnan(file->supply_v) && !rig_file_sets_voltage(file)) {
        return ini_refuse(ini, "rig", "busy_load", error,
                          "needs rig.supply_voltage, to tell its current");
    }
    bool is_read = ini_quantity(ini, "rig", "busy_load_tolerance", "%", 0, 100, &percent, error);
    load->tolerance = percent / 100;
    return is_read;
}

bool rig_read_power(RigFile *file, GError **error)
{
    return read_supply(file, error) && read_meter(file, error) && read_busy_load(file, error);
}
