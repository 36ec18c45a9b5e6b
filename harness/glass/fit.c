#include "harness/glass/fit.h"

#include <gsl/gsl_linalg.h>
#include <math.h>
#include <string.h>

void fit_add(Fit *fit, const double *terms, double value, double weight)
{
    for (int row = 0; row < fit->count; row++) {
        double weighted = weight * terms[row];
        fit->right[row] += weighted * value;
        for (int column = 0; column <= row; column++) {
            fit->normal[row][column] += weighted * terms[column];
        }
    }
}

void fit_prefer(Fit *fit, int term, double value, double weight)
{
    fit->normal[term][term] += weight;
    fit->right[term] += weight * value;
}

static void solve(const Fit *fit, const double *right, double *solution)
{
    Fit work = *fit;
    size_t count = (size_t)fit->count;
    size_t order[FIT_MOST_TERMS];
    for (size_t i = 0; i < count; i++) {
        work.normal[i][i] += 1e-9 * work.normal[i][i] + 1e-12;
    }
    memcpy(solution, right, count * sizeof *solution);
    gsl_matrix_view matrix =
        gsl_matrix_view_array_with_tda(work.normal[0], count, count, FIT_MOST_TERMS);
    gsl_vector_view vector = gsl_vector_view_array(solution, count);
    gsl_permutation pivots = {count, order};
    gsl_linalg_pcholesky_decomp(&matrix.matrix, &pivots);
    gsl_linalg_pcholesky_svx(&matrix.matrix, &pivots, &vector.vector);
    for (size_t i = 0; i < count; i++) {
        solution[i] = isfinite(solution[i]) ? solution[i] : 0;
    }
}

void fit_solve(const Fit *fit, double *coefficients)
{
    solve(fit, fit->right, coefficients);
}

double fit_variance(const Fit *fit, const double *terms)
{
    double solution[FIT_MOST_TERMS];
    solve(fit, terms, solution);
    return fit_value(solution, terms, fit->count);
}

double fit_value(const double *coefficients, const double *terms, int count)
{
    double sum = 0;
    for (int i = 0; i < count; i++) {
        sum += coefficients[i] * terms[i];
    }
    return sum;
}

void cubic_terms(double u, double v, double terms[CUBIC_TERMS])
{
    const double all[] = {1, u, v, u * u, u * v, v * v, u * u * u, u * u * v, u * v * v, v * v * v};
    memcpy(terms, all, sizeof all);
}
