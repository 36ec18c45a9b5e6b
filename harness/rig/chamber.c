#include "harness/rig/chamber.h"

#include <math.h>
#include <string.h>

#include "harness/base/interrupt.h"
#include "harness/base/process.h"
#include "harness/base/quantity.h"
#include "harness/profile/conditions.h"

static const double ROOM_C = 23, ROOM_RH = 50;
enum { POLL_S = 30 };

bool chamber_exists(const Lab *lab, GError **error)
{
    return lab_file(lab)->chamber.set.command ||
           error_set(error, ERROR_INPUT, "rig %s has no chamber: give it one with chamber.command",
                     lab_file(lab)->name);
}

bool chamber_sets_humidity(const Lab *lab)
{
    const char *command = lab_file(lab)->chamber.set.command;
    return command && strstr(command, RIG_FILE_HUMIDITY);
}

bool chamber_can_be_read(const Lab *lab)
{
    return lab_file(lab)->chamber.read.command != NULL;
}

bool chamber_allows(const Lab *lab, const Profile *profile, double celsius, GError **error)
{
    const Figure *range = profile_figure(profile, "temperature.operating");
    if (!chamber_exists(lab, error)) {
        return false;
    }
    if (!range || isnan(range->min) || isnan(range->max)) {
        return error_set(error, ERROR_INPUT,
                         "the profile of %s gives no [temperature.operating] range, so no "
                         "temperature is known to be safe. State one in the profile, or in house "
                         "limits (--limits)",
                         profile->id);
    }
    return (celsius >= range->min && celsius <= range->max) ||
           error_set(error, ERROR_INPUT,
                     "%g °C is outside the %g to %g °C at which the panel may work (%s)", celsius,
                     range->min, range->max, *range->house ? range->house : range->source);
}

Climate chamber_room(const Profile *profile)
{
    const Figure *stated = profile_figure(profile, "temperature.test");
    return (Climate){stated && !isnan(stated->typical) ? stated->typical : ROOM_C, ROOM_RH};
}

bool chamber_set(const Lab *lab, Climate climate, GError **error)
{
    const Hook *hook = &lab_file(lab)->chamber.set;
    g_autofree char *degrees = g_strdup_printf("%g", climate.celsius);
    g_autofree char *humidity = g_strdup_printf("%g", climate.humidity);
    g_autoptr(GString) command = g_string_new(hook->command);
    g_string_replace(command, RIG_FILE_TEMPERATURE, degrees, 0);
    g_string_replace(command, RIG_FILE_HUMIDITY, isnan(climate.humidity) ? "off" : humidity, 0);
    return process_run_shell(command->str, "sets the chamber", hook->timeout_s, error);
}

static double number_at(const GMatchInfo *match, int group)
{
    g_autofree char *text = g_match_info_fetch(match, group);
    return text && *text ? g_ascii_strtod(g_strdelimit(text, ",", '.'), NULL) : NAN;
}

#define NUMBER "([-+]?\\d{1,3}(?:[.,]\\d+)?(?:e[-+]?0*\\d)?)"

bool chamber_read(const Lab *lab, Climate *seen, GError **error)
{
    const Hook *hook = &lab_file(lab)->chamber.read;
    *seen = (Climate){NAN, NAN};
    if (!hook->command) {
        return true;
    }
    g_autofree char *output =
        process_read_shell(hook->command, "reads the chamber", hook->timeout_s, error);
    if (!output) {
        return false;
    }
    g_autofree char *text = g_strstrip(g_utf8_make_valid(output, -1));
    g_autoptr(GRegex) pattern =
        g_regex_new("^" NUMBER " *(?:°C|degC|C)?(?:[\\s,;]+(?:off|" NUMBER ") *(?:% *(?:RH)?)?)?$",
                    G_REGEX_CASELESS, 0, NULL);
    g_autoptr(GMatchInfo) match = NULL;
    if (!g_regex_match(pattern, text, 0, &match)) {
        g_autofree char *shown = g_strescape(text, NULL);
        return error_set(error, ERROR_RIG,
                         "chamber.read printed '%.60s': it must print degrees C, and may add %%RH, "
                         "as in 40.2 80",
                         shown);
    }
    *seen = (Climate){number_at(match, 1), chamber_sets_humidity(lab) ? number_at(match, 2) : NAN};
    return true;
}

bool chamber_agrees(const Lab *lab, Climate wanted, Climate seen)
{
    const ChamberSettings *chamber = &lab_file(lab)->chamber;
    return !(fabs(seen.celsius - wanted.celsius) > chamber->tolerance_c) &&
           !(fabs(seen.humidity - wanted.humidity) > chamber->humidity_tolerance);
}

bool chamber_read_sensor(Lab *lab, const Profile *profile, double *celsius, GError **error)
{
    LinkIdentity identity;
    Link *link = lab_select(lab, profile, NULL, error);
    if (!link || !link_identify(link, &identity, error)) {
        return false;
    }
    LinkBytes value = {0};
    bool has_sensor = identity.capabilities & RPC_CAN_READ(RPC_REGISTER_TEMPERATURE);
    bool read = !has_sensor || (link_init(link, error) &&
                                link_read(link, RPC_REGISTER_TEMPERATURE, &value, error));
    *celsius = has_sensor ? (double)link_celsius(&value) : NAN;
    return link_park(link, (uint32_t)(1000 * profile->busy_timeout_s), read ? error : NULL) && read;
}

bool chamber_settle(Lab *lab, const Profile *profile, double celsius, Settling *settling,
                    GError **error)
{
    const ChamberSettings *chamber = &lab_file(lab)->chamber;
    const Figure *asked = profile_figure(profile, "temperature.dwell");
    double dwell_s = fmax(chamber->dwell_s, asked ? asked->min : NAN);
    bool dwelt = false;
    *settling = (Settling){0, NAN, NAN};
    for (double sensor_c = NAN; chamber_read_sensor(lab, profile, &sensor_c, error);) {
        settling->coldest_c = fmin(settling->coldest_c, sensor_c);
        settling->hottest_c = fmax(settling->hottest_c, sensor_c);
        bool agrees = !(fabs(sensor_c - celsius) > chamber->tolerance_c);
        if (agrees && dwelt) {
            return true;
        }
        if (!agrees && settling->passed_s >= chamber->settle_timeout_s) {
            return error_set(error, ERROR_RIG,
                             "the chamber was set to %g °C, but after %s the panel's sensor reads "
                             "%g °C; see chamber.settle_timeout and chamber.tolerance",
                             celsius, quantity_format(settling->passed_s, "s").text, sensor_c);
        }
        if (!conditions_allow_temperature(profile, sensor_c, NULL) && !lab_power_off(lab, error)) {
            return false;
        }
        double wait_s = agrees ? dwell_s : POLL_S;
        if (!lab_wait(lab, wait_s, error)) {
            return false;
        }
        settling->passed_s += wait_s;
        dwelt = agrees;
    }
    return false;
}

bool chamber_reach(Lab *lab, const Profile *profile, double celsius, GError **error)
{
    Settling settling;
    return chamber_allows(lab, profile, celsius, error) &&
           chamber_set(lab, (Climate){celsius, NAN}, error) &&
           chamber_settle(lab, profile, celsius, &settling, error);
}

bool chamber_release(const Lab *lab, const Profile *profile, GError **error)
{
    interrupt_forget();
    return chamber_set(lab, chamber_room(profile), error);
}
