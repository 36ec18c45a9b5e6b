/* What the cells and rows of an analyser's table are. */
#pragma once

#include "harness/capture/csv.h"

/* Saleae writes X where it has no data. */
typedef enum { CELL_LOW, CELL_HIGH, CELL_UNKNOWN, CELL_OTHER } CellLevel;

/* Also as spreadsheets and scripts write levels: "1.0", "1,00", "TRUE", "H". */
CellLevel table_cell_level(const char *cell);

bool table_cell_is_time(const char *cell);

/* Whether most cells after the first are levels, as in a row of data, damaged or not. */
bool table_row_has_levels(const CsvRow *row);

/* A row that starts with a spreadsheet's error, such as #VALUE!, is no comment. */
bool table_row_is_comment(const CsvRow *row);
