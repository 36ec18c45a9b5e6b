/* stress.csv, from which a reliability row resumes. Each line is on the disk before the next. */
#pragma once

#include "harness/compare/stress.h"
#include "reports/characterize/soak_log.h"

#define STRESS_LOG_FILE "stress.csv"

/* An array of StressEntry. A last line that a power cut tore is dropped from the file. */
GArray *stress_log_load(const SoakLog *folder, GError **error);

/* Only after stress_log_load(). */
bool stress_log_append(const SoakLog *folder, const StressEntry *entry, GError **error);
