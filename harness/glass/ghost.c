#include "harness/glass/ghost.h"

#include <math.h>

static const double USUAL_REFLECTANCE = 0.34;

/* Fitted together with the light, which would otherwise take up a part of it. */
static double difference(const View *white, const Picture *pattern, int right, int down)
{
    enum { RIM = 3, STRIDE = 2 };
    Fit fit = {.count = CUBIC_TERMS + 1};
    double terms[CUBIC_TERMS + 1];
    for (int y = RIM; y + down < pattern->height - RIM; y += STRIDE) {
        for (int x = RIM; x + right < pattern->width - RIM; x += STRIDE) {
            double tone = VIEW_AT(white->tone, x, y);
            if (tone > 0.5 && picture_is_even_at(pattern, x + right, y + down, 1)) {
                pose_terms(&white->pose, x, y, terms);
                terms[CUBIC_TERMS] =
                    pattern->pixels[(y + down) * pattern->width + x + right] == COLOUR_WHITE;
                fit_add(&fit, terms, 116 * cbrt(USUAL_REFLECTANCE * tone), 1);
            }
        }
    }
    fit_solve(&fit, terms);
    return terms[CUBIC_TERMS];
}

Ghost ghost_measure(const View *white, const Picture *pattern, int side)
{
    /* Half a square on, each new square has as much of the old black as of the old white. */
    double across = fabs(difference(white, pattern, side / 2, 0));
    double down = fabs(difference(white, pattern, 0, side / 2));
    double both = fabs(difference(white, pattern, side / 2, side / 2));
    return (Ghost){difference(white, pattern, 0, 0), fmax(both, fmax(across, down))};
}
