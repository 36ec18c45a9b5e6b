/* Made-up runs of one check, whose value moves between them. */
#pragma once

#include <math.h>

#include "harness/compare/comparison.h"

typedef struct {
    const char *id, *unit;
    double min, max, uncertainty;
    double before, after; /* NAN is not measured */
    Trend trend;
    const char *says;
} Move;

static const Move SHORTER = {"write.cs_setup", "s",    60e-9,           NAN, 10e-9,
                             250e-9,           230e-9, TREND_REGRESSED, ""};

Result *moves_blank_run(void);
Result *moves_run(const Move *move, double value);
