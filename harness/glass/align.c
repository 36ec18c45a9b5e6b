/* Gauss-Newton steps on the picture's cells, with the mean of both images' gradients. */
#include "harness/glass/align.h"

#include <math.h>

/* The first four make a model of no picture at all. */
enum { PLAIN_TERMS = 4, LIGHT_TERMS = 7, PERSPECTIVE_TERMS = 8, LIGHT_SAMPLES = 6000 };

/* As shares of white: a cell that is off by more counts for ever less; and what a cell is off by.
 */
static const double OUTLIER = 0.25, CELL_ERROR = 0.15;
static const double SETTLED_CELLS = 0.02;

typedef struct {
    const Grid *grid;
    Plane *weight; /* 0 for a cell that is not used */
    Plane *seen, *tone, *outside, *model;
    double white, correlation;
} Overlay;

static void overlay_clear(Overlay *overlay)
{
    g_free(overlay->weight);
    g_free(overlay->seen);
    g_free(overlay->tone);
    g_free(overlay->outside);
    g_free(overlay->model);
}
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Overlay, overlay_clear)

static double middle_of(const Grid *grid, int cell)
{
    return (cell - TARGET_MARGIN + 0.5) * grid->side;
}

/* Mixes each cell with those of its neighbours that are used, which widens the reach of a step. */
static void smooth(Overlay *overlay)
{
    static const float kernel[] = {0.5F, 0.25F};
    const Plane *weight = overlay->weight;
    g_autoptr(Plane) used = g_memdup2(weight, sizeof *weight + sizeof(float) * plane_count(weight));
    plane_convolve(used, kernel, kernel, 1);
    Plane *const planes[] = {overlay->seen, overlay->tone, overlay->outside};
    for (size_t i = 0; i < G_N_ELEMENTS(planes); i++) {
        plane_convolve(planes[i], kernel, kernel, 1);
        for (int cell = 0; cell < plane_count(used); cell++) {
            planes[i]->values[cell] /= MAX(used->values[cell], 1e-3F);
        }
    }
}

static void light_terms(const Overlay *overlay, int cell, double *terms)
{
    const Plane *tone = overlay->tone;
    int row = cell / tone->width;
    terms[0] = 1;
    terms[1] = 2.0 * (cell % tone->width) / tone->width - 1;
    terms[2] = 2.0 * row / tone->height - 1;
    terms[3] = overlay->outside->values[cell];
    for (int i = 0; i < LIGHT_TERMS - PLAIN_TERMS; i++) {
        terms[PLAIN_TERMS + i] = tone->values[cell] * terms[i];
    }
}

static void fit_light(Overlay *overlay)
{
    Fit fit = {.count = LIGHT_TERMS};
    double terms[LIGHT_TERMS];
    double squares = 0;
    int count = plane_count(overlay->seen);
    int stride = count / LIGHT_SAMPLES + 1;
    /* An irregular stride, which no pattern can keep in step with. */
    for (int cell = 0; cell < count;
         cell += 1 + (int)(cell * 2654435761U >> 16) % (2 * stride - 1)) {
        double seen = overlay->seen->values[cell];
        light_terms(overlay, cell, terms);
        fit_add(&fit, terms, seen, overlay->weight->values[cell]);
        squares += overlay->weight->values[cell] * seen * seen;
    }
    double full[LIGHT_TERMS];
    double plain[PLAIN_TERMS];
    fit_solve(&fit, full);
    fit.count = PLAIN_TERMS;
    fit_solve(&fit, plain);
    overlay->white = 1e-4;
    for (int cell = 0; cell < count; cell++) {
        light_terms(overlay, cell, terms);
        overlay->model->values[cell] = (float)fit_value(full, terms, LIGHT_TERMS);
        overlay->white =
            MAX(overlay->white, overlay->weight->values[cell] * overlay->model->values[cell]);
    }
    double left = squares - fit_value(full, fit.right, LIGHT_TERMS);
    double at_first = squares - fit_value(plain, fit.right, PLAIN_TERMS);
    bool has_contrast = full[PLAIN_TERMS] > 0.15 * overlay->white && at_first > 0;
    overlay->correlation = has_contrast ? sqrt(fmax(0, 1 - left / at_first)) : 0;
}

static Overlay lay_over(const Scene *scene, const Grid *grid, AlignMode mode, const Pose *pose)
{
    int width = grid->tone->width;
    int height = grid->tone->height;
    Overlay overlay = {grid,
                       plane_new(width, height),
                       plane_new(width, height),
                       plane_new(width, height),
                       plane_new(width, height),
                       .model = plane_new(width, height)};
    int level = scene_level(grid->side * pose_scale(pose));
    int wanted = 0;
    int found = 0;
    for (int y = 0, cell = 0; y < height; y++) {
        for (int x = 0; x < width; x++, cell++) {
            if (mode == ALIGN_INSIDE && grid->outside->values[cell] > 0) {
                continue;
            }
            float seen = scene_luminance(scene, level,
                                         pose_map(pose, middle_of(grid, x), middle_of(grid, y)));
            wanted++;
            if (!isnan(seen)) {
                found++;
                overlay.weight->values[cell] = 1;
                overlay.seen->values[cell] = seen;
                overlay.tone->values[cell] = grid->tone->values[cell];
                overlay.outside->values[cell] = grid->outside->values[cell];
            }
        }
    }
    smooth(&overlay);
    fit_light(&overlay);
    overlay.correlation = 2 * found > wanted ? overlay.correlation : 0;
    return overlay;
}

/* In shares of white for each cell; 0 beside a cell that is not used. */
static Point gradient(const Overlay *overlay, const Plane *plane, int cell)
{
    const float *used = overlay->weight->values + cell;
    const float *at = plane->values + cell;
    int row = plane->width;
    return (Point){used[0] * used[1] * used[-1] * (at[1] - at[-1]) / (2 * overlay->white),
                   used[0] * used[row] * used[-row] * (at[row] - at[-row]) / (2 * overlay->white)};
}

/* How each coefficient of a small change of perspective moves a point along `way`. */
static void perspective_terms(const Pose *pose, Point at, Point way, double *terms)
{
    double u = 2 * at.x / pose->width - 1;
    double v = 2 * at.y / pose->height - 1;
    double outwards =
        (way.x * u * pose->width + way.y * v * pose->height) / MAX(pose->width, pose->height);
    const double all[] = {way.x,     way.x * u, way.x * v,    way.y,
                          way.y * u, way.y * v, outwards * u, outwards * v};
    for (int i = 0; i < PERSPECTIVE_TERMS; i++) {
        terms[i] = all[i];
    }
}

static void lens_terms(const Pose *pose, Point at, Point way, double *terms)
{
    pose_terms(pose, at.x, at.y, terms);
    for (int i = 0; i < CUBIC_TERMS; i++) {
        terms[CUBIC_TERMS + i] = terms[i] * way.y;
        terms[i] *= way.x;
    }
}

static Fit gather(const Overlay *overlay, const Pose *pose, bool bends, bool only_shared)
{
    const Plane *seen = overlay->seen;
    Fit fit = {.count = bends ? 2 * CUBIC_TERMS : PERSPECTIVE_TERMS};
    for (int y = 1; y < seen->height - 1; y++) {
        for (int x = 1; x < seen->width - 1; x++) {
            int cell = y * seen->width + x;
            Point ours = gradient(overlay, overlay->model, cell);
            Point theirs = gradient(overlay, seen, cell);
            Point mean = {(ours.x + theirs.x) / 2, (ours.y + theirs.y) / 2};
            bool is_shared = ours.x * theirs.x + ours.y * theirs.y > 5e-4;
            if (mean.x * mean.x + mean.y * mean.y < 2e-4 || (only_shared && !is_shared)) {
                continue;
            }
            double terms[FIT_MOST_TERMS];
            double off = (overlay->model->values[cell] - seen->values[cell]) / overlay->white;
            Point at = {middle_of(overlay->grid, x), middle_of(overlay->grid, y)};
            (bends ? lens_terms : perspective_terms)(pose, at, only_shared ? ours : mean, terms);
            /* What lies round the picture is only guessed at. */
            double trust = overlay->outside->values[cell] > 0 ? 0.25 : 1;
            fit_add(&fit, terms, off, trust / (1 + off * off / (OUTLIER * OUTLIER)));
        }
    }
    return fit;
}

/* These two return how many cells the step moved. */
static double step_perspective(const Overlay *overlay, Pose *pose)
{
    Fit fit = gather(overlay, pose, false, false);
    double damping = 1e-3 * (fit.normal[0][0] + fit.normal[3][3]) + 1e-3;
    double change[PERSPECTIVE_TERMS];
    for (int i = 0; i < fit.count; i++) {
        fit_prefer(&fit, i, 0, damping);
    }
    fit_solve(&fit, change);
    Quad points = quad_of_rectangle(0, 0, pose->width, pose->height);
    Point moves[CORNERS];
    double farthest = 0;
    for (int i = 0; i < CORNERS; i++) {
        double terms[PERSPECTIVE_TERMS];
        perspective_terms(pose, points.at[i], (Point){1, 0}, terms);
        moves[i].x = fit_value(change, terms, PERSPECTIVE_TERMS);
        perspective_terms(pose, points.at[i], (Point){0, 1}, terms);
        moves[i].y = fit_value(change, terms, PERSPECTIVE_TERMS);
        farthest = fmax(farthest, hypot(moves[i].x, moves[i].y));
    }
    for (int i = 0; i < CORNERS; i++) {
        points.at[i].x += moves[i].x * overlay->grid->side / fmax(farthest, 1);
        points.at[i].y += moves[i].y * overlay->grid->side / fmax(farthest, 1);
    }
    pose_move(pose, &points);
    return farthest;
}

static double step_lens(const Overlay *overlay, Pose *pose)
{
    /* Keeps the bend small where the picture has nothing to show it by. */
    static const double STIFFNESS = 0.1;
    int side = overlay->grid->side;
    Fit fit = gather(overlay, pose, true, false);
    double change[2 * CUBIC_TERMS];
    for (int i = 0; i < fit.count; i++) {
        fit_prefer(&fit, i, -pose->bend[i / CUBIC_TERMS][i % CUBIC_TERMS] / side, STIFFNESS);
    }
    fit_solve(&fit, change);
    double farthest = 0;
    for (int i = 0; i < fit.count; i++) {
        pose->bend[i / CUBIC_TERMS][i % CUBIC_TERMS] += side * change[i];
        farthest = fmax(farthest, fabs(change[i]));
    }
    return farthest;
}

double align(const Scene *scene, const Grid *grid, AlignMode mode, int steps, Pose *pose)
{
    for (; quad_is_convex(&pose->corners); steps--) {
        g_auto(Overlay) overlay = lay_over(scene, grid, mode, pose);
        if (steps == 0 ||
            (mode == ALIGN_LENS ? step_lens : step_perspective)(&overlay, pose) < SETTLED_CELLS) {
            return overlay.correlation;
        }
    }
    return 0;
}

double align_slack(const Scene *scene, const Grid *grid, AlignMode mode, const Pose *pose)
{
    g_auto(Overlay) overlay = lay_over(scene, grid, mode, pose);
    Fit fit = gather(&overlay, pose, false, true);
    Quad whole = quad_of_rectangle(0, 0, pose->width, pose->height);
    double slack = 0;
    for (int i = 0; i < 2 * CORNERS; i++) {
        double terms[PERSPECTIVE_TERMS];
        perspective_terms(pose, whole.at[i / 2], (Point){i % 2, 1 - i % 2}, terms);
        slack = fmax(slack, CELL_ERROR * sqrt(fabs(fit_variance(&fit, terms))));
    }
    return slack;
}
