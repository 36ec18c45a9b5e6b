/* What a check or a rating is, whatever the panel: its unit, how much a breach weighs, and whose
 * fault that is. Nothing may tell these from an id. */
#pragma once

#include <stdbool.h>

/* In the order of a report. */
typedef enum {
    GROUP_RECORDING,
    GROUP_WRITE,
    GROUP_READ,
    GROUP_LIMIT,
    GROUP_REFRESH,
    GROUP_POWER,
    GROUP_LEVEL,
    GROUP_RAIL,
    GROUP_PROTOCOL,
    GROUP_PICTURE,
    GROUP_GLASS,
    GROUP_PANEL,
    GROUP_SELFTEST,
    GROUP_TOUCH,
    GROUP_SUPPLY,
    GROUP_TEMPERATURE,
    GROUP_OPTICAL,
    GROUP_INSPECTION,
    GROUP_RATING,
    GROUP_OWN, /* a script's */
    GROUP_OTHER,
    GROUP_COUNT,
} Group;

/* The gravest verdict that a check can give. */
typedef enum { SEVERITY_FAIL, SEVERITY_WARN, SEVERITY_INFO } Severity;

/* Whose fault a failure is. The rig's leaves a check inconclusive: it says nothing of the panel. */
typedef enum { BLAME_PANEL, BLAME_DRIVER, BLAME_RIG } Blame;

typedef enum {
    USE_LIMIT,  /* measured, and judged by the figure that a profile or house limits give */
    USE_RULE,   /* kept or broken; it has no figure */
    USE_RATING, /* a profile states it, and no run measures it */
} Use;

/* As result.json names them. Each list ends with NULL. */
extern const char *const group_names[], *const severity_names[], *const blame_names[];

/* What a person's reading of a rating can be. */
typedef enum {
    SCALE_ANY,
    SCALE_PER_CENT,
    SCALE_LIGHTNESS, /* L* */
    SCALE_COLOUR,    /* a* */
    SCALE_CHANGE,    /* of L*; its sign does not count */
    SCALE_RATIO,
    SCALE_CLASS, /* it only bounds a class of defects, and is never read or judged */
} Scale;

typedef struct {
    const char *id;
    const char *unit; /* as for quantity_parse() */
    const char *title;
    Group group;
    Use use;
    Blame blame;
    Severity severity;
    Scale scale;
    bool low_is_worse;        /* which extreme to show where there is no limit */
    bool lasts_half_a_period; /* on an ordinary master, so its minimum limits the clock */
    const char *remedy;       /* what to try after a breach; may be NULL */
    /* The check that measures to the same clock edge from its other side, or NULL. */
    const char *counterpart;
} Descriptor;

static inline bool group_is_bus_timing(Group group)
{
    return group == GROUP_WRITE || group == GROUP_READ;
}
