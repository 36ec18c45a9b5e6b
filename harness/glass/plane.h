/* A grid of numbers, and the statistics that are taken of such. */
#pragma once

#include <glib.h>
#include <stdbool.h>

typedef struct {
    int width, height;
    float values[];
} Plane;

/* Of zeros. */
Plane *plane_new(int width, int height);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Plane, g_free)

#define PLANE_AT(plane, x, y) ((plane)->values[(y) * (plane)->width + (x)])

static inline int plane_count(const Plane *plane)
{
    return plane->width * plane->height;
}

/* Convolves rows and then columns with symmetric kernels, given from their middles outwards. The
 * edge is repeated. */
void plane_convolve(Plane *plane, const float *across, const float *down, int reach);

GArray *sample_new(void);
void sample_add(GArray *sample, double value);

/* Reorders the sample. NAN if it is empty. */
double sample_quantile(GArray *sample, double share);
