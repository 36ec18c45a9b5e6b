/* What the heading of one column says: "Current(uA)", "time [s]", "current_A", "I/mA". */
#pragma once

#include <stdbool.h>

typedef enum { HEADING_OTHER, HEADING_TIME, HEADING_CURRENT } HeadingKind;

typedef struct {
    HeadingKind kind;
    double scale;     /* to seconds or amperes; 0 if it names no unit */
    bool is_named;    /* by a word such as "time", and not by its unit alone */
    bool has_another; /* it has a unit in brackets that is neither, such as volts */
} Heading;

Heading heading_parse(const char *text);

/* How many of `base` ("s" or "A") the unit is: 1e-6 for "uA" or "microamps". 0 if it is none. */
double heading_unit(const char *unit, const char *base);

/* The same for a unit of direct current as a meter logs it: "Amp DC", "mA DC", "ADC" or "uA". */
double heading_current_unit(const char *unit);
