/* The marks of a trend's figure: a dot a run, its uncertainty, its verdict, and a line a setup. */
#pragma once

#include "harness/history/history.h"
#include "reports/plot.h"

typedef struct {
    const HistoryRun *run;
    double x;
    guint place; /* its revision or lot; over time each run has its own */
    guint setup; /* its rig, board and suite */
} Placed;

typedef struct {
    const Placed *placed;
    const HistoryValue *value;
    double y, uncertainty;
} Dot;

/* `dots` go from left to right, `setups` holds the setups' names, and the axes are the plot's. */
void dots_draw(Plot *plot, const GArray *dots, const GPtrArray *setups, Axis x, Axis y);
