#include "harness/glass/plane.h"

#include <gsl/gsl_statistics_float.h>
#include <math.h>

Plane *plane_new(int width, int height)
{
    Plane *plane = g_malloc0(sizeof(Plane) + sizeof(float) * width * height);
    plane->width = width;
    plane->height = height;
    return plane;
}

static void convolve_transposing(const Plane *from, Plane *to, const float *kernel, int reach)
{
    for (int y = 0; y < from->height; y++) {
        const float *row = &PLANE_AT(from, 0, y);
        for (int x = 0; x < from->width; x++) {
            float sum = kernel[0] * row[x];
            for (int i = 1; i <= reach; i++) {
                sum += kernel[i] * (row[MAX(x - i, 0)] + row[MIN(x + i, from->width - 1)]);
            }
            PLANE_AT(to, y, x) = sum;
        }
    }
}

void plane_convolve(Plane *plane, const float *across, const float *down, int reach)
{
    g_autoptr(Plane) turned = plane_new(plane->height, plane->width);
    convolve_transposing(plane, turned, across, reach);
    convolve_transposing(turned, plane, down, reach);
}

GArray *sample_new(void)
{
    return g_array_new(FALSE, FALSE, sizeof(float));
}

void sample_add(GArray *sample, double value)
{
    float kept = (float)value;
    if (isfinite(kept)) {
        g_array_append_val(sample, kept);
    }
}

double sample_quantile(GArray *sample, double share)
{
    if (sample->len == 0) {
        return NAN;
    }
    return gsl_stats_float_select(&g_array_index(sample, float, 0), 1, sample->len,
                                  (size_t)lround(share * (sample->len - 1)));
}
