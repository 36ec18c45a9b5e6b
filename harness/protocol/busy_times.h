/* Measures each interval for which BUSY was active: its span, its duration, and whether that shows
 * the work to have been carried out. */
#pragma once

#include "harness/controllers/model.h"
#include "harness/protocol/findings.h"
#include "harness/protocol/spans.h"

typedef struct {
    Work work;         /* WORK_NONE if no command explains it */
    Place command;     /* which started the work */
    Waveform waveform; /* of a refresh */
    int64_t from, to;
    Doubts doubts;
    bool is_overdue; /* and has been reported so */
} BusyInterval;

/* The whole full refreshes that should all take equally long. */
typedef struct {
    BusyInterval shortest; /* not measured yet, for a longer one may still come */
    int64_t longest_samples;
} AlikeRefreshes;

enum { BUSY_TIMES_WAVEFORMS = 16 };

typedef struct {
    Findings *findings;
    Spans *spans;
    double typical_full_s; /* or NAN */
    AlikeRefreshes alike[BUSY_TIMES_WAVEFORMS];
    size_t alike_count;
} BusyTimes;

BusyTimes busy_times_new(const Profile *profile, Findings *findings, Spans *spans);

/* Whether a check measures how long this work takes. */
bool busy_times_measures(Work work);

void busy_times_add(BusyTimes *times, const BusyInterval *interval);
void busy_times_finish(BusyTimes *times);

static inline bool work_is_refresh(Work work)
{
    return work == WORK_FULL_REFRESH || work == WORK_PARTIAL_REFRESH;
}
