/* The layout of an analyser's CSV export: which columns are channels, and how it counts time. */
#pragma once

#include "harness/capture/csv.h"
#include "harness/capture/formats/timestamp.h"
#include "harness/capture/recording.h"

typedef enum {
    CLOCK_ROWS,    /* no time column: a row is a sample */
    CLOCK_SECONDS, /* or dates */
    CLOCK_COUNTER, /* a whole number that grows by `counts_per_sample` */
} TableClock;

typedef struct {
    TableClock clock;
    int unit_exponent;
    double counts_per_sample;
    Timestamp first; /* of the first row */
    int64_t first_line;
    int columns, time_column;
    int fewest_cells;        /* of a row: the columns after these may be empty */
    GArray *channel_columns; /* of int */
} TableHeader;

/* Fills in the recording's format, channels and rate. */
TableHeader *table_header_read(Recording *recording, GError **error);
void table_header_free(TableHeader *header);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(TableHeader, table_header_free)
