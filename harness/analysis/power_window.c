#include "harness/analysis/power_window.h"

#include <math.h>

static const double SETTLING_S = 1;         /* of a resting state, before readings count */
static const double SETTLED_DRIFT = 0.1;    /* of the mean, from the first reading to the last */
static const double SHORTEST_REST_S = 0.02; /* a cycle of mains hum */
static const double LARGEST_MISSING = 1e-3; /* of a window; less only widens the guard band */
static const double LARGEST_QUIET = 0.1;    /* of a refresh, at its ends */
static const double BOOSTER_RAMP_S = 0.3;
static const double PEAK_STEP_S = 1.5e-3; /* one reading lost at 1 kHz is a gap */
enum { FEWEST_READINGS = 5 };

bool window_rests(const Window *window)
{
    return window->span.kind == SPAN_STANDBY || window->span.kind == SPAN_DEEP_SLEEP;
}

bool window_init(Window *window, Span span, const Metering *metering)
{
    *window = (Window){.span = span};
    if (window_rests(window)) {
        window->span.from += SETTLING_S + metering->timing_error_s;
        window->span.to -= metering->timing_error_s;
        return window->span.from < window->span.to;
    }
    return span.from < span.to &&
           (span.kind == SPAN_FULL_REFRESH || span.kind == SPAN_PARTIAL_REFRESH);
}

void tally_reset(Tally *tally)
{
    *tally = (Tally){.inner_peak_a = -INFINITY, .outer_peak_a = -INFINITY, .first_drawn_at = NAN};
}

static double meter_error(const Metering *metering, double amperes)
{
    const MeterRange *range = metering->ranges;
    while (fabs(amperes) > range->top_a) {
        range++;
    }
    return range->gain_error * fabs(amperes) + range->offset_a;
}

static void watch_refresh(const Span *span, Tally *tally, double margin, double at, double amperes)
{
    if (at >= span->from - margin) {
        tally->outer_peak_a = MAX(tally->outer_peak_a, amperes);
    }
    if (at >= span->from + margin && at < span->to - margin && isfinite(amperes)) {
        tally->inner_peak_a = MAX(tally->inner_peak_a, amperes);
    }
    if (at >= span->from && at < span->to && amperes >= POWER_LEAST_REFRESH_A) {
        tally->first_drawn_at = isnan(tally->first_drawn_at) ? at : tally->first_drawn_at;
        tally->last_drawn_at = at;
    }
}

bool window_take(const Window *window, Tally *tally, const Metering *metering, double at,
                 double amperes)
{
    const Span *span = &window->span;
    Series *series = &tally->series;
    bool rests = window_rests(window);
    if (at >= span->to + (rests ? 0 : metering->timing_error_s)) {
        return false;
    }
    if (!rests) {
        watch_refresh(span, tally, metering->timing_error_s, at, amperes);
    }
    /* A meter that stamps a reading as it begins has the waking in the last one. */
    bool may_hold_waking = rests && metering->is_trace && !span->cut && series->count > 0 &&
                           2 * at - series->last_at > span->to;
    if (at >= span->from && at < span->to && !may_hold_waking) {
        series_add(series, at, amperes);
        tally->error_sum += isfinite(amperes) ? meter_error(metering, amperes) : 0;
    }
    return true;
}

/* A longer step is a gap. Clocks jitter, but no step may hide much of a window. */
static double gap_length(const Series *series, double duration)
{
    double step = series_usual_step(series);
    return fmin(fmax(duration / 10, 2.5 * step), 5 * step);
}

/* `duration` is what the mean is meant to stand for, and `unseen` how much of it the readings
 * stop short of. */
static Estimate estimate_mean(const Tally *tally, double duration, double unseen, double scatter)
{
    const Series *series = &tally->series;
    double missing = 0;
    double value = series_time_mean(series, gap_length(series, duration), &missing);
    double missing_share = (missing + unseen) / duration;
    double uncertainty = tally->error_sum / (double)series->count + scatter;
    Estimate mean = {value, uncertainty, series->first_at, 0, NAN};
    if (series->overloads > 0) {
        mean.doubt = DOUBT_BIT(DOUBT_OVERLOAD);
    } else if (isnan(scatter)) {
        mean.doubt = DOUBT_BIT(DOUBT_TOO_FEW);
    } else if (value < -uncertainty) {
        mean.doubt = DOUBT_BIT(DOUBT_NEGATIVE);
    } else if (missing_share > LARGEST_MISSING) {
        mean.doubt = unseen > missing ? DOUBT_BIT(DOUBT_PARTLY_COVERED) : DOUBT_BIT(DOUBT_GAP);
    } else {
        mean.uncertainty += missing_share * fabs(series->peak);
    }
    /* Whatever was not seen, it was no less than nothing. */
    mean.least = (value - uncertainty) * (1 - missing_share);
    return mean;
}

static void close_rest(Window *window, const Tally *tally, const Metering *metering)
{
    const Series *series = &tally->series;
    double duration = series->last_at - series->first_at;
    window->risen_to_a = NAN;
    if (series->count < FEWEST_READINGS || duration < SHORTEST_REST_S) {
        window->mean = estimate_mean(tally, duration, 0, NAN);
        return;
    }
    Steadiness steadiness = series_steadiness(series);
    Estimate mean = estimate_mean(tally, duration, 0, steadiness.half_width);
    double allowed = SETTLED_DRIFT * fabs(mean.value) + meter_error(metering, 0);
    if (!(fabs(steadiness.drift) <= fmax(steadiness.drift_half_width, allowed))) {
        mean.doubt = mean.doubt ? mean.doubt
                                : DOUBT_BIT(steadiness.drift > 0 ? DOUBT_RISING : DOUBT_FALLING);
        /* A falling current may yet come inside its limit; a rising one will not. */
        mean.least = steadiness.drift > 0 ? mean.least : NAN;
    }
    if (steadiness.ends_higher && steadiness.last_a > mean.value + allowed) {
        window->risen_to_a = steadiness.last_a;
    }
    window->mean = mean;
}

static void estimate_peak(Window *window, const Tally *tally, const Metering *metering)
{
    const Series *series = &tally->series;
    window->rate_hz = 1 / series_usual_step(series);
    window->peak = (Estimate){
        .value = series->count ? series->peak : NAN,
        .uncertainty = meter_error(metering, series->peak),
        .at = series->peak_at,
        .doubt = window->mean.doubt,
        .least = tally->inner_peak_a - meter_error(metering, tally->inner_peak_a),
    };
    if (!window->peak.doubt && series->longest_step_s > PEAK_STEP_S) {
        window->peak.doubt = DOUBT_BIT(DOUBT_GAP);
    }
    window->nearby_peak_a = tally->outer_peak_a + meter_error(metering, tally->outer_peak_a);
}

static void close_refresh(Window *window, const Tally *tally, const Metering *metering)
{
    const Series *series = &tally->series;
    const Span *span = &window->span;
    double duration = span->to - span->from;
    double gap = gap_length(series, duration);
    double before = series->first_at - span->from;
    double after = span->to - series->last_at;
    double unseen = (before > gap ? before : 0) + (after > gap ? after : 0);
    bool is_enough = series->points >= FEWEST_READINGS;
    window->mean =
        estimate_mean(tally, duration, unseen, is_enough ? series_course_half_width(series) : NAN);
    window->is_whole = is_enough && unseen == 0;
    /* A radio's pulses reach a refresh's current too, but not on average. */
    window->is_drawn = !isnan(tally->first_drawn_at) &&
                       (series->overloads > 0 || window->mean.value >= POWER_LEAST_REFRESH_A);
    if (metering->is_trace && window->is_drawn && is_enough) {
        /* A trace out of line by some time shows as much quiet at one end, and loses as much of
         * the refresh at the other. */
        double quiet = fmax(
            fmax(tally->first_drawn_at - series->first_at, series->last_at - tally->last_drawn_at),
            0);
        window->is_astray = quiet > fmax(fmax(LARGEST_QUIET * duration, BOOSTER_RAMP_S), gap);
        window->mean.uncertainty +=
            (quiet * fabs(window->mean.value) + metering->timing_error_s * fabs(series->peak)) /
            duration;
    }
    estimate_peak(window, tally, metering);
}

void window_close(Window *window, Tally *tally, const Metering *metering)
{
    Series *series = &tally->series;
    series_close(series);
    window->count = series->count + series->overloads;
    window->sd = series->count > 1 ? series_sd(series) : NAN;
    if (window->count > 0) {
        (window_rests(window) ? close_rest : close_refresh)(window, tally, metering);
    }
    if (series->count == 0) {
        window->mean.at = window->peak.at = window->span.from;
    }
    tally_reset(tally);
}
