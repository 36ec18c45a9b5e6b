/* A history as text, CSV and HTML. Each returns a whole document for the caller to free. */
#pragma once

#include "harness/history/history.h"

typedef enum { OVER_TIME, OVER_REVISION, OVER_LOT, OVER_COUNT } HistoryAxis;

/* "time", "revision", "lot". */
const char *history_axis_name(HistoryAxis over);

typedef struct {
    HistoryAxis over;
    bool means;          /* in place of the worst values */
    bool all_rules;      /* also those that no run breached */
    const char *results; /* the folder of results */
    const char *folder;  /* where the page will lie, for its links */
} HistoryView;

/* One line a run or, with `values`, a line for each of its values. */
char *history_terminal(const History *history, bool values);

char *history_runs_csv(const History *history);
char *history_values_csv(const History *history);

/* NULL if gnuplot is missing or fails. */
char *history_html(const History *history, const HistoryView *view, GError **error);

/* A commit's hash is cut to ten digits. */
char *history_short_revision(const char *revision);
