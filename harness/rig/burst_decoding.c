#include "harness/rig/burst_decoding.h"

#include <math.h>

#include "harness/analysis/timing.h"
#include "harness/base/quantity.h"
#include "harness/result/decision.h"
#include "harness/result/judge.h"

/* Between the clocks of two instruments: several times that of two crystals. */
static const double CLOCK_TOLERANCE = 1e-3;

static void keep_words(void *context, const BusEvent *events, size_t count)
{
    for (const BusEvent *event = events; event < events + count; event++) {
        g_array_append_vals(context, event, event->type == BUS_WORD);
    }
}

void burst_decode(const Burst *burst, int64_t after_sample, const Controller *controller,
                  DecodedBurst *decoded)
{
    decoded->burst = burst;
    decoded->words = g_array_new(FALSE, FALSE, sizeof(BusEvent));
    decoded->bus =
        bus_new(&burst->sampling, controller, (BusEventSink){keep_words, decoded->words});
    const Change *changes = (const Change *)burst->changes->data;
    guint first = 0;
    while (first + 1 < burst->changes->len && changes[first + 1].sample <= after_sample) {
        first++;
    }
    if (burst->changes->len > 0) {
        ChangeSink sink = bus_sink(decoded->bus);
        sink.take(sink.context, changes + first, burst->changes->len - first);
    }
    bus_finish(decoded->bus);
}

void decoded_burst_clear(DecodedBurst *decoded)
{
    g_clear_pointer(&decoded->bus, bus_free);
    g_clear_pointer(&decoded->words, g_array_unref);
}

static const BusEvent *word_at(const DecodedBurst *decoded, guint index)
{
    return &g_array_index(decoded->words, BusEvent, index);
}

static double span_s(const DecodedBurst *decoded, guint words)
{
    return (double)(word_at(decoded, words - 1)->sample - word_at(decoded, 0)->sample) /
           (double)decoded->burst->sampling.samplerate_hz;
}

bool burst_cross_check(const DecodedBurst *fast, const DecodedBurst *streamed,
                       const char *description, GError **error)
{
    guint words = fast->words->len;
    bool agree = words > 0 && words <= streamed->words->len;
    for (guint i = 0; i < words && agree; i++) {
        agree = word_at(fast, i)->value == word_at(streamed, i)->value;
    }
    if (!agree) {
        return error_set(error, ERROR_RIG,
                         "a burst from %s does not hold the words that the analyser saw. It is an "
                         "old one, or a probe is off",
                         description);
    }
    double theirs_s = span_s(streamed, words);
    double ours_s = span_s(fast, words);
    double slack_s = CLOCK_TOLERANCE * theirs_s + decision_uncertainty_s(&fast->burst->sampling) +
                     decision_uncertainty_s(&streamed->burst->sampling);
    return fabs(ours_s - theirs_s) <= slack_s ||
           error_set(
               error, ERROR_RIG, "the clock of %s disagrees with the analyser's: it shows %s as %s",
               description, quantity_format(theirs_s, "s").text, quantity_format(ours_s, "s").text);
}

static void add_interval(const Burst *burst, Instrument instrument, int64_t samples,
                         const Result *result, Check *check)
{
    Measurement interval =
        measurement_of_burst(&burst->sampling, instrument, check->figure.unit, samples);
    interval.doubts = burst->doubts;
    /* The capture has shown a pass of every frame. */
    bool adds_nothing = check->verdict == VERDICT_PASS &&
                        judge_measurement(result, check, &interval) == VERDICT_INCONCLUSIVE;
    if (!adds_nothing) {
        measurements_add(check->measurements, interval);
    }
}

void burst_add_timing(const DecodedBurst *decoded, Instrument instrument, Result *result)
{
    for (Side side = 0; side < SIDE_COUNT; side++) {
        for (Timing timing = 0; timing <= TIMING_DC_HOLD; timing++) {
            const Intervals *intervals = &bus_measures(decoded->bus)->intervals[side][timing];
            Check *check = result_check(result, timing_id(side, timing).text);
            if (check && check->measurements->len > 0 && intervals_any(intervals)) {
                add_interval(decoded->burst, instrument, intervals->shortest.samples, result,
                             check);
                add_interval(decoded->burst, instrument, intervals->longest.samples, result, check);
            }
        }
    }
}

/* The shortest single interval, moved by this many guard bands; NAN if there is none. */
static double shortest_s(const Result *result, const Check *check, bool of_bursts, double bands)
{
    double shortest = NAN;
    for (guint i = 0; i < check->measurements->len; i++) {
        const Measurement *interval = &g_array_index(check->measurements, Measurement, i);
        Sampling sampling = measurement_sampling(interval, &result->sampling);
        if (interval->periods == 1 && (interval->samplerate_hz > 0) == of_bursts) {
            shortest = fmin(shortest, (double)interval->samples / (double)sampling.samplerate_hz +
                                          bands * decision_uncertainty_s(&sampling));
        }
    }
    return shortest;
}

void burst_settle_timing(Result *result)
{
    for (guint i = 0; i < result->checks->len; i++) {
        Check *check = result->checks->pdata[i];
        double least_in_bursts_s = shortest_s(result, check, true, -1);
        if (!group_is_bus_timing(check->figure.group) || isnan(least_in_bursts_s)) {
            continue;
        }
        bool defers = check->verdict == VERDICT_INCONCLUSIVE &&
                      shortest_s(result, check, false, 1) > least_in_bursts_s;
        for (guint j = 0; defers && j < check->measurements->len; j++) {
            Measurement *interval = &g_array_index(check->measurements, Measurement, j);
            interval->doubts |= interval->samplerate_hz ? 0 : DOUBT_BIT(DOUBT_BURST_DECIDES);
        }
        judge_check(result, check);
    }
}
