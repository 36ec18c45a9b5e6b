/* All that stands in the panel's supply line: the supply, and a meter of either kind. */
#include <math.h>

#include "harness/profile/conditions.h"
#include "harness/rig/lab_private.h"

/* Twice the 10 ms that the datasheets ask between the supply and a reset. */
enum { POWER_UP_MS = 20 };
static const double ROUNDING_V = 1e-6;
/* Lower ranges have shunts of 10 ohms and more. */
static const double LOWEST_HIGH_RANGE_A = 0.1;

static double high_range_for(const Profile *profile)
{
    const Figure *peak = profile ? profile_figure(profile, "power.update_peak") : NULL;
    return fmax(LOWEST_HIGH_RANGE_A, peak ? 2 * fmax(peak->max, peak->typical) : 0);
}

bool lab_open_meter(Lab *lab, const Profile *profile, GError **error)
{
    MeterSettings settings = lab->file->meter.polled;
    if (!settings.address.driver || (lab->meter && !meter_has_failed(lab->meter))) {
        return true;
    }
    if (settings.high_range_a == 0) {
        settings.high_range_a = high_range_for(profile);
    }
    meter_close(lab->meter);
    lab->meter = meter_open(&settings, error);
    return lab->meter != NULL;
}

Meter *lab_meter(const Lab *lab)
{
    return lab->meter;
}

Recorder *lab_recorder(const Lab *lab)
{
    return lab->recorder;
}

bool lab_is_powering(const Lab *lab)
{
    return lab->supply || lab->recorder;
}

static void drop_changes(void *context G_GNUC_UNUSED, const Change *changes G_GNUC_UNUSED,
                         size_t count G_GNUC_UNUSED)
{
}

/* Only the instruments can tell whether their settings are good. */
static bool try_instruments(Lab *lab, GError **error)
{
    if (!lab->is_analyser_tried) {
        g_autoptr(Analyser) analyser =
            analyser_start(&lab->file->analyser, (ChangeSink){drop_changes, NULL}, error);
        lab->is_analyser_tried = analyser != NULL;
    }
    if (!lab->is_analyser_tried || !lab->meter) {
        return lab->is_analyser_tried;
    }
    bool has_begun = meter_begin(lab->meter, error);
    meter_end(lab->meter);
    return has_begun;
}

static bool is_within_rating(const Profile *profile, double volts, GError **error)
{
    const Figure *range = profile_figure(profile, "supply.voltage");
    if (!range || isnan(range->min) || isnan(range->max)) {
        return error_set(error, ERROR_INPUT,
                         "the profile of %s gives no [supply.voltage] range, so no voltage is "
                         "known to be safe",
                         profile->id);
    }
    return conditions_allow_supply(profile, volts, error);
}

static bool switch_on(Lab *lab, GError **error)
{
    const RigFile *file = lab->file;
    if (file->meter.recorder.address.driver) {
        lab->recorder = recorder_open(&file->meter.recorder, file->supply_v, error);
        if (!lab->recorder) {
            return false;
        }
    }
    if (file->supply.address.driver) {
        lab->supply = supply_start(&file->supply, file->supply_v, error);
        if (!lab->supply) {
            return false;
        }
    }
    return !lab->recorder || recorder_switch_on(lab->recorder, error);
}

bool lab_power_on(Lab *lab, const Profile *profile, GError **error)
{
    RigFile *file = lab->file;
    if (lab_is_powering(lab) || !rig_file_switches_power(file)) {
        return conditions_allow_supply(profile, file->supply_v, error);
    }
    const Figure *range = profile_figure(profile, "supply.voltage");
    if (isnan(file->supply_v) && range) {
        file->supply_v = isnan(range->typical) ? (range->min + range->max) / 2 : range->typical;
    }
    if (!is_within_rating(profile, file->supply_v, error) ||
        (lab->link && !link_ground(lab->link, error)) || !try_instruments(lab, error)) {
        return false;
    }
    if (switch_on(lab, error)) {
        return !lab->link || link_delay(lab->link, POWER_UP_MS, error);
    }
    if (lab_is_powering(lab)) {
        lab_power_off(lab, NULL);
    }
    return false;
}

double lab_supply_voltage(const Lab *lab)
{
    return lab->file->supply_v;
}

const char *lab_supply_description(const Lab *lab)
{
    if (lab->recorder && lab->file->meter.recorder.is_source) {
        return recorder_description(lab->recorder);
    }
    return lab->supply ? supply_description(lab->supply) : NULL;
}

bool lab_allows_voltage(const Lab *lab, const Profile *profile, double volts, GError **error)
{
    if (!rig_file_sets_voltage(lab->file)) {
        return error_set(error, ERROR_INPUT, "rig %s has no [supply] to set a voltage with",
                         lab->file->name);
    }
    if (!lab->file->level_shifted && fabs(volts - lab->file->supply_v) > ROUNDING_V) {
        return error_set(error, ERROR_INPUT,
                         "the panel cannot be fed %g V while the target drives its lines at %g V. "
                         "Fit a level shifter, and say so with %s.level_shifted",
                         volts, lab->file->supply_v,
                         lab->file->supply.address.driver ? "supply" : "meter");
    }
    return is_within_rating(profile, volts, error);
}

bool lab_set_voltage(Lab *lab, const Profile *profile, double volts, GError **error)
{
    if (!lab_allows_voltage(lab, profile, volts, error) ||
        (lab_is_powering(lab) && !lab_power_off(lab, error))) {
        return false;
    }
    lab->file->supply_v = volts;
    return true;
}

bool lab_check_supply(Lab *lab, GError **error)
{
    return !lab->supply || supply_check(lab->supply, error);
}

static bool switch_recorder_off(Lab *lab, GError **error)
{
    const RecorderSettings *settings = &lab->file->meter.recorder;
    if (!settings->address.driver ||
        (lab->recorder && recorder_close(g_steal_pointer(&lab->recorder), NULL))) {
        return true;
    }
    /* A child that hung or died proves nothing, but a new connection often works. */
    g_autoptr(GError) cause = NULL;
    Recorder *again = recorder_open(settings, 0, &cause);
    return (again && recorder_close(again, &cause)) ||
           error_set(error, ERROR_RIG, "%s. Its output may still be on: unplug it", cause->message);
}

static bool switch_supply_off(Lab *lab, GError **error)
{
    if (lab->supply) {
        return supply_stop(g_steal_pointer(&lab->supply), error);
    }
    return !lab->file->supply.address.driver || supply_switch_off(&lab->file->supply, error);
}

bool lab_power_off(Lab *lab, GError **error)
{
    /* A line that is high would feed the panel through its input. If the target is gone, the
     * supply goes off all the same. */
    LinkFailure failure = lab->link ? link_failure(lab->link) : LINK_FAILURE_PORT_LOST;
    if (failure != LINK_FAILURE_PORT_LOST && failure != LINK_FAILURE_SILENCE) {
        link_ground(lab->link, NULL);
    }
    bool is_off = switch_recorder_off(lab, error);
    return switch_supply_off(lab, is_off ? error : NULL) && is_off;
}

bool lab_leave(Lab *lab, Result *result)
{
    g_autoptr(GError) cause = NULL;
    if (!lab_is_powering(lab) || lab_power_off(lab, &cause)) {
        return true;
    }
    g_autofree char *message = result->error
                                   ? g_strdup_printf("%s. Then %s", result->error, cause->message)
                                   : g_strdup(cause->message);
    result_set_error(result, message);
    return false;
}
