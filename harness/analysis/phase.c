#include "harness/analysis/phase.h"

#include <math.h>

#include "harness/analysis/fringe.h"
#include "harness/analysis/series.h"

static const double SETTLED_DRIFT = 0.1;      /* of the mean, from the first reading to the last */
static const double SHORTEST_REST_S = 0.02;   /* a cycle of mains hum */
static const double LARGEST_MISSING = 1e-3;   /* of a phase; less only widens the guard band */
static const double STOPPED_APART_S = 0.1;    /* two recordings that are stopped together */
static const double PEAK_READINGS_HZ = 999;   /* 1 kHz, less the rounding of a file's times */
static const double PEAK_STEP_S = 1.5e-3;     /* one reading lost at 1 kHz is a gap */
static const double NOTABLE_LOAD_ERROR = 0.1; /* of the current */
static const double LARGEST_LOAD_A = 200e-6;  /* three times a Raspberry Pi's pull-down */
enum { FEWEST_READINGS = 5 };

/* When a refresh's current was first and last read; NAN if it was not. */
typedef struct {
    double first_at, last_at;
} Drawn;

/* The readings from power on to the end of a refresh. */
typedef struct {
    double highest_a, highest_at;
    double surely_a; /* the highest that no error of timing can put outside */
    double last_at, longest_step_s;
    bool is_overloaded;
} Peak;

struct Tally {
    Series series;
    double error_sum, load_error_sum;
    bool has_unknown_load;
    Peak peak;
    Drawn in_span, in_work;
    double rose_at; /* since when the current has been a refresh's, as the work begins */
    Fringe before_work, before_span, after_span;
};

static Tally *tally_new(const Phase *phase)
{
    Tally *tally = g_new0(Tally, 1);
    tally->peak = (Peak){NAN, phase->work_from, NAN, .last_at = phase->work_from};
    tally->in_span = tally->in_work = (Drawn){NAN, NAN};
    tally->rose_at = NAN;
    return tally;
}

static double meter_error(const Metering *metering, double amperes)
{
    const MeterRange *range = metering->ranges;
    while (fabs(amperes) > range->top_a) {
        range++;
    }
    return range->gain_error * fabs(amperes) + range->offset_a;
}

static void note_drawn(Drawn *drawn, double at, double amperes)
{
    if (amperes >= POWER_LEAST_REFRESH_A) {
        drawn->first_at = isnan(drawn->first_at) ? at : drawn->first_at;
        drawn->last_at = at;
    }
}

static void watch_peak(const Phase *phase, const Metering *metering, double at, double amperes)
{
    Peak *peak = &phase->tally->peak;
    peak->longest_step_s = MAX(peak->longest_step_s, at - peak->last_at);
    peak->last_at = at;
    if (!isfinite(amperes)) {
        peak->is_overloaded = true;
        return;
    }
    if (!(amperes <= peak->highest_a)) {
        peak->highest_a = amperes;
        peak->highest_at = at;
    }
    double margin = metering->is_inferred ? 0 : metering->timing_error_s;
    if (at >= phase->surely_from + margin && at < phase->span.to - margin &&
        !(amperes <= peak->surely_a)) {
        peak->surely_a = amperes;
    }
}

static void watch_refresh(const Phase *phase, const Metering *metering, double at, double amperes,
                          double peak_above_a)
{
    Tally *tally = phase->tally;
    const Span *span = &phase->span;
    if (at < phase->work_from) {
        fringe_add(&tally->before_work, phase->work_from - at, amperes);
        tally->rose_at = amperes >= POWER_LEAST_REFRESH_A ? fmin(tally->rose_at, at) : NAN;
    } else if (at < phase->work_to) {
        note_drawn(&tally->in_work, at, amperes);
    }
    if (at >= phase->work_from && at < span->to) {
        watch_peak(phase, metering, at, amperes + peak_above_a);
    }
    if (at < span->from) {
        fringe_add(&tally->before_span, span->from - at, amperes);
    } else if (at < span->to) {
        note_drawn(&tally->in_span, at, amperes);
    } else {
        fringe_add(&tally->after_span, at - span->to, amperes);
    }
}

static void count_errors(Tally *tally, const Metering *metering, const Metered *reading)
{
    if (isfinite(reading->amperes)) {
        tally->error_sum += meter_error(metering, reading->amperes) + reading->extra_error_a +
                            reading->load_error_a;
        tally->load_error_sum += reading->load_error_a;
    }
    tally->has_unknown_load |= reading->has_unknown_load;
}

void phase_take(Phase *phase, const Metering *metering, const Metered *reading)
{
    double at = reading->at;
    double amperes = reading->amperes - reading->load_a;
    phase->tally = phase->tally ? phase->tally : tally_new(phase);
    const Span *span = &phase->span;
    Series *series = &phase->tally->series;
    bool rests = phase_rests(phase);
    if (!rests) {
        watch_refresh(phase, metering, at, amperes, reading->peak_above_a);
    }
    /* A meter that stamps a reading as it begins has the waking in the last one. */
    bool may_hold_waking = rests && metering->is_trace && !span->cut && series->count > 0 &&
                           at - series->last_at > span->to - at &&
                           at - series->last_at < 5 * metering->step_s;
    if (at >= span->from && at < span->to && !may_hold_waking) {
        series_add(series, at, amperes);
        count_errors(phase->tally, metering, reading);
    }
}

/* A longer step is a gap. Clocks jitter, but no step may hide much of a phase. */
static double gap_length(const Series *series, const Metering *metering, double duration)
{
    double step = series->points > 1 ? series_usual_step(series) : metering->step_s;
    return fmin(fmax(duration / 10, 2.5 * step), 5 * step);
}

/* How much of the phase the readings stop short of, at both ends. */
static double unread_ends(const Phase *phase, double gap_s)
{
    const Series *series = &phase->tally->series;
    double before = series->first_at - phase->span.from;
    double after = phase->span.to - series->last_at;
    double allowed_after = gap_s + (phase->span.cut ? STOPPED_APART_S : 0);
    return (before > gap_s ? before : 0) + (after > allowed_after ? after : 0);
}

/* The mean stands for `duration`, of which the readings stop short by `unread_s`. */
static Measurement measure_mean(const Phase *phase, double gap_s, double duration, double unread_s,
                                double scatter_a)
{
    const Series *series = &phase->tally->series;
    double in_gaps_s = 0;
    double value = series_time_mean(series, gap_s, &in_gaps_s);
    double uncertainty = phase->tally->error_sum / (double)series->count + scatter_a;
    double from = series->count ? series->first_at : phase->span.from;
    Measurement mean = measurement_of_value(value, uncertainty, from, phase->span.to);
    mean.instrument = INSTRUMENT_METER;
    double missing = duration > 0 ? fmin((in_gaps_s + unread_s) / duration, 1) : 0;
    mean.seen = series->count ? 1 - missing : 0;
    mean.doubts = phase->span.doubts;
    mean.doubts |= series->overloads > 0 ? DOUBT_BIT(DOUBT_OVERLOAD) : 0;
    mean.doubts |= isnan(scatter_a) ? DOUBT_BIT(DOUBT_TOO_FEW) : 0;
    mean.doubts |= value < -uncertainty ? DOUBT_BIT(DOUBT_NEGATIVE) : 0;
    if (missing > LARGEST_MISSING) {
        mean.doubts |= DOUBT_BIT(unread_s > in_gaps_s ? DOUBT_PARTLY_COVERED : DOUBT_GAP);
    } else {
        mean.uncertainty += missing * fabs(series->peak);
    }
    return mean;
}

static Doubts doubts_of_wiring(const Tally *tally, const Metering *metering,
                               const Measurement *mean)
{
    double load_error_a = tally->load_error_sum / (double)tally->series.count;
    Doubts doubts = 0;
    if (load_error_a > fmax(mean->uncertainty / 2, NOTABLE_LOAD_ERROR * fabs(mean->value))) {
        doubts |= DOUBT_BIT(DOUBT_BUSY_LOAD);
    }
    if (tally->has_unknown_load && mean->value < LARGEST_LOAD_A) {
        doubts |= DOUBT_BIT(DOUBT_UNKNOWN_LOAD);
    }
    if (metering->is_unproven && mean->value <= mean->uncertainty) {
        doubts |= DOUBT_BIT(DOUBT_STILL_BYPASSED);
    }
    return doubts;
}

static void close_rest(Phase *phase, const Metering *metering)
{
    const Series *series = &phase->tally->series;
    double read_s = series->last_at - series->first_at;
    double gap_s = gap_length(series, metering, read_s);
    double unread_s = !metering->is_sampled && series->count ? unread_ends(phase, gap_s) : 0;
    if (series->count < FEWEST_READINGS || read_s < SHORTEST_REST_S) {
        phase->mean = measure_mean(phase, gap_s, read_s + unread_s, unread_s, NAN);
        return;
    }
    Steadiness steadiness = series_steadiness(series);
    double allowed = SETTLED_DRIFT * fabs(series->mean) + meter_error(metering, 0);
    bool drifts = !(fabs(steadiness.drift) <= fmax(steadiness.drift_half_width, allowed));
    Measurement mean = measure_mean(phase, gap_s, read_s + unread_s, unread_s,
                                    drifts ? steadiness.line_half_width : steadiness.half_width);
    if (drifts) {
        mean.doubts |= DOUBT_BIT(steadiness.drift > 0 ? DOUBT_RISING : DOUBT_FALLING);
    }
    if (steadiness.ends_higher && steadiness.last_a > mean.value + allowed) {
        mean.doubts |= DOUBT_BIT(DOUBT_ENDS_HIGHER);
        mean.most = steadiness.last_a;
    }
    mean.doubts |= doubts_of_wiring(phase->tally, metering, &mean);
    /* A rest's limit holds for any part of it, so what was read can fail as it stands. */
    mean.least = mean.seen < 1 ? mean.value - mean.uncertainty : NAN;
    phase->mean = mean;
}

/* A trace that is out of line by some time shows as much quiet at one end of a refresh, and has as
 * much of the refresh outside the other. */
static void allow_for_shift(Phase *phase, const Metering *metering, double gap_s)
{
    const Tally *tally = phase->tally;
    const Series *series = &tally->series;
    double duration = phase->span.to - phase->span.from;
    double quiet_start = fmax(tally->in_span.first_at - series->first_at, 0);
    double quiet_end = fmax(series->last_at - tally->in_span.last_at, 0);
    double reach = phase_reach(duration);
    phase->is_out_of_line = fmax(quiet_start, quiet_end) > fmax(reach, gap_s);
    double mean_a = fabs(phase->mean.value);
    double hidden_c = fmax(quiet_start * fmax(mean_a, fringe_mean(&tally->after_span, quiet_start)),
                           quiet_end * fmax(mean_a, fringe_mean(&tally->before_span, quiet_end)));
    phase->mean.uncertainty +=
        (hidden_c + metering->timing_error_s * fabs(series->peak)) / duration;
    double early_s =
        fmax(phase->work_to - tally->in_work.last_at, phase->work_from - tally->rose_at);
    phase->early_s = fmin(early_s, reach);
    phase->late_s = fmin(tally->in_work.first_at - phase->work_from, reach);
}

static Measurement measure_peak(const Phase *phase, const Metering *metering)
{
    const Tally *tally = phase->tally;
    const Peak *seen = &tally->peak;
    Measurement peak = measurement_of_value(seen->highest_a, meter_error(metering, seen->highest_a),
                                            seen->highest_at, seen->highest_at);
    peak.instrument = INSTRUMENT_METER;
    peak.seen = phase->mean.seen;
    peak.doubts = phase->mean.doubts | (seen->is_overloaded ? DOUBT_BIT(DOUBT_OVERLOAD) : 0);
    peak.least = fmax(seen->surely_a - meter_error(metering, seen->surely_a), 0);
    if (!(1 / series_usual_step(&tally->series) >= PEAK_READINGS_HZ)) {
        peak.doubts |= DOUBT_BIT(DOUBT_SLOW_METER);
    } else if (seen->longest_step_s > PEAK_STEP_S) {
        peak.doubts |= DOUBT_BIT(DOUBT_GAP);
    }
    double error_s = metering->timing_error_s;
    double outside_a = fmax(fringe_highest(&tally->before_work, phase->early_s + error_s),
                            fringe_highest(&tally->after_span, phase->late_s + error_s));
    if (outside_a > peak.value || seen->surely_a < peak.value) {
        peak.doubts |= DOUBT_BIT(DOUBT_PEAK_AT_EDGE);
        peak.most = isfinite(outside_a) ? outside_a + meter_error(metering, outside_a) : NAN;
        peak.bound = isfinite(outside_a) ? BOUND_EXACT : BOUND_LOWER;
    }
    return peak;
}

static void close_refresh(Phase *phase, const Metering *metering)
{
    const Series *series = &phase->tally->series;
    double duration = phase->span.to - phase->span.from;
    double gap_s = gap_length(series, metering, duration);
    double unread_s = unread_ends(phase, gap_s);
    bool is_enough = series->points >= FEWEST_READINGS;
    double scatter_a = is_enough ? series_course_half_width(series) : NAN;
    phase->mean = measure_mean(phase, gap_s, duration, unread_s, scatter_a);
    phase->is_whole = is_enough && unread_s == 0;
    /* A radio's pulses reach a refresh's current too, but not on average. */
    phase->is_drawn = !isnan(phase->tally->in_span.first_at) &&
                      (series->overloads > 0 || phase->mean.value >= POWER_LEAST_REFRESH_A);
    if (metering->is_trace && phase->is_drawn && is_enough) {
        allow_for_shift(phase, metering, gap_s);
    }
    phase->peak = measure_peak(phase, metering);
}

void phase_close(Phase *phase, const Metering *metering)
{
    if (!phase->tally) {
        return;
    }
    Series *series = &phase->tally->series;
    series_close(series);
    phase->count = series->count + series->overloads;
    phase->sd = series->count > 1 ? series_sd(series) : NAN;
    phase->highest_a = series->peak;
    phase->highest_at = series->peak_at;
    if (phase->count > 0) {
        (phase_rests(phase) ? close_rest : close_refresh)(phase, metering);
    }
    g_clear_pointer(&phase->tally, g_free);
}
