/* Holds all units of a lot to the same terms: one recording each, one suite, and the same limits.
 */
#pragma once

#include "harness/lot/lot.h"

/* Call it before the attempts are merged into units. Marks recordings that another serial has
 * already, and lowers each verdict that is not shown under the lot's strictest limit. */
void terms_apply(Lot *lot);

/* Whether the unit has a run that counts of this suite. NULL stands for a checked recording. */
bool terms_unit_ran(const Unit *unit, const char *suite);

/* Whether one suite was run on all units that passed. */
bool terms_share_a_suite(const Lot *lot);
