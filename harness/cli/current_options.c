#include "harness/cli/current_options.h"

#include <math.h>
#include <string.h>

#include "harness/base/quantity.h"
#include "harness/cli/cli.h"
#include "harness/current/battery.h"
#include "harness/current/heading.h"
#include "harness/store/store.h"

void current_flags_clear(CurrentFlags *flags)
{
    trace_free(flags->trace);
    g_free(flags->path);
    g_free(flags->unit);
    g_free(flags->time_unit);
    g_free(flags->rate);
    g_free(flags->column);
    g_free(flags->time_column);
    g_free(flags->offset);
    g_free(flags->accuracy);
    g_free(flags->supply_voltage);
}

void current_flags_add(CurrentFlags *flags, GOptionContext *context)
{
    const GOptionEntry entries[] = {
        {"current", 0, 0, CLI_TEXT, &flags->path, "The panel's supply current: .ppk2 or CSV",
         "FILE"},
        {"current-offset", 0, 0, CLI_TEXT, &flags->offset,
         "Add this to its times, or match it to BUSY", "TIME|auto"},
        {"current-accuracy", 0, 0, CLI_TEXT, &flags->accuracy, "The meter's, such as 0.1%+50nA",
         "GAIN+OFFSET"},
        {"current-unit", 0, 0, CLI_TEXT, &flags->unit, "Of its currents, if it does not say",
         "A|mA|uA|nA"},
        {"current-time-unit", 0, 0, CLI_TEXT, &flags->time_unit, "Of its times, if it does not say",
         "s|ms|us"},
        {"current-rate", 0, 0, CLI_TEXT, &flags->rate, "Its readings a second, if it has no times",
         "RATE"},
        {"current-column", 0, 0, CLI_TEXT, &flags->column,
         "The heading of its current, if that is not clear", "NAME"},
        {"current-time-column", 0, 0, CLI_TEXT, &flags->time_column,
         "The heading of its time, if that is not clear", "NAME"},
        {"supply-voltage", 0, 0, CLI_TEXT, &flags->supply_voltage,
         "What the panel was fed, for the update power and a scope's thresholds", "VOLTAGE"},
        {0},
    };
    g_option_context_add_main_entries(context, entries, NULL);
}

/* Leaves *value as it is if the flag was not given. */
static bool parse_quantity(const char *flag, const char *text, const char *unit, double least,
                           double most, double *value, GError **error)
{
    if (text && !quantity_parse(text, unit, value, error)) {
        g_prefix_error(error, "%s: ", flag);
        return false;
    }
    return !text || (*value >= least && *value <= most) ||
           error_set(error, ERROR_INPUT, "%s: '%s' reads as %s, and must be from %s to %s", flag,
                     text, quantity_format(*value, unit).text, quantity_format(least, unit).text,
                     quantity_format(most, unit).text);
}

static bool parse_unit(const char *flag, const char *text, const char *base, double *scale,
                       GError **error)
{
    *scale = text ? heading_unit(text, base) : 0;
    return !text || *scale > 0 ||
           error_set(error, ERROR_INPUT, "%s: '%s' is not %s, m%s, u%s or n%s", flag, text, base,
                     base, base, base);
}

bool current_flags_supply(const CurrentFlags *flags, double *volts, GError **error)
{
    return parse_quantity("--supply-voltage", flags->supply_voltage, "V", 1, 6, volts, error);
}

bool current_flags_open(CurrentFlags *flags, bool has_voltages, GError **error)
{
    if (!flags->path) {
        return !(flags->unit || flags->time_unit || flags->rate || flags->column ||
                 flags->time_column || flags->offset || flags->accuracy ||
                 (flags->supply_voltage && !has_voltages)) ||
               error_set(error, ERROR_INPUT,
                         "--supply-voltage and the --current-... options need --current FILE");
    }
    CurrentSetup *setup = &flags->setup;
    *setup = (CurrentSetup){
        .trace = {.column = flags->column, .time_column = flags->time_column},
        .is_sampled = result_vouches_for_readings(flags->path),
        .accuracy = flags->accuracy ? &flags->stated_accuracy : NULL,
        .finds_offset = flags->offset && g_ascii_strcasecmp(flags->offset, "auto") == 0,
        .supply_v = NAN,
    };
    if (flags->accuracy && !accuracy_parse(flags->accuracy, &flags->stated_accuracy, error)) {
        g_prefix_error(error, "--current-accuracy: ");
        return false;
    }
    TraceOptions *options = &setup->trace;
    if (parse_unit("--current-unit", flags->unit, "A", &options->amperes_per_unit, error) &&
        parse_unit("--current-time-unit", flags->time_unit, "s", &options->seconds_per_unit,
                   error) &&
        parse_quantity("--current-rate", flags->rate, "Hz", 0.01, 1e7, &options->rate_hz, error) &&
        parse_quantity("--current-offset", setup->finds_offset ? NULL : flags->offset, "s", -1e11,
                       1e11, &setup->offset_s, error) &&
        current_flags_supply(flags, &setup->supply_v, error)) {
        flags->trace = trace_open(flags->path, options, error);
    }
    return flags->trace != NULL;
}

bool current_flags_judge(const CurrentFlags *flags, const Profile *profile, Result *result,
                         GError **error)
{
    if (!flags->trace) {
        power_explain_skips(result, "no current was recorded");
        return true;
    }
    return current_judge(flags->trace, &flags->setup, profile, result, error);
}

void battery_flags_clear(BatteryFlags *flags)
{
    g_free(flags->capacity);
    g_free(flags->interval);
}

void battery_flags_add(BatteryFlags *flags, GOptionContext *context)
{
    const GOptionEntry entries[] = {
        {"battery", 0, 0, CLI_TEXT, &flags->capacity,
         "Estimate the life of this battery, such as 220mAh", "CAPACITY"},
        {"refresh-every", 0, 0, CLI_TEXT, &flags->interval,
         "With a full refresh this often, such as 15min or 24h", "INTERVAL"},
        {0},
    };
    g_option_context_add_main_entries(context, entries, NULL);
}

static bool ends_in_unit(const char *text)
{
    g_autofree char *trimmed = g_strchomp(g_strdup(text));
    return *trimmed && g_ascii_isalpha(trimmed[strlen(trimmed) - 1]);
}

static bool parse_battery(const BatteryFlags *flags, double *capacity_c, double *interval_s,
                          GError **error)
{
    if (!flags->capacity || !flags->interval) {
        return error_set(error, ERROR_INPUT,
                         "battery life needs both --battery and --refresh-every");
    }
    /* A bare number would be coulombs or seconds, which nobody means. */
    if (!ends_in_unit(flags->capacity) || !ends_in_unit(flags->interval)) {
        return error_set(error, ERROR_INPUT,
                         "--battery and --refresh-every need units, as in 220mAh and 15min");
    }
    return parse_quantity("--battery", flags->capacity, "C", 1e-3, 1e7, capacity_c, error) &&
           parse_quantity("--refresh-every", flags->interval, "s", 0.1, 1e8, interval_s, error);
}

bool battery_flags_check(const BatteryFlags *flags, GError **error)
{
    double capacity_c = 0;
    double interval_s = 0;
    return (!flags->capacity && !flags->interval) ||
           parse_battery(flags, &capacity_c, &interval_s, error);
}

void battery_flags_apply(const BatteryFlags *flags, Result *result)
{
    double capacity_c = 0;
    double interval_s = 0;
    if (parse_battery(flags, &capacity_c, &interval_s, NULL)) {
        battery_estimate(result, capacity_c, interval_s);
    }
}
