#include "harness/lot/statistics.h"

#include <glib.h>
#include <gsl/gsl_cdf.h>
#include <gsl/gsl_statistics_double.h>
#include <math.h>

#include "harness/lot/plan.h"

static const double CONFIDENCE = 0.95;
/* Iglewicz and Hoaglin's modified z-score, and the scale of a normal distribution's median
 * absolute deviation. */
static const double OUTLIER_SCORE = 3.5;
static const double SD_PER_DEVIATION = 1.4826;
enum { FEWEST_FOR_OUTLIERS = 5 };

double statistics_ppk_lower(double ppk, size_t n)
{
    double count = (double)n;
    return ppk - gsl_cdf_ugaussian_Pinv(CONFIDENCE) *
                     sqrt(1 / (9 * count) + ppk * ppk / (2 * (count - 1)));
}

static double fence_of(const double *values, const Statistics *statistics)
{
    if (statistics->n < FEWEST_FOR_OUTLIERS) {
        return NAN;
    }
    g_autofree double *work = g_new(double, statistics->n);
    double deviation = gsl_stats_mad0(values, 1, statistics->n, work);
    if (deviation == 0 && statistics->uncertainty == 0) {
        /* Counts and rounded readings are mostly equal, which leaves no scale but their mean. */
        deviation = gsl_stats_absdev_m(values, 1, statistics->n, statistics->median);
    }
    /* Two measurements of one true value can differ by twice their uncertainty. */
    return fmax(OUTLIER_SCORE * SD_PER_DEVIATION * deviation, 2 * statistics->uncertainty);
}

Statistics statistics_of(double *values, double *uncertainties, size_t n, const Figure *figure)
{
    Statistics statistics = {n, NAN, NAN, NAN, NAN, NAN, NAN, NAN, NAN, NAN};
    if (n == 0) {
        return statistics;
    }
    gsl_stats_minmax(&statistics.least, &statistics.most, values, 1, n);
    bool spread = statistics.most - statistics.least > fabs(statistics.most) * 1e-12;
    statistics.mean = gsl_stats_mean(values, 1, n);
    statistics.sd = n < 2 ? NAN : spread ? gsl_stats_sd_m(values, 1, n, statistics.mean) : 0;
    statistics.median = gsl_stats_median(values, 1, n);
    statistics.uncertainty = gsl_stats_median(uncertainties, 1, n);
    statistics.fence = fence_of(values, &statistics);
    if (spread) {
        /* fmin() passes over the side that has no limit. */
        statistics.ppk = fmin(statistics.mean - figure->min, figure->max - statistics.mean) /
                         (3 * statistics.sd);
        statistics.ppk_lower = statistics_ppk_lower(statistics.ppk, n);
    }
    return statistics;
}

bool statistics_is_outlier(const Statistics *statistics, double value)
{
    return isinf(value) || fabs(value - statistics->median) > statistics->fence * (1 + 1e-9);
}

Shift statistics_shift(const Statistics *lot, const Statistics *reference)
{
    double difference = lot->mean - reference->mean;
    Shift shift = {difference, NAN, NAN, reference->sd > 0 ? difference / reference->sd : NAN,
                   false};
    double ours = lot->sd * lot->sd / (double)lot->n;
    double theirs = reference->sd * reference->sd / (double)reference->n;
    if (!isfinite(ours + theirs)) {
        return shift;
    }
    double half_width = 0;
    if (ours + theirs > 0) {
        double share = ours / (ours + theirs);
        double freedom = 1 / (share * share / (double)(lot->n - 1) +
                              (1 - share) * (1 - share) / (double)(reference->n - 1));
        half_width = gsl_cdf_tdist_Pinv((1 + CONFIDENCE) / 2, freedom) * sqrt(ours + theirs);
    }
    shift.from = difference - half_width;
    shift.to = difference + half_width;
    double resolved = fmax(lot->uncertainty, reference->uncertainty) + fabs(lot->mean) * 1e-9;
    shift.significant = fabs(difference) > fmax(half_width, resolved);
    return shift;
}

double statistics_most_bad(unsigned failed, unsigned tested)
{
    return plan_share_accepted(&(Plan){.n = (int)tested, .ac = (int)failed}, 1 - CONFIDENCE);
}
