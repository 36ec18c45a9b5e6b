/* Which columns of a table hold the time and the current, and in what units. */
#pragma once

#include "harness/capture/csv.h"
#include "harness/current/moment.h"
#include "harness/current/trace.h"

typedef struct {
    const char *format;
    Maker maker;
    int time_column; /* CSV_NO_COLUMN if the readings come at `rate_hz` */
    int current_column;
    int columns;
    int fraction_column; /* of seconds, to add to the time; or CSV_NO_COLUMN */
    int unit_column;     /* that names each reading's unit; or CSV_NO_COLUMN */
    MomentKind moments;
    bool counts_from_first; /* its times are the calendar's or the clock's */
    double seconds_per_unit, amperes_per_unit, rate_hz;
} Layout;

/* Reads past titles and headings. Returns the first row of readings, or NULL. */
const CsvRow *layout_find(Csv *csv, const char *path, const TraceOptions *options, Layout *layout,
                          GError **error);
