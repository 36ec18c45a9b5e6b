/* How far each check may move before that counts as a change. docs/regression.md has the format. */
#pragma once

#include "harness/base/error.h"

typedef struct {
    double amount;
    bool relative; /* a share of the baseline's value; otherwise in the check's unit */
} Tolerance;

typedef struct Tolerances Tolerances;

Tolerances *tolerances_load(const char *path, GError **error);
void tolerances_free(Tolerances *tolerances);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Tolerances, tolerances_free)

/* The check's own, else its group's, else the default. NULL stands for no file: 5 % for all. */
Tolerance tolerances_for(const Tolerances *tolerances, const char *id);
