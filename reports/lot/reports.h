/* The reports of a judged lot. docs/lots.md describes them. */
#pragma once

#include "harness/lot/lot.h"
#include "harness/store/run_folder.h"

#define LOT_JSON_FILE "lot.json"

/* Raised only when an older reader would misread the file. New keys do not raise it. */
enum { LOT_FORMAT = 1 };

/* Writes lot.json, the CSV files and, with `html`, report.html, and commits the folder. If only
 * report.html fails, the rest is committed, and the error says so. */
bool lot_save(const Lot *lot, RunFolder *folder, bool html, GError **error);

/* Each returns a whole document for the caller to free. */
char *lot_terminal(const Lot *lot);
char *lot_json(const Lot *lot);
char *lot_units_csv(const Lot *lot);
char *lot_attempts_csv(const Lot *lot);
char *lot_checks_csv(const Lot *lot);
/* NULL if gnuplot is missing or fails. */
char *lot_html(const Lot *lot, GError **error);
