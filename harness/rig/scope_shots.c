#include "harness/rig/scope_shots.h"

#include "harness/profile/derived.h"

enum { POLL_MS = 20, POLLS = 100 };

/* Room for an overshoot well past any limit. */
static const double HEADROOM_V = 1.2;

ScopeShot scope_shot_of_bus(const RigFile *file)
{
    ScopeShot shot = {.trigger =
                          file->scope.channels[SIGNAL_CS] != NOT_PROBED ? SIGNAL_CS : SIGNAL_SCL};
    for (int signal = 0; signal < BUS_SIGNALS; signal++) {
        shot.windows[signal] = (ScopeWindow){-HEADROOM_V, file->supply_v + HEADROOM_V};
    }
    return shot;
}

Thresholds scope_thresholds(const RigFile *file, const Profile *profile)
{
    double low_share = 0;
    double high_share = 0;
    derived_thresholds(profile, &low_share, &high_share);
    return (Thresholds){low_share * file->supply_v, high_share * file->supply_v};
}

bool scope_await_traces(Scope *scope, Link *link, ScopeTraces *traces, GError **error)
{
    bool has_stopped = false;
    for (int poll = 0; poll < POLLS && !has_stopped; poll++) {
        if (!link_delay(link, POLL_MS, error) || !scope_has_stopped(scope, &has_stopped, error)) {
            return false;
        }
    }
    return has_stopped ? scope_fetch(scope, traces, error)
                       : error_set(error, ERROR_RIG,
                                   "the oscilloscope (%s) missed its trigger. Check the probe on "
                                   "CS, and that its switch agrees with scope.probe",
                                   scope_description(scope));
}
