#include "harness/result/decision.h"

#include <math.h>
#include <stdlib.h>

#include "harness/base/ratio.h"

static const int64_t PS_PER_S = 1000000000000;

/* numerator / denominator seconds. */
typedef struct {
    int64_t numerator, denominator;
} Duration;

static Duration duration_of(double limit, bool is_frequency)
{
    double ps = is_frequency ? 1e12 / limit : limit * 1e12;
    /* A period of 150 ns is no whole frequency, and 3 MHz is no whole period: keep the exact one.
     */
    if (is_frequency && fabs(ps - round(ps)) > 1e-6 && llround(limit) > 0) {
        return (Duration){1, llround(limit)};
    }
    return (Duration){llround(fmax(fmin(ps, 0x1p62), -0x1p62)), PS_PER_S};
}

/* A number of samples, as whole + remainder / denominator with the remainder not negative. */
typedef struct {
    int64_t whole, remainder;
} Samples;

static Samples samples_of(Duration duration, uint64_t rate_hz)
{
    Quotient size =
        ratio_scale((uint64_t)llabs(duration.numerator), rate_hz, (uint64_t)duration.denominator);
    Samples samples = {(int64_t)MIN(size.whole, INT64_MAX / 4), (int64_t)size.remainder};
    return duration.numerator >= 0
               ? samples
               : (Samples){-samples.whole - 1, duration.denominator - samples.remainder};
}

/* (periods * duration + offset) in samples, rounded down, or up. */
static int64_t in_samples(Duration duration, int periods, int64_t offset_ps, uint64_t rate_hz,
                          bool up)
{
    Samples length = samples_of(duration, rate_hz * (uint64_t)periods);
    Samples offset = samples_of((Duration){offset_ps, PS_PER_S}, rate_hz);
    Quotient rest =
        ratio_scale((uint64_t)length.remainder, (uint64_t)PS_PER_S, (uint64_t)duration.denominator);
    int64_t fractions = (int64_t)rest.whole + offset.remainder;
    bool is_whole = fractions % PS_PER_S == 0 && rest.remainder == 0;
    return length.whole + offset.whole + fractions / PS_PER_S + (up && !is_whole);
}

Decision decision_new(const Figure *figure, const Sampling *sampling, int periods)
{
    bool is_frequency = g_str_equal(figure->unit, "Hz");
    double shortest = is_frequency ? figure->max : figure->min;
    double longest = is_frequency ? figure->min : figure->max;
    uint64_t rate = sampling->samplerate_hz;
    int64_t skew = sampling->skew_ps;
    Decision decision = {INT64_MIN, INT64_MIN, INT64_MAX, INT64_MAX};
    if (!isnan(shortest)) {
        Duration limit = duration_of(shortest, is_frequency);
        decision.fails_up_to = in_samples(limit, periods, -skew, rate, false) - 1;
        decision.passes_from = in_samples(limit, periods, skew, rate, true) + 1;
    }
    if (!isnan(longest)) {
        Duration limit = duration_of(longest, is_frequency);
        decision.passes_up_to = in_samples(limit, periods, -skew, rate, false) - 1;
        decision.fails_from = in_samples(limit, periods, skew, rate, true) + 1;
    }
    return decision;
}

Verdict decision_verdict(const Decision *decision, int64_t samples)
{
    if (samples <= decision->fails_up_to || samples >= decision->fails_from) {
        return VERDICT_FAIL;
    }
    bool passes = samples >= decision->passes_from && samples <= decision->passes_up_to;
    return passes ? VERDICT_PASS : VERDICT_INCONCLUSIVE;
}

double decision_uncertainty_s(const Sampling *sampling)
{
    return 1 / (double)sampling->samplerate_hz + (double)sampling->skew_ps / 1e12;
}
