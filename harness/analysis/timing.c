#include "harness/analysis/timing.h"

#include <math.h>
#include <stdio.h>

#include "harness/profile/catalogue.h"
#include "harness/result/judge.h"

/* A clock that is too fast is so in all words, whose lengths then differ by a sample or two. */
enum { SHORTEST_WORDS_KEPT = 4 };

TimingId timing_id(Side side, Timing timing)
{
    static const char *const names[TIMING_WORD] = {
        "clock",        "clock_high",   "clock_low",   "cs_setup",     "cs_hold",
        "cs_hold_rise", "cs_high",      "data_setup",  "data_hold",    "dc_setup",
        "dc_hold",      "output_setup", "output_hold", "output_access"};
    TimingId id;
    snprintf(id.text, sizeof id.text, "%s.%s", side == SIDE_READ ? "read" : "write", names[timing]);
    return id;
}

static Figure datasheet_figure(const Result *result, Timing timing)
{
    TimingId id = timing_id(SIDE_WRITE, timing);
    const Check *check = result_check(result, id.text);
    return check ? figure_datasheet_part(&check->figure) : figure_of(id.text);
}

/* A clock pulse as short as the datasheet allows could fall between two samples. */
static bool can_miss_pulses(const Result *result)
{
    double pulse = fmin(datasheet_figure(result, TIMING_CLOCK_HIGH).min,
                        0.5 / datasheet_figure(result, TIMING_CLOCK).max);
    return !(1 / (double)result->sampling.samplerate_hz <= pulse);
}

bool timing_words_are_aliased(const BusMeasures *measures, const Result *result)
{
    return 2 * measures->broken_frames > measures->frames && can_miss_pulses(result);
}

static const char *why_unmeasured(const BusMeasures *measures, Side side, Timing timing,
                                  const Sampling *sampling)
{
    bool needs_dc = timing == TIMING_DC_SETUP || timing == TIMING_DC_HOLD;
    bool needs_cs = needs_dc || (timing >= TIMING_CS_SETUP && timing <= TIMING_CS_HIGH);
    if (measures->frames == 0) {
        return "no SPI traffic";
    }
    if (needs_dc && sampling->wires == 3) {
        return "3-wire SPI has no D/C line";
    }
    if ((needs_dc || side == SIDE_READ) && sampling->wires == 4 &&
        !(sampling->lines & LINE_BIT(LINE_DC))) {
        return "D/C was not recorded";
    }
    if (side == SIDE_READ && !intervals_any(&measures->intervals[SIDE_READ][TIMING_CLOCK])) {
        return "nothing was read from the panel";
    }
    if (needs_cs && !(sampling->lines & LINE_BIT(LINE_CS))) {
        return "CS was not recorded";
    }
    return "the capture holds no such interval";
}

static bool order_is_unknown(const Intervals *intervals, const Sampling *sampling)
{
    return intervals_any(intervals) &&
           (double)(intervals->shortest.samples - 1) * 1e12 <
               (double)sampling->skew_ps * (double)sampling->samplerate_hz;
}

/* Whether the shortest interval may have been measured between the wrong edges. */
static Doubts doubts_on_shortest(const BusMeasures *measures, Timing timing,
                                 const Sampling *sampling)
{
    if (timing != TIMING_DATA_SETUP && timing != TIMING_DATA_HOLD) {
        return 0;
    }
    const Intervals *writes = measures->intervals[SIDE_WRITE];
    Timing other = timing == TIMING_DATA_SETUP ? TIMING_DATA_HOLD : TIMING_DATA_SETUP;
    if (order_is_unknown(&writes[timing], sampling)) {
        return DOUBT_BIT(DOUBT_EITHER_SIDE);
    }
    return order_is_unknown(&writes[other], sampling) ? DOUBT_BIT(DOUBT_NEAR_THE_EDGE) : 0;
}

static double start_of(const Extreme *extreme, const Sampling *sampling)
{
    return sampling_time(sampling, extreme->end - extreme->samples);
}

static Measurement measure(const Intervals *intervals, const Extreme *extreme, const Check *check,
                           const Sampling *sampling)
{
    Measurement interval = measurement_of_interval(sampling, check->figure.unit, extreme->samples,
                                                   1, start_of(extreme, sampling));
    interval.count = extreme->samples < INTERVALS_EXACT ? intervals->exact[extreme->samples] : 1;
    return interval;
}

static void measure_shortest_words(const Intervals *words, const Sampling *sampling, Check *check)
{
    uint32_t periods = sampling->wires == 3 ? 8 : 7;
    for (int longer = 0; intervals_any(words) && longer < SHORTEST_WORDS_KEPT; longer++) {
        int64_t samples = words->shortest.samples + longer;
        Measurement word =
            measurement_of_interval(sampling, check->figure.unit, samples, periods,
                                    longer ? NAN : start_of(&words->shortest, sampling));
        word.count = samples < INTERVALS_EXACT ? words->exact[samples] : !longer;
        if (word.count > 0) {
            measurements_add(check->measurements, word);
        }
    }
}

static void keep_excerpt(const Extreme *worst, const Sampling *sampling, int64_t end, Check *check)
{
    int64_t least_pad = MAX(4, (int64_t)(200e-9 * (double)sampling->samplerate_hz));
    clip_to_excerpt(&worst->clip, sampling, worst->end - worst->samples, worst->end,
                    MAX(worst->samples * 3 / 2, least_pad), end, &check->excerpt);
}

static void measure_one(const BusMeasures *measures, Side side, Timing timing, int64_t end,
                        Result *result)
{
    const Sampling *sampling = &result->sampling;
    const Intervals *intervals = &measures->intervals[side][timing];
    Check *check = result_check_to_measure(result, timing_id(side, timing).text);
    if (sampling->has_made_up_edges) {
        check_set_note(check, "the virtual bench made up the edges for this program's bytes");
        return;
    }
    if (!intervals_any(intervals)) {
        check_set_note(check, "%s", why_unmeasured(measures, side, timing, sampling));
        return;
    }
    intervals_summarise(intervals, sampling, check);
    Measurement shortest = measure(intervals, &intervals->shortest, check, sampling);
    shortest.doubts = doubts_on_shortest(measures, timing, sampling);
    measurements_add(check->measurements, shortest);
    if (intervals->longest.samples > intervals->shortest.samples) {
        measurements_add(check->measurements,
                         measure(intervals, &intervals->longest, check, sampling));
    }
    if (timing == TIMING_CLOCK) {
        measure_shortest_words(&measures->intervals[side][TIMING_WORD], sampling, check);
    }
    if (measures->broken_frames > 0 && can_miss_pulses(result)) {
        check_cast_doubt(check, DOUBT_PULSES_LOST);
    }
    judge_check(result, check);
    bool shows_shortest = check->worst == shortest.value;
    keep_excerpt(shows_shortest ? &intervals->shortest : &intervals->longest, sampling, end, check);
}

void timing_measure(const BusMeasures *measures, int64_t end, Result *result)
{
    for (Side side = 0; side < SIDE_COUNT; side++) {
        for (Timing timing = 0; timing < TIMING_WORD; timing++) {
            if (catalogue_find(timing_id(side, timing).text)) {
                measure_one(measures, side, timing, end, result);
            }
        }
    }
    if (measures->dropped_first_frame) {
        result_add_note(result,
                        "The capture begins in the middle of a word; that frame is left out.");
    }
}
