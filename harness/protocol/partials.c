#include "harness/protocol/partials.h"

static void measure(const Partials *partials, PartialRow row, Doubts doubts)
{
    if (row.count == 0) {
        return;
    }
    double at = sampling_time(partials->sampling, row.last.sample);
    Measurement count = measurement_of_value((double)row.count, 0, at, at);
    count.instrument = INSTRUMENT_ANALYSER;
    count.doubts = doubts;
    findings_measure_flawed(partials->findings, RULE_PARTIAL_REFRESHES, row.last, count,
                            "the partial refreshes in a row came to",
                            doubts ? "and there may be more" : NULL);
}

void partials_count(Partials *partials, bool is_partial, Place place)
{
    if (is_partial) {
        partials->latest = (PartialRow){partials->latest.count + 1, place};
        return;
    }
    if (partials->has_seen_full) {
        measure(partials, partials->latest, 0);
        partials->has_seen_whole_row |= partials->latest.count > 0;
    } else {
        partials->first = partials->latest;
    }
    partials->has_seen_full = true;
    partials->latest.count = 0;
}

/* Nearly every capture starts or ends within a row. One that also holds a whole row can pass by
 * that. */
void partials_finish(Partials *partials)
{
    Doubt doubt = partials->has_seen_whole_row ? DOUBT_OTHER_ROWS_DECIDE : DOUBT_OPEN_ROW;
    measure(partials, partials->first, DOUBT_BIT(doubt));
    measure(partials, partials->latest, DOUBT_BIT(doubt));
}
