/* The sections of a lot's report that go check by check. Each leaves itself out if it is empty. */
#pragma once

#include "harness/lot/lot.h"
#include "reports/page.h"

void sections_add_capability(Page *page, const Lot *lot);
void sections_add_unmeasured(Page *page, const Lot *lot);
void sections_add_outliers(Page *page, const Lot *lot);
void sections_add_shifts(Page *page, const Lot *lot);
/* Of the checks that no unit failed. */
void sections_add_histograms(Page *page, const Lot *lot);
/* Two abreast, of each LotCheck that has values. */
void sections_add_histograms_of(Page *page, const GPtrArray *checks);
