/* The runs in a folder of results, read through an index that follows the folder.
 * docs/history.md describes it. */
#pragma once

#include "harness/base/error.h"
#include "harness/result/result.h"

#define HISTORY_INDEX_FILE "epdhil-history.sqlite"

/* The texts of a run. Their names are those of the index's columns and the CSV's. */
#define HISTORY_FIELD_NAMES                                                                        \
    "folder,started,panel,panel_name,command,suite,serial,lot,revision,firmware,rig,board,"        \
    "analyser,meter,limits,tool,judged_again"
typedef enum {
    RUN_FOLDER, /* from the folder of results */
    RUN_STARTED,
    RUN_PANEL,
    RUN_PANEL_NAME,
    RUN_COMMAND,
    RUN_SUITE,
    RUN_SERIAL,
    RUN_LOT,
    RUN_REVISION,
    RUN_FIRMWARE,
    RUN_RIG,
    RUN_BOARD,
    RUN_ANALYSER,
    RUN_METER,
    RUN_LIMITS,
    RUN_TOOL,
    RUN_JUDGED_AGAIN,
    RUN_FIELD_COUNT,
} RunField;

/* One check of one run, unless it was skipped. */
typedef struct {
    Figure figure; /* with no symbol and no source */
    Verdict verdict;
    double worst, uncertainty, mean;
    int64_t count, violations;
} HistoryValue;

typedef struct {
    const char *text[RUN_FIELD_COUNT]; /* "" where there is none */
    int64_t time_s;                    /* since 1970 */
    bool simulated;
    bool repeats; /* it judges again a run that is in this history too */
    Verdict verdict;
    GArray *values; /* of HistoryValue: those that were asked for */
} HistoryRun;

typedef struct {
    GArray *runs;        /* of HistoryRun, oldest first */
    GPtrArray *warnings; /* of char *: what was left out, and what became of the index */
    guint read;          /* run folders that had to be read, because the index lacked them */
    GStringChunk *texts;
} History;

/* NULL and 0 ask for no restriction. */
typedef struct {
    const char *panel, *suite, *serial, *lot, *rig;
    const char *revision; /* its beginning */
    int64_t since_s;
    /* Ids, or patterns such as "write.*"; NULL-terminated. With NULL no value is loaded. */
    const char *const *checks;
    int last; /* runs */
    bool rebuild;
} HistoryQuery;

/* Fails only if the folder cannot be read: trouble with the index or a run is a warning. */
History *history_load(const char *results, const HistoryQuery *query, GError **error);
void history_free(History *history);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(History, history_free)
