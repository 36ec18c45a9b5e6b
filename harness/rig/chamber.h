/* A climate chamber, set by the user's command, and checked by its own display and by the panel's
 * sensor. */
#pragma once

#include "harness/rig/lab.h"

/* The humidity is in %RH. Each is NAN where it is left alone, or was not read. */
typedef struct {
    double celsius, humidity;
} Climate;

/* Fails unless the rig has a chamber. */
bool chamber_exists(const Lab *lab, GError **error);

bool chamber_sets_humidity(const Lab *lab);

/* Whether the rig has a command for chamber_read(). */
bool chamber_can_be_read(const Lab *lab);

/* Fails unless the rig has a chamber, and the datasheet lets the panel work at this temperature. */
bool chamber_allows(const Lab *lab, const Profile *profile, double celsius, GError **error);

/* That of the datasheet's figures. */
Climate chamber_room(const Profile *profile);

/* Does not wait. The caller sees to it that the panel can bear it. */
bool chamber_set(const Lab *lab, Climate climate, GError **error);

/* With no command to read it, both numbers are NAN. So is a humidity that the rig cannot set. */
bool chamber_read(const Lab *lab, Climate *seen, GError **error);

/* Powers the panel, and leaves it asleep. *celsius is NAN if this driver or wiring cannot tell. */
bool chamber_read_sensor(Lab *lab, const Profile *profile, double *celsius, GError **error);

/* False if a number that both have is out of tolerance. */
bool chamber_agrees(const Lab *lab, Climate wanted, Climate seen);

/* What the panel's sensor read while the chamber settled; NAN if nothing. */
typedef struct {
    double passed_s, coldest_c, hottest_c;
} Settling;

/* Returns once the panel's sensor has agreed, the rig's or the datasheet's dwell is over, and the
 * sensor still agrees. If it cannot be read, only the dwell is kept. The panel waits asleep.
 * It fills *settling also when it fails. */
bool chamber_settle(Lab *lab, const Profile *profile, double celsius, Settling *settling,
                    GError **error);

/* Sets a temperature at which the panel may work, and settles. */
bool chamber_reach(Lab *lab, const Profile *profile, double celsius, GError **error);

/* Sets the chamber back to the room without waiting for it, also after a signal. */
bool chamber_release(const Lab *lab, const Profile *profile, GError **error);
