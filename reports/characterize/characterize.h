/* The reports of shmoo, temperature and soak. docs/characterization.md describes them.
 *
 * `record` gives the panel, the rig's facts, notes, the limits, and any error that ended the test.
 * Each function returns a whole document for the caller to free; a page is NULL if gnuplot fails.
 */
#pragma once

#include "harness/base/error.h"
#include "harness/result/cycle.h"
#include "harness/result/shmoo.h"
#include "reports/page.h"

char *shmoo_csv(const Result *record, const GArray *sweeps);
char *shmoo_terminal(const Result *record, const GArray *sweeps);
char *shmoo_html(const Result *record, const GArray *sweeps, GError **error);

/* Why the sweep has its verdict, in a sentence or two to free. */
char *temperature_reason(const GArray *cycles);

char *temperature_html(const Result *record, const GArray *cycles, double stated_c, GError **error);

/* Error, fail, inconclusive until `duration_s` is over, or pass. The caller frees *reason. */
Verdict soak_verdict(const Result *record, const GArray *cycles, double duration_s, char **reason);
char *soak_html(const Result *record, const GArray *cycles, double duration_s, GError **error);

/* The sections of that page on the cycles that did not pass, and on the drift. */
void soak_add_cycles(Page *page, const Result *record, const GArray *cycles);
