/* The folder of a soak or of a reliability row. Unlike a run folder, it grows. */
#pragma once

#include "harness/base/error.h"
#include "harness/result/cycle.h"

#define SOAK_TABLE_FILE "soak.csv"

typedef struct SoakLog SoakLog;

/* Locks `path`, which must be absent, empty, or a test of the command, unit, limits and conditions
 * that `record` names. The record then takes that test's start. */
SoakLog *soak_log_open(const char *path, Result *record, GError **error);
void soak_log_close(SoakLog *log);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(SoakLog, soak_log_close)

GArray *soak_log_load(const SoakLog *log, GError **error);
bool soak_log_save(const SoakLog *log, const GArray *cycles, GError **error);

/* The caller frees it. */
char *soak_log_path(const SoakLog *log, const char *name);

/* Replaces the file whole. */
bool soak_log_write(const SoakLog *log, const char *name, const char *text, GError **error);
