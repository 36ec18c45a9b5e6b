#include "harness/analysis/series.h"

#include <float.h>
#include <glib.h>
#include <gsl/gsl_cdf.h>
#include <gsl/gsl_fit.h>
#include <gsl/gsl_statistics_double.h>
#include <math.h>

static const double UPPER_QUANTILE = 0.995;
static const double CORRELATION_STEP = 0.05;
/* In log-likelihood below the best: the 95 % profile interval. test_series.c tries the coverage. */
static const double PLAUSIBLE = 1.92;
enum { OCTAVE_OF_A_SECOND = 32, CORRELATIONS = 20 };

static void close_point(Series *series)
{
    double amperes = series->point_sum / (double)series->point_count;
    if (series->points++ == 0) {
        series->first_point_a = amperes;
    } else {
        double step = series->last_at - series->previous_point_at;
        int octave = ilogb(step) + OCTAVE_OF_A_SECOND;
        Steps *steps = &series->steps[CLAMP(octave, 0, SERIES_OCTAVES - 1)];
        steps->count++;
        steps->seconds += step;
        steps->coulombs += step * (amperes + series->previous_point_a) / 2;
        series->longest_step_s = MAX(series->longest_step_s, step);
    }
    series->previous_point_a = amperes;
    series->previous_point_at = series->last_at;
    series->point_sum = 0;
    series->point_count = 0;
}

static void add_to_batch(Series *series, double at, double amperes)
{
    series->open_batch.since_first_s += at - series->first_at;
    series->open_batch.amperes += amperes;
    if (++series->open_count < UINT64_C(1) << series->batch_doublings) {
        return;
    }
    series->batches[series->batch_count++] = series->open_batch;
    series->open_batch = (Batch){0};
    series->open_count = 0;
    if (series->batch_count == SERIES_BATCHES) {
        series->batch_count /= 2;
        series->batch_doublings++;
        for (int i = 0; i < series->batch_count; i++) {
            const Batch *pair = &series->batches[2 * i];
            series->batches[i] = (Batch){pair[0].since_first_s + pair[1].since_first_s,
                                         pair[0].amperes + pair[1].amperes};
        }
    }
}

void series_add(Series *series, double at, double amperes)
{
    if (!isfinite(amperes)) {
        series->overloads++;
        return;
    }
    if (series->count++ == 0) {
        series->first_at = series->peak_at = at;
        series->peak = series->last_a = amperes;
    } else if (at > series->last_at) {
        close_point(series);
    }
    series->last_at = at;
    series->point_sum += amperes;
    series->point_count++;
    if (amperes > series->peak) {
        series->peak = amperes;
        series->peak_at = at;
    }
    double from_mean = amperes - series->mean;
    series->mean += from_mean / (double)series->count;
    series->squares += from_mean * (amperes - series->mean);
    series->step_squares += (amperes - series->last_a) * (amperes - series->last_a);
    series->last_a = amperes;
    add_to_batch(series, at, amperes);
}

void series_close(Series *series)
{
    if (series->count > 0) {
        close_point(series);
    }
}

double series_usual_step(const Series *series)
{
    uint64_t shorter = 0;
    for (const Steps *steps = series->steps; steps < series->steps + SERIES_OCTAVES; steps++) {
        shorter += steps->count;
        if (steps->count > 0 && 2 * shorter >= series->points - 1) {
            return steps->seconds / (double)steps->count;
        }
    }
    return NAN;
}

double series_time_mean(const Series *series, double gap_s, double *missing_s)
{
    *missing_s = 0;
    if (series->points < 2) {
        return series->count ? series->mean : NAN;
    }
    /* Half a step beyond each end gives even readings equal weights. */
    double seconds = series_usual_step(series);
    double coulombs = seconds * (series->first_point_a + series->previous_point_a) / 2;
    for (const Steps *steps = series->steps; steps < series->steps + SERIES_OCTAVES; steps++) {
        if (steps->seconds > gap_s * (double)steps->count) {
            *missing_s += steps->seconds;
        } else {
            seconds += steps->seconds;
            coulombs += steps->coulombs;
        }
    }
    if (series->longest_step_s > gap_s) {
        *missing_s = fmax(*missing_s, series->longest_step_s);
    }
    return coulombs / seconds;
}

double series_sd(const Series *series)
{
    return sqrt(series->squares / (double)(series->count - 1));
}

static double student(double freedom)
{
    return gsl_cdf_tdist_Pinv(UPPER_QUANTILE, freedom);
}

double series_course_half_width(const Series *series)
{
    double count = (double)series->count;
    return student(count - 1) * sqrt(series->step_squares / (2 * (count - 1)) / count);
}

typedef struct {
    double log_likelihood, standard_error;
} Fit;

/* Generalised least squares for the mean of values that each follow the one before with this
 * correlation (an AR(1) process), and the restricted likelihood of that. */
static Fit fit_mean(const double *values, size_t count, double correlation)
{
    double first_weight = 1 - correlation * correlation;
    double rest = 1 - correlation;
    double freedom = (double)count - 1;
    double information = first_weight + freedom * rest * rest;
    double sum = first_weight * values[0];
    for (size_t i = 1; i < count; i++) {
        sum += rest * (values[i] - correlation * values[i - 1]);
    }
    double mean = sum / information;
    double squares = first_weight * (values[0] - mean) * (values[0] - mean);
    for (size_t i = 1; i < count; i++) {
        double surprise = values[i] - correlation * values[i - 1] - rest * mean;
        squares += surprise * surprise;
    }
    return (Fit){(log(first_weight / information) - freedom * log(squares + DBL_MIN)) / 2,
                 sqrt(squares / freedom / information)};
}

/* A few values say little of how far neighbours go together, and an estimate of it is too low. So
 * this is the widest interval that any plausible correlation gives. */
static double half_width_of_mean(const double *values, size_t count)
{
    Fit fits[CORRELATIONS];
    double best = -INFINITY;
    for (int i = 0; i < CORRELATIONS; i++) {
        fits[i] = fit_mean(values, count, i * CORRELATION_STEP);
        best = fmax(best, fits[i].log_likelihood);
    }
    double widest = 0;
    for (int i = 0; i < CORRELATIONS; i++) {
        if (fits[i].log_likelihood >= best - PLAUSIBLE) {
            widest = fmax(widest, fits[i].standard_error);
        }
    }
    return student((double)count - 1) * widest;
}

Steadiness series_steadiness(const Series *series)
{
    double times[SERIES_BATCHES];
    double means[SERIES_BATCHES] = {0};
    size_t count = MAX(series->batch_count, 1);
    for (size_t i = 0; i < count; i++) {
        Batch rest = i == count - 1 ? series->open_batch : (Batch){0};
        double size =
            ldexp(1, series->batch_doublings) + (i == count - 1 ? (double)series->open_count : 0);
        times[i] = (series->batches[i].since_first_s + rest.since_first_s) / size;
        means[i] = (series->batches[i].amperes + rest.amperes) / size;
    }
    double start = 0;
    double slope = 0;
    double covariance[3];
    double squares = 0;
    gsl_fit_linear(times, 1, means, 1, count, &start, &slope, &covariance[0], &covariance[1],
                   &covariance[2], &squares);
    double residuals[SERIES_BATCHES] = {0};
    for (size_t i = 0; i < count; i++) {
        residuals[i] = means[i] - start - slope * times[i];
    }
    double batches = (double)count;
    double duration = series->last_at - series->first_at;
    double last = means[count - 1];
    return (Steadiness){
        .half_width = half_width_of_mean(means, count),
        .line_half_width = half_width_of_mean(residuals, count),
        .drift = slope * duration,
        .drift_half_width = student(batches - 2) * sqrt(covariance[2]) * duration,
        .last_a = last,
        .ends_higher = last - gsl_stats_mean(means, 1, count - 1) >
                       student(batches - 2) * gsl_stats_sd(means, 1, count - 1),
    };
}
