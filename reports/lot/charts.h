/* The figures of a lot's report. Each adds itself to the page. */
#pragma once

#include "harness/lot/lot.h"
#include "reports/page.h"

/* `checks` are those of words_pareto(). */
void chart_pareto(Page *page, const GPtrArray *checks);
/* How often the plan accepts, against the share of bad units. */
void chart_plan(Page *page, const Plan *plan);
void chart_histogram(Page *page, const LotCheck *check);
