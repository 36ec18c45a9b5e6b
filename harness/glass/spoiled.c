/* What can be wrong with a photograph, whatever the glass shows. */
#include <math.h>

#include "harness/glass/glass_private.h"

/* With fewer camera pixels, a dead row can fall between two of them. */
static const double LEAST_SCALE = 1.5;

bool spoiled_by_framing(GlassAnswer *answer)
{
    double scale = pose_least_scale(&answer->view->pose);
    if (answer->view->is_cut) {
        glass_answer_set(answer, VERDICT_INCONCLUSIVE,
                         "the panel is cut off by the edge of the photograph");
    } else if (scale < LEAST_SCALE) {
        glass_answer_set(answer, VERDICT_INCONCLUSIVE,
                         "%.1f camera pixels a panel pixel are too few to show a dead row: needs "
                         "%.1f, and 3 is better",
                         floor(10 * scale) / 10, LEAST_SCALE);
    }
    return answer->view->is_cut || scale < LEAST_SCALE;
}

/* No ink is lighter than white. A camera's sharpening is, but only in a thin fringe. */
static bool is_glaring(const View *view, int x, int y)
{
    float darkest = INFINITY;
    for (int i = 0; i < 4; i++) {
        darkest = MIN(darkest, VIEW_AT(view->tone, x + i % 2, y + i / 2));
    }
    if (!view_is_clipped(view, x, y)) {
        return darkest > 1.4F;
    }
    return darkest > 1.12F;
}

bool spoiled_by_glare(GlassAnswer *answer)
{
    enum { FEWEST_PIXELS = 3 };
    const View *view = answer->view;
    int glaring = 0;
    int clipped = 0;
    int dim_white = 0;
    Point sum = {0, 0};
    for (int y = 0; y < view->pose.height - 1; y++) {
        for (int x = 0; x < view->pose.width - 1; x++) {
            bool is_white = VIEW_AT(view->tone, x, y) > 0.95F;
            clipped += view_is_clipped(view, x, y) && is_white && VIEW_AT(view->tone, x, y) < 1.05F;
            dim_white += is_white && VIEW_AT(view->luminance, x, y) < 0.7F;
            if (is_glaring(view, x, y)) {
                glaring++;
                sum = (Point){sum.x + x, sum.y + y};
            }
        }
    }
    /* Glare that is broad enough is taken for light, until it passes the camera's range. */
    bool is_burnt_out = MIN(clipped, dim_white) > view->pose.width * view->pose.height / 100;
    if (glaring >= FEWEST_PIXELS) {
        glass_answer_set(answer, VERDICT_INCONCLUSIVE,
                         "glare hides the glass near column %.0f of row %.0f: move the lamp aside",
                         sum.x / glaring, sum.y / glaring);
    } else if (is_burnt_out) {
        glass_answer_set(
            answer, VERDICT_INCONCLUSIVE,
            "glare burns out a part of the glass: move the lamp aside, or expose less");
    }
    return glaring >= FEWEST_PIXELS || is_burnt_out;
}

bool spoiled_by_blur(GlassAnswer *answer)
{
    double contrast = view_line_contrast(answer->view);
    if (contrast < LEAST_LINE_CONTRAST) {
        glass_answer_set(answer, VERDICT_INCONCLUSIVE,
                         "the photograph is too blurred: a dead row would keep %.0f %% of its "
                         "contrast, and needs %.0f %%",
                         100 * contrast, 100 * LEAST_LINE_CONTRAST);
    }
    return contrast < LEAST_LINE_CONTRAST;
}
