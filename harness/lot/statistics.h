/* The statistics of one check over a lot: one value a unit. NAN where there is no answer. */
#pragma once

#include <stdbool.h>
#include <stddef.h>

#include "harness/profile/figure.h"

typedef struct {
    size_t n;
    double mean, sd, least, median, most;
    double uncertainty; /* the median of the single values' */
    double ppk;         /* NAN without a limit or without spread */
    double ppk_lower;   /* one-sided, at 95 % */
    double fence;       /* a value farther than this from the median is an outlier */
} Statistics;

/* `values` must be finite. Both arrays are reordered. */
Statistics statistics_of(double *values, double *uncertainties, size_t n, const Figure *figure);

double statistics_ppk_lower(double ppk, size_t n);

bool statistics_is_outlier(const Statistics *statistics, double value);

/* A lot's mean less its reference's, with Welch's 95 % interval. */
typedef struct {
    double difference, from, to;
    double in_sd;     /* in standard deviations of the reference */
    bool significant; /* the interval leaves out zero, and the instruments can resolve the shift */
} Shift;

Shift statistics_shift(const Statistics *lot, const Statistics *reference);

/* With 95 % confidence, the share of bad units is no more than this (Clopper and Pearson). */
double statistics_most_bad(unsigned failed, unsigned tested);
