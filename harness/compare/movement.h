/* How far a check's mean and worst value moved between two runs, and what chance could explain. */
#pragma once

#include "harness/result/result.h"

/* In the check's unit. NAN where there is none. */
typedef struct {
    double before, after;
    double uncertainty;   /* of the difference */
    double pause_above_s; /* longer intervals are left out as pauses; 0 if none is */
} Movement;

Movement movement_of_worst(const Check *before, const Check *after);

/* `sample_s` is the sample period of both runs. */
Movement movement_of_mean(const Check *before, const Check *after, double sample_s);

/* Positive toward the limit, negative away from it, and NAN if no direction is the worse one. */
double movement_worsening(const Check *check, const Movement *movement);
