/* How a lot is put into words, alike in all its reports. The caller frees what is returned. */
#pragma once

#include "harness/lot/listing.h"
#include "reports/wording.h"

Phrase words_index(double value);                 /* "1.33", or nothing */
const char *words_unit_verdict(const Unit *unit); /* with "untested" for skipped */

/* "power.deep_sleep 9 µA (≤ 5 µA)": the checks that gave the unit its verdict. */
char *words_findings(const Unit *unit);
char *words_findings_by_title(const Unit *unit);
/* "31 passed, 1 failed. Yield 96.9 %" */
char *words_tally(const Lot *lot);

/* The checks that any unit failed, the commonest first. They stay the lot's. */
GPtrArray *words_pareto(const Lot *lot);
