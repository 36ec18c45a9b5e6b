/* The reports of a reliability row. Each is a whole document for the caller to free. */
#pragma once

#include "harness/compare/stress.h"

#define STRESS_JSON_FILE "stress.json"
#define STRESS_BEFORE "before"
#define STRESS_AFTER "after"

char *stress_json(const Result *record, const StressEvidence *evidence,
                  const StressOutcome *outcome);

/* NULL if gnuplot fails. */
char *stress_html(const Result *record, const StressEvidence *evidence,
                  const StressOutcome *outcome, GError **error);
