/* Linear least squares, one observation at a time. */
#pragma once

enum { FIT_MOST_TERMS = 20, CUBIC_TERMS = 10 };

/* Start from {.count = N}. */
typedef struct {
    int count;
    double normal[FIT_MOST_TERMS][FIT_MOST_TERMS]; /* its lower triangle */
    double right[FIT_MOST_TERMS];
} Fit;

void fit_add(Fit *fit, const double *terms, double value, double weight);

/* Draws one coefficient towards `value`. */
void fit_prefer(Fit *fit, int term, double value, double weight);

/* A coefficient that nothing decides is 0. */
void fit_solve(const Fit *fit, double *coefficients);

/* Of the fitted value at `terms`, if an observation of weight 1 has a variance of 1. */
double fit_variance(const Fit *fit, const double *terms);

double fit_value(const double *coefficients, const double *terms, int count);

/* 1, u, v, and then those of the second and third degree. */
void cubic_terms(double u, double v, double terms[CUBIC_TERMS]);
