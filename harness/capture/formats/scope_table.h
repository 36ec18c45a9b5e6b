/* The rows of an oscilloscope's CSV export, whichever maker's layout it has. */
#pragma once

#include "harness/capture/csv.h"
#include "harness/capture/digitiser.h"

typedef struct {
    char *path;
    int64_t first_line; /* of samples */
    int time_column, first_column, columns;
} ScopeFile;

typedef struct {
    const char *maker;
    GArray *files;    /* of ScopeFile. A Tektronix TDS saves one for each channel */
    GPtrArray *names; /* of the channels */
    double volts_per_unit[DIGITISER_MAX_CHANNELS];
    double seconds_per_unit, start_s; /* a row's time is start_s + its number × seconds_per_unit */
    double step_s, stated_rows;       /* NAN if the file does not say */
} ScopeTable;

/* NULL if the file is no such export, or cannot be read. */
ScopeTable *scope_table_find(const char *path);
void scope_table_free(ScopeTable *table);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(ScopeTable, scope_table_free)

typedef struct {
    double time_s;
    const char *time_text;
    float volts[DIGITISER_MAX_CHANNELS]; /* infinite where the scope marks an over-range */
    Csv *csv;                            /* to refuse it by */
} ScopeRow;

/* Returns false to end the reading, with an error or without. */
typedef bool ScopeRowTaker(void *context, const ScopeRow *row, GError **error);

/* Rows with an empty cell are left out. False if there was an error. */
bool scope_table_read(const ScopeTable *table, ScopeRowTaker *take, void *context, GError **error);
