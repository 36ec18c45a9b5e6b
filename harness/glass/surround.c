#include "harness/glass/surround.h"

#include <math.h>

enum { LINES_A_SIDE = 24, LINES = CORNERS * LINES_A_SIDE };

/* Each row crosses the pose's edge, a panel pixel at a time, from `first` pixels outside it. */
static Plane *cross_edges(const Scene *scene, const Pose *pose, int first, int length)
{
    static const Point outwards[] = {{0, -1}, {1, 0}, {0, 1}, {-1, 0}};
    Quad whole = quad_of_rectangle(0, 0, pose->width, pose->height);
    int level = scene_level(0.7 * pose_scale(pose));
    Plane *lines = plane_new(length, LINES);
    for (int line = 0; line < LINES; line++) {
        int side = line / LINES_A_SIDE;
        Point from = whole.at[side];
        Point to = whole.at[(side + 1) % CORNERS];
        double along = (line % LINES_A_SIDE + 1.0) / (LINES_A_SIDE + 1);
        for (int i = 0; i < length; i++) {
            double x = from.x + along * (to.x - from.x) + (first + i) * outwards[side].x;
            double y = from.y + along * (to.y - from.y) + (first + i) * outwards[side].y;
            PLANE_AT(lines, i, line) = scene_luminance(scene, level, pose_map(pose, x, y));
        }
    }
    return lines;
}

Plane *surround_take(const Scene *scene, const Pose *pose)
{
    return cross_edges(scene, pose, 2, MAX(24, MIN(pose->width, pose->height) / 4));
}

static double quantile_of(const Plane *plane, double share)
{
    g_autoptr(GArray) values = sample_new();
    for (int i = 0; i < plane_count(plane); i++) {
        sample_add(values, plane->values[i]);
    }
    return sample_quantile(values, share);
}

double surround_gain(const Plane *before, const Plane *now)
{
    enum { FEWEST_EDGES = 16 };
    double light = quantile_of(before, 0.97);
    g_autoptr(GArray) gains = sample_new();
    g_autoptr(GArray) edges = sample_new();
    for (int i = 0; i < plane_count(before); i++) {
        double step = i % before->width ? before->values[i] - before->values[i - 1] : 0;
        if (before->values[i] > 0.6 * light) {
            sample_add(gains, now->values[i] / before->values[i]);
        }
        if (fabs(step) > 0.2 * light) {
            sample_add(edges, (now->values[i] - now->values[i - 1]) / step);
        }
    }
    double gain = sample_quantile(gains, 0.5);
    bool is_alike = gain > 0.2 && gain < 5 && edges->len >= FEWEST_EDGES &&
                    sample_quantile(edges, 0.3) > 0.65 * gain;
    return is_alike ? gain : NAN;
}

double surround_sharpness(const Scene *scene, const Pose *outline)
{
    enum { REACH = 8 };
    g_autoptr(Plane) lines = cross_edges(scene, outline, -REACH, 2 * REACH + 1);
    g_autoptr(GArray) shares = sample_new();
    for (int line = 0; line < LINES; line++) {
        const float *values = &PLANE_AT(lines, 0, line);
        float least = values[0];
        float most = values[0];
        float steepest = 0;
        for (int i = 1; i < lines->width; i++) {
            least = fminf(least, values[i]);
            most = fmaxf(most, values[i]);
            steepest = fmaxf(steepest, fabsf(values[i] - values[i - 1]));
        }
        /* Noise is steep too, but makes no step. */
        sample_add(shares, most - least > 0.25F * most ? steepest / (most - least) : 0);
    }
    return sample_quantile(shares, 0.4);
}
