/* The figures of a run's report. Each adds itself to the page. */
#pragma once

#include "reports/page.h"

/* Whether figure_margins() shows this check. */
bool figure_has_margin(const Check *check);
void figure_margins(Page *page, const Result *result);

/* The histogram and the waveform side by side, or whichever the check has; or its voltage. */
bool figure_has_evidence(const Check *check);
void figure_evidence(Page *page, const Result *result, const Check *check);

void figure_voltage(Page *page, const Check *check);

/* The readings behind a current, or each duration behind a refresh time; nothing for other checks.
 */
void figure_panel_evidence(Page *page, const Result *result, const Check *check);

void figure_timeline(Page *page, const Result *result);
void figure_current(Page *page, const Result *result);

/* A layer of one Reading or more. `pixel` is the time that one pixel of the figure covers. */
void figure_draw_readings(Plot *plot, const GArray *readings, double pixel, unsigned ink,
                          const char *title);
