/* The SCPI meters whose range we hold ourselves. Another is one more row in meter_models.c. */
#pragma once

#include <stdbool.h>

enum { MOST_RANGES = 8, MOST_SETUP_COMMANDS = 6 };

/* In a command, the range: in amperes, or its place in `ranges_a` if the dialect counts them. */
#define METER_RANGE "{range}"

typedef struct {
    const char *setup[MOST_SETUP_COMMANDS + 1]; /* for DC amperes, with no relative reading */
    const char *set_range;                      /* this also ends autoranging */
    const char *ask_range;
    const char *ask_autorange; /* NULL if it cannot be asked */
    const char *ask_function;
    const char *direct_current; /* how the answer to that starts, after any quote */
    const char *read;
    bool counts_ranges;
} Dialect;

typedef struct {
    const char *name; /* how the second field of *IDN? starts */
    const Dialect *dialect;
    double ranges_a[MOST_RANGES]; /* on the terminals for small currents; rising, and then zeros */
} MeterModel;

/* The last one's name is NULL. */
extern const MeterModel meter_models[];
