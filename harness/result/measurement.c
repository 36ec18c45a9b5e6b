#include "harness/result/measurement.h"

#include <math.h>

#include "harness/result/decision.h"

/* A smaller part of a window that was missed must count in the uncertainty. */
static const double WHOLE_WINDOW = 0.999;

const char *const bound_names[] = {"exact", "lower", NULL};
const char *const breach_names[] = {"none", "minor", "full", NULL};
const char *const instrument_names[] = {"unstated",      "analyser",       "meter", "target",
                                        "self-measured", "burst analyser", "scope", NULL};

Measurement measurement_of_value(double value, double uncertainty, double from, double to)
{
    return (Measurement){.value = value,
                         .uncertainty = uncertainty,
                         .seen = 1,
                         .from = from,
                         .to = to,
                         .count = 1,
                         .least = NAN,
                         .most = NAN};
}

Measurement measurement_of_occasion(Breach breach, double at)
{
    Measurement occasion = measurement_of_value(NAN, NAN, at, NAN);
    occasion.breach = breach;
    occasion.is_occasion = true;
    occasion.instrument = INSTRUMENT_ANALYSER;
    return occasion;
}

Measurement measurement_of_interval(const Sampling *sampling, const char *unit, int64_t samples,
                                    uint32_t periods, double from)
{
    double rate_hz = (double)sampling->samplerate_hz;
    double seconds = (double)samples / rate_hz;
    double band_s = decision_uncertainty_s(sampling);
    Measurement interval = measurement_of_value(seconds, band_s, from, from + seconds);
    interval.samples = (uint64_t)samples;
    interval.periods = periods;
    interval.instrument = INSTRUMENT_ANALYSER;
    if (g_str_equal(unit, "Hz")) {
        interval.value = rate_hz * periods / (double)samples;
        /* A frequency's band is lopsided, and wider above, where its limit lies. */
        interval.uncertainty =
            seconds > band_s ? periods / (seconds - band_s) - interval.value : NAN;
    }
    return interval;
}

Measurement measurement_of_burst(const Sampling *sampling, Instrument instrument, const char *unit,
                                 int64_t samples)
{
    Measurement interval = measurement_of_interval(sampling, unit, samples, 1, NAN);
    interval.instrument = instrument;
    interval.samplerate_hz = sampling->samplerate_hz;
    interval.skew_ps = sampling->skew_ps;
    return interval;
}

Sampling measurement_sampling(const Measurement *measurement, const Sampling *of_capture)
{
    return measurement->samplerate_hz ? (Sampling){.samplerate_hz = measurement->samplerate_hz,
                                                   .skew_ps = measurement->skew_ps}
                                      : *of_capture;
}

bool measurement_is_lower_bound(const Measurement *measurement)
{
    return measurement->bound == BOUND_LOWER || !(measurement->seen >= WHOLE_WINDOW) ||
           doubts_with(measurement->doubts, EFFECT_LOWER_BOUND) ||
           doubts_with(measurement->doubts, EFFECT_SET_ASIDE);
}

double measurement_least(const Measurement *measurement)
{
    if (!isnan(measurement->least)) {
        return measurement->least;
    }
    /* Whatever was not seen, it was no less than nothing. */
    return (measurement->value - measurement->uncertainty) * measurement->seen;
}

double measurement_most(const Measurement *measurement)
{
    if (measurement_is_lower_bound(measurement)) {
        return INFINITY;
    }
    double most = measurement->value + measurement->uncertainty;
    return measurement->most > most ? measurement->most : most;
}

static Measurement *at_index(const GArray *measurements, guint index)
{
    return &g_array_index(measurements, Measurement, index);
}

static double value_of(const Measurement *measurement)
{
    return measurement->value;
}

/* What a verdict can turn on. */
static double (*const aspects[])(const Measurement *) = {value_of, measurement_least,
                                                         measurement_most};

static bool are_of_a_kind(const Measurement *a, const Measurement *b)
{
    bool alike = a->doubts == b->doubts && a->bound == b->bound && a->breach == b->breach &&
                 a->is_occasion == b->is_occasion && a->periods == b->periods &&
                 a->instrument == b->instrument;
    for (size_t i = 0; i < G_N_ELEMENTS(aspects) && alike; i++) {
        alike = isnan(aspects[i](a)) == isnan(aspects[i](b));
    }
    return alike;
}

/* The nearest other of its kind, unless this one is an extreme of them in some aspect. */
static Measurement *stand_in_for(const GArray *measurements, const Measurement *one)
{
    Measurement *nearest = NULL;
    unsigned matched = 0; /* two bits an aspect: another is as low, and another as high */
    for (guint i = 0; i < measurements->len; i++) {
        Measurement *other = at_index(measurements, i);
        if (other == one || !are_of_a_kind(one, other)) {
            continue;
        }
        for (size_t aspect = 0; aspect < G_N_ELEMENTS(aspects); aspect++) {
            double ours = aspects[aspect](one);
            double theirs = aspects[aspect](other);
            matched |= ((theirs > ours ? 0U : 1U) | (theirs < ours ? 0U : 2U)) << 2 * aspect;
        }
        if (!nearest || fabs(other->value - one->value) < fabs(nearest->value - one->value)) {
            nearest = other;
        }
    }
    return matched == (1U << 2 * G_N_ELEMENTS(aspects)) - 1 ? nearest : NULL;
}

static bool fold(GArray *measurements, guint index)
{
    Measurement *stand_in = stand_in_for(measurements, at_index(measurements, index));
    if (stand_in) {
        stand_in->count += at_index(measurements, index)->count;
        g_array_remove_index(measurements, index);
    }
    return stand_in != NULL;
}

void measurements_add(GArray *measurements, Measurement measurement)
{
    if (measurement_is_lower_bound(&measurement)) {
        measurement.bound = BOUND_LOWER;
    }
    g_array_append_val(measurements, measurement);
    guint index = measurements->len - 1;
    if (measurement.is_occasion) {
        fold(measurements, index);
        return;
    }
    while (measurements->len > MEASUREMENTS_KEPT && !fold(measurements, index) && index > 0) {
        index--;
    }
}
