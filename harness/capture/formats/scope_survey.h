/* What a first reading of an oscilloscope's export finds: its time base, and its logic level. */
#pragma once

#include "harness/capture/formats/scope_table.h"

typedef struct {
    int64_t rows;
    double first_s, last_s;
    double first_rounding_s, last_rounding_s;
    double high_v; /* at which its logic lines rest when high; NAN if none swings as one does */
    bool is_clipped[DIGITISER_MAX_CHANNELS];
} ScopeSurvey;

bool scope_survey(const ScopeTable *table, ScopeSurvey *survey, GError **error);

/* How far the row's time may be off for the digits that it is printed with. */
double scope_time_rounding_s(const ScopeTable *table, const ScopeRow *row);
