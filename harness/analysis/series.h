/* Running statistics of the meter readings in one phase, in constant memory. */
#pragma once

#include <stdbool.h>
#include <stdint.h>

enum { SERIES_OCTAVES = 64, SERIES_BATCHES = 32 };

/* The steps from one time to the next that are of about one length. */
typedef struct {
    uint64_t count;
    double seconds, coulombs;
} Steps;

/* Sums over consecutive readings. */
typedef struct {
    double since_first_s, amperes;
} Batch;

/* Starts as all zeros. Overloads are counted and otherwise left out. */
typedef struct {
    uint64_t count, overloads;
    double first_at, last_at, longest_step_s;
    double peak, peak_at;
    double mean, squares; /* of single readings, whatever their spacing */
    double last_a, step_squares;

    /* Readings that share a time, as under a coarse clock, make one point of the curve. */
    double point_sum, first_point_a, previous_point_a, previous_point_at;
    uint64_t point_count, points;
    Steps steps[SERIES_OCTAVES];

    Batch batches[SERIES_BATCHES], open_batch;
    int batch_count, batch_doublings;
    uint64_t open_count;
} Series;

/* Readings come in order of time. */
void series_add(Series *series, double at, double amperes);

/* Call it once, after the last reading and before any of the functions below. */
void series_close(Series *series);

/* The median time from one reading to the next; NAN if all share one time. */
double series_usual_step(const Series *series);

/* The mean over time, leaving out the steps longer than `gap_s`, whose sum is `missing_s`. */
double series_time_mean(const Series *series, double gap_s, double *missing_s);

/* The rest need five readings. Half-widths are of 99 % intervals, by Student's t. */
double series_sd(const Series *series);

/* Of the mean of a current that follows a course, as in a refresh. The course is no error, so only
 * the scatter from each reading to the next counts. */
double series_course_half_width(const Series *series);

/* Of a current that should be steady. Neighbours in a fast trace are not independent, so all this
 * comes from the means of 16 to 31 batches. */
typedef struct {
    double half_width;              /* of the mean */
    double line_half_width;         /* of the mean, if the drift is a course and no error */
    double drift, drift_half_width; /* of a straight line, from the first reading to the last */
    double last_a;                  /* the last batch */
    bool ends_higher;               /* than the scatter of the batches before it explains */
} Steadiness;

Steadiness series_steadiness(const Series *series);
