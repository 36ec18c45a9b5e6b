/* Made-up folders of results. */
#pragma once

#include "harness/history/history.h"

static const char *const SETUP[] = {"write.cs_setup", NULL};

/* A failing simulated run on day `day` of March, with a CS setup of `day` ns. */
Result *past_run(int day, const char *revision);
void past_replace(char **field, const char *text);
/* Frees the result. */
void past_save(const char *results, const char *name, Result *result);
/* A new folder with the runs c, rig-2/b and a, of days 1 to 3. The caller frees its path. */
char *past_three_runs(void);
