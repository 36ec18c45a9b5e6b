/* A rig that is ours for now: locked, with its target flashed, or else a virtual bench. */
#pragma once

#include "harness/profile/profile.h"
#include "harness/result/result.h"
#include "harness/rig/rig_file.h"

#define LAB_VIRTUAL "virtual"

typedef struct Lab Lab;

/* `rig` is a rig file or LAB_VIRTUAL, whose bench is then fitted with `panel`. `assignments` are
 * those of --set, NULL-terminated; or NULL. Nothing is sent to the target yet. */
Lab *lab_open(const char *rig, const char *panel, const char *const *assignments, GError **error);
void lab_close(Lab *lab);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Lab, lab_close)

const RigFile *lab_file(const Lab *lab);

/* Lays the rig's own limits over the profile's. */
void lab_limit_profile(const Lab *lab, Profile *profile);

/* The link, which the lab owns, with the rig's bus settings given to the target. It stays open
 * from one call to the next while it is sound, since some boards restart when their port opens.
 * `clocks` may be NULL. */
Link *lab_connect(Lab *lab, LinkClocks *clocks, GError **error);

/* Connects, makes the meter safe for work, switches the supply on if the rig has one, and names the
 * panel to the target, which must drive it at the profile's size. */
Link *lab_select(Lab *lab, const Profile *profile, LinkClocks *clocks, GError **error);

/* Opens a meter that is polled, if the rig has one that is not open. `profile` may be NULL. */
bool lab_open_meter(Lab *lab, const Profile *profile, GError **error);

/* After lab_select(), whichever of the two the rig has; the lab owns it. Otherwise NULL. */
Meter *lab_meter(const Lab *lab);
Recorder *lab_recorder(const Lab *lab);

/* Whether it has switched the panel's power on. */
bool lab_is_powering(const Lab *lab);

/* What the panel is fed; NAN if that is not known. */
double lab_supply_voltage(const Lab *lab);

/* Vendor and model of the supply while it is on, else NULL. */
const char *lab_supply_description(const Lab *lab);

/* Fails unless the datasheet and the rig allow the panel to be fed `volts`. */
bool lab_allows_voltage(const Lab *lab, const Profile *profile, double volts, GError **error);

/* Switches off. The next lab_select() switches on at `volts`. */
bool lab_set_voltage(Lab *lab, const Profile *profile, double volts, GError **error);

/* Fails if a supply that was switched on no longer gives its voltage. */
bool lab_check_supply(Lab *lab, GError **error);

/* Puts the panel to sleep, holds its lines low, and switches off the supply if the rig has one.
 * lab_close() does so too, but can only print a failure. */
bool lab_power_off(Lab *lab, GError **error);

/* Switches off a supply that is on. If it stays on, the result becomes an error that says so. */
bool lab_leave(Lab *lab, Result *result);

/* The signal of a fault in the program, if one has ended a virtual bench; otherwise 0. */
int lab_crash_signal(const Lab *lab);

/* Lets time pass at the rig, where a virtual bench skips through it. Fails on a signal. */
bool lab_wait(Lab *lab, double seconds, GError **error);
