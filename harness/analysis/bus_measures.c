#include "harness/analysis/bus_measures.h"

void bus_measures_clear(BusMeasures *measures)
{
    for (Side side = 0; side < SIDE_COUNT; side++) {
        for (Timing timing = 0; timing < TIMING_COUNT; timing++) {
            intervals_clear(&measures->intervals[side][timing]);
        }
    }
    measures->words = measures->frames = measures->broken_frames = 0;
}

static void follow(Extreme *extreme, const Clip *frame_start, const Change *recent, size_t count)
{
    Clip *clip = &extreme->clip;
    if (clip->count > 0 && clip->sample == extreme->end && clip->missing == 0) {
        return;
    }
    bool is_new = clip->count == 0 || clip->sample != extreme->end;
    bool at_frame_start = frame_start->count > 0 && frame_start->changes[0].sample < extreme->end &&
                          extreme->end <= frame_start->sample;
    if (is_new && at_frame_start) {
        *clip = *frame_start;
        clip->sample = extreme->end;
    }
    if (!clip_follow(clip, extreme->end, recent, count)) {
        clip->count = 0;
    }
}

void bus_measures_follow(BusMeasures *measures, int64_t first_rise, const Change *recent,
                         size_t count)
{
    for (Side side = 0; side < SIDE_COUNT; side++) {
        for (Timing timing = 0; timing < TIMING_COUNT; timing++) {
            Intervals *intervals = &measures->intervals[side][timing];
            if (intervals_any(intervals)) {
                follow(&intervals->shortest, &measures->frame_start, recent, count);
                follow(&intervals->longest, &measures->frame_start, recent, count);
            }
        }
    }
    if (first_rise >= 0) {
        clip_follow(&measures->frame_start, first_rise, recent, count);
    }
}
