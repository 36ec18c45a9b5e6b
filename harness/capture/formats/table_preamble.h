/* Sorts out the rows above a table's data: comments, titles, column names and units. */
#pragma once

#include "harness/capture/csv.h"
#include "harness/capture/formats/time_heading.h"
#include "harness/capture/recording.h"

/* Start from {recording, csv}. */
typedef struct {
    Recording *recording;
    Csv *csv;
    bool is_sigrok, is_dsview;
    GStrv listed_names; /* from sigrok's comment, or NULL */
    GStrv headings;     /* one for each column, or NULL */
    int64_t heading_line;
    int time_column;  /* 0 unless a heading names another */
    TimeHeading time; /* by that column's heading, and by a row of units */
} Preamble;

void preamble_clear(Preamble *preamble);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Preamble, preamble_clear)

/* Returns the first row of data. It fails if a row above that is data too, but damaged. */
const CsvRow *preamble_read(Preamble *preamble, GError **error);

/* "" if there are no headings. */
const char *preamble_heading(const Preamble *preamble, int column);
