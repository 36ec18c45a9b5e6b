/* Made-up runs of a lot, for tests and for timing the report. */
#pragma once

#include "harness/lot/lot.h"

/* A passing simulated run of ws-2in66b with one check, power.deep_sleep: 1 uA, at most 5 uA. */
Result *made_run(const char *lot, const char *serial);

/* Sets the deep-sleep current, known to 0.1 uA, and judges it again. */
void made_set_current(Result *result, double amperes);

/* Saves the run as a new folder below `root`, each a second after the one before. Aborts if it
 * cannot. */
void made_save(const char *root, Result *result);

/* Deep-sleep currents that give each verdict. */
static const double GOOD = 1e-6, LEAKY = 9e-6, DOUBTFUL = 5e-6, RIG_FAULT = -1;

/* A run of lot L1 with this current: made, saved under `root`, or added to a lot. */
Result *made_run_with(const char *serial, double amperes);
void made_save_with(const char *root, const char *serial, double amperes);
void made_add(Lot *lot, const char *serial, double amperes);

/* Lot L1. */
Lot *made_gather(const char *root, const char *reference, GError **error);
/* By the default plan. */
void made_judge(Lot *lot, int size, const GArray *ratings);
/* All its flags, a line each. The caller frees them. */
char *made_flags(const Lot *lot);
