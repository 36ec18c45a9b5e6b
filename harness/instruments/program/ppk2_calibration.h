/* What a Power Profiler Kit II says of itself, and how its samples become amperes. Nordic publishes
 * no protocol: the facts are those of its Power Profiler app. */
#pragma once

#include <stdint.h>

#include "harness/base/error.h"

enum { PPK2_RANGES = 5 };

/* Each member has the name that the metadata gives it. */
typedef struct {
    double r, gs, gi, o, s, i, ug;
} Ppk2Range;

typedef struct {
    Ppk2Range ranges[PPK2_RANGES];
    double hardware;
} Ppk2Calibration;

/* Refuses metadata that lacks a constant: with its first piece lost, 1.8 µA would be added. */
bool ppk2_calibration_parse(const char *metadata, Ppk2Calibration *calibration, GError **error);

/* All the constants on one line. The caller frees it. */
char *ppk2_calibration_text(const Ppk2Calibration *calibration);

/* The user's gain is left out: it is whatever another program has left there. */
double ppk2_amperes(const Ppk2Range *range, unsigned code, double volts);
