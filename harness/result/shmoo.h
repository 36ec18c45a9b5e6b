/* Where a unit really stops working, as its bus gets faster and its supply changes. */
#pragma once

#include "harness/result/result.h"

typedef enum {
    KNOWN_BY_ANALYSER,
    KNOWN_BY_TARGET, /* the clock that it says it made */
    KNOWN_AS_ASKED,  /* a time that the target waited at least */
    KNOWN_BY_SELF,   /* the target's samples of its own pins */
} KnownBy;

typedef struct {
    double asked;
    double value, uncertainty; /* the uncertainty is NAN unless it was measured */
    KnownBy known_by;
    unsigned wrong_bytes;
    /* Inside every limit for certain, and the analyser saw the right words on the wire. */
    bool beyond_reproach;
} ShmooPoint;

/* One parameter at one voltage, stepped from safe until it failed or could go no faster. */
typedef struct {
    Figure figure;
    double supply_v; /* NAN if it is not known */
    GArray *points;  /* of ShmooPoint; only the last can have wrong bytes */
} ShmooSweep;

/* Of ShmooSweep. */
GArray *shmoo_new(void);

/* Each is NULL if there is none. */
const ShmooPoint *shmoo_last_working(const ShmooSweep *sweep);
const ShmooPoint *shmoo_failing(const ShmooSweep *sweep);

/* How far beyond the limit the analyser shows the unit to work, less its uncertainty; or NAN. */
double shmoo_margin(const ShmooSweep *sweep);

/* Pass if the unit is shown to work at the limit, fail if it is shown not to work inside it, and
 * otherwise inconclusive. */
Verdict shmoo_verdict(const ShmooSweep *sweep);
Verdict shmoo_worst_verdict(const GArray *sweeps);
