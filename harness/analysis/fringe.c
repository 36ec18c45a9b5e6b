#include "harness/analysis/fringe.h"

#include <math.h>

static const double NEAREST_S = 0.25e-3;

static int band_of(double distance_s)
{
    return (int)fmin(4 * log2(fmax(distance_s / NEAREST_S, 1)), FRINGE_BANDS - 1);
}

void fringe_add(Fringe *fringe, double distance_s, double amperes)
{
    int band = band_of(distance_s);
    fringe->bands[band].highest_a = fmax(fringe->bands[band].highest_a, amperes);
    if (isfinite(amperes)) {
        fringe->bands[band].sum_a += amperes;
        fringe->bands[band].count++;
    }
}

double fringe_highest(const Fringe *fringe, double distance_s)
{
    double highest_a = 0;
    for (int band = 0; distance_s > 0 && band <= band_of(distance_s); band++) {
        highest_a = fmax(highest_a, fringe->bands[band].highest_a);
    }
    return highest_a;
}

double fringe_mean(const Fringe *fringe, double distance_s)
{
    double sum_a = 0;
    uint64_t count = 0;
    for (int band = 0; distance_s > 0 && band <= band_of(distance_s); band++) {
        sum_a += fringe->bands[band].sum_a;
        count += fringe->bands[band].count;
    }
    return count ? sum_a / (double)count : 0;
}
