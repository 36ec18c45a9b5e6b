#include "harness/rig/chamber.h"

#include <math.h>

#include "harness/base/interrupt.h"
#include "harness/base/process.h"
#include "harness/base/quantity.h"

static const double ROOM_C = 23;
enum { POLL_S = 30 };

bool chamber_allows(const Lab *lab, const Profile *profile, double celsius, GError **error)
{
    const Figure *range = profile_figure(profile, "temperature.operating");
    if (!lab_file(lab)->chamber.set.command) {
        return error_set(error, ERROR_INPUT,
                         "rig %s has no chamber: give it one with chamber.command",
                         lab_file(lab)->name);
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

static bool set_to(const Lab *lab, double celsius, GError **error)
{
    const Hook *hook = &lab_file(lab)->chamber.set;
    g_autofree char *degrees = g_strdup_printf("%g", celsius);
    g_autoptr(GString) command = g_string_new(hook->command);
    g_string_replace(command, RIG_FILE_TEMPERATURE, degrees, 0);
    return process_run_shell(command->str, "sets the chamber", hook->timeout_s, error);
}

/* *celsius is NAN if this driver or wiring cannot read it. */
static bool read_sensor(Lab *lab, const Profile *profile, double *celsius, GError **error)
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
    *celsius = has_sensor ? (double)(int8_t)value.bytes[0] : NAN;
    return link_park(link, (uint32_t)(1000 * profile->busy_timeout_s), read ? error : NULL) && read;
}

bool chamber_reach(Lab *lab, const Profile *profile, double celsius, GError **error)
{
    const ChamberSettings *chamber = &lab_file(lab)->chamber;
    if (!chamber_allows(lab, profile, celsius, error) || !set_to(lab, celsius, error)) {
        return false;
    }
    bool dwelt = false;
    for (double waited_s = 0, sensor_c = NAN; read_sensor(lab, profile, &sensor_c, error);) {
        bool agrees = !(fabs(sensor_c - celsius) > chamber->tolerance_c);
        if (agrees && dwelt) {
            return true;
        }
        if (!agrees && waited_s >= chamber->settle_timeout_s) {
            return error_set(error, ERROR_RIG,
                             "the chamber was set to %g °C, but after %s the panel's sensor reads "
                             "%g °C; see chamber.settle_timeout and chamber.tolerance",
                             celsius, quantity_format(waited_s, "s").text, sensor_c);
        }
        double wait_s = agrees ? chamber->dwell_s : POLL_S;
        if (!lab_wait(lab, wait_s, error)) {
            return false;
        }
        waited_s += wait_s;
        dwelt = agrees;
    }
    return false;
}

bool chamber_release(const Lab *lab, const Profile *profile, GError **error)
{
    const Figure *stated = profile_figure(profile, "temperature.test");
    interrupt_forget();
    return set_to(lab, stated && !isnan(stated->typical) ? stated->typical : ROOM_C, error);
}
