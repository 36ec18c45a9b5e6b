/* The light, the inks' tones and the blur of a view. All are fitted so that defects do not count.
 */
#include <math.h>

#include "harness/glass/view.h"

enum { SITES = 8000, REACH = VIEW_MARGIN, FEWEST_EVEN = 8, LIGHT_ROUNDS = 4 };

typedef struct {
    int x, y;
} Site;

/* Spread evenly over the panel, in step with no pattern. */
static Site site_at(const View *view, int index)
{
    return (Site){(int)(fmod(index * 0.7548776662, 1) * view->pose.width),
                  (int)(fmod(index * 0.5698402910, 1) * view->pose.height)};
}

static void even_out(View *view)
{
    for (int y = -VIEW_MARGIN; y < view->pose.height + VIEW_MARGIN; y++) {
        for (int x = -VIEW_MARGIN; x < view->pose.width + VIEW_MARGIN; x++) {
            VIEW_AT(view->tone, x, y) =
                (float)(VIEW_AT(view->luminance, x, y) / view_light(view, x, y));
        }
    }
}

/* Brings the light times the model to the luminance. */
static void fit_light(View *view)
{
    static const double OUTLIER = 0.1, SMOOTHNESS = 2e-4;
    for (int round = 0; round < LIGHT_ROUNDS; round++) {
        Fit fit = {.count = CUBIC_TERMS};
        for (int i = 0; i < SITES; i++) {
            Site at = site_at(view, i);
            double model = VIEW_AT(view->model, at.x, at.y);
            double light = VIEW_AT(view->luminance, at.x, at.y) / model;
            double off = (light / view_light(view, at.x, at.y) - 1) / OUTLIER;
            double terms[CUBIC_TERMS];
            if (isfinite(off)) {
                pose_terms(&view->pose, at.x + 0.5, at.y + 0.5, terms);
                fit_add(&fit, terms, light, pow(model, 4) / (1 + off * off));
            }
        }
        for (int i = 1; i < CUBIC_TERMS; i++) {
            fit_prefer(&fit, i, 0, SMOOTHNESS * fit.normal[0][0]);
        }
        fit_solve(&fit, view->look.light);
    }
    even_out(view);
}

static void make_kernel(double blur, float kernel[REACH + 1])
{
    double whole = erf((REACH + 0.5) / (blur * G_SQRT2));
    for (int i = 0; i <= REACH; i++) {
        kernel[i] =
            (float)((erf((i + 0.5) / (blur * G_SQRT2)) - erf((i - 0.5) / (blur * G_SQRT2))) / 2 /
                    whole);
    }
}

double view_line_contrast(const View *view)
{
    return erf(0.5 / (fmax(view->look.blur[0], view->look.blur[1]) * G_SQRT2));
}

/* What lies round the picture is taken as it was seen two pixels out. */
static void draw_sharp_model(View *view, const Target *target)
{
    int width = view->pose.width;
    int height = view->pose.height;
    for (int y = -VIEW_MARGIN; y < height + VIEW_MARGIN; y++) {
        for (int x = -VIEW_MARGIN; x < width + VIEW_MARGIN; x++) {
            int near_x = CLAMP(x, 0, width - 1);
            int near_y = CLAMP(y, 0, height - 1);
            Colour colour = target->picture->pixels[near_y * width + near_x];
            float inside = colour == COLOUR_UNKNOWN ? PLANE_AT(target->tone, near_x, near_y)
                                                    : view->look.tones[colour];
            float outside = VIEW_AT(view->tone, near_x + 2 * CLAMP(x - near_x, -1, 1),
                                    near_y + 2 * CLAMP(y - near_y, -1, 1));
            VIEW_AT(view->model, x, y) =
                (x == near_x && y == near_y) || isnan(outside) ? inside : outside;
        }
    }
}

static void draw_model(View *view, const Target *target)
{
    float across[REACH + 1];
    float down[REACH + 1];
    make_kernel(view->look.blur[0], across);
    make_kernel(view->look.blur[1], down);
    draw_sharp_model(view, target);
    plane_convolve(view->model, across, down, REACH);
}

/* The model must be sharp. */
static double misfit(const View *view, const GArray *edges, const double blur[2])
{
    float across[REACH + 1];
    float down[REACH + 1];
    make_kernel(blur[0], across);
    make_kernel(blur[1], down);
    double sum = 0;
    for (guint i = 0; i < edges->len; i++) {
        Site at = g_array_index(edges, Site, i);
        float off = VIEW_AT(view->tone, at.x, at.y);
        for (int y = -REACH; y <= REACH; y++) {
            for (int x = -REACH; x <= REACH; x++) {
                off -= across[ABS(x)] * down[ABS(y)] * VIEW_AT(view->model, at.x + x, at.y + y);
            }
        }
        sum += isnan(off) ? 0 : log1p(25.0 * off * off);
    }
    return sum;
}

/* Pixels that differ from a neighbour along the axis. */
static GArray *find_edges(const View *view, int axis)
{
    enum { MOST_EDGES = 600 };
    GArray *edges = g_array_new(FALSE, FALSE, sizeof(Site));
    int step = axis ? view->model->width : 1;
    for (int i = 0; i < 10 * SITES && edges->len < MOST_EDGES; i++) {
        Site at = site_at(view, i);
        const float *model = &VIEW_AT(view->model, at.x, at.y);
        if (fabsf(model[step] - *model) > 0.3F || fabsf(model[-step] - *model) > 0.3F) {
            g_array_append_val(edges, at);
        }
    }
    return edges;
}

static void fit_blur(View *view, const Target *target)
{
    static const double blurs[] = {0.2, 0.3, 0.37, 0.44, 0.52, 0.6, 0.7, 0.8, 0.9, 1.1, 1.4, 2};
    draw_sharp_model(view, target);
    for (int axis = 0; axis < 2; axis++) {
        g_autoptr(GArray) edges = find_edges(view, axis);
        double tried[] = {view->look.blur[0], view->look.blur[1]};
        double least = INFINITY;
        for (size_t i = 0; i < G_N_ELEMENTS(blurs) && edges->len > 0; i++) {
            tried[axis] = blurs[i];
            double sum = misfit(view, edges, tried);
            view->look.blur[axis] = sum < least ? blurs[i] : view->look.blur[axis];
            least = fmin(least, sum);
        }
    }
}

/* The median of `plane` over `divisor`, where the picture is evenly of this colour. NAN if it
 * hardly is. */
static double median_in(const View *view, const Target *target, Colour colour, const Plane *plane,
                        const Plane *divisor)
{
    const Picture *picture = target->picture;
    g_autoptr(GArray) values = sample_new();
    for (int i = 0; i < SITES && target->counts[colour] > 0; i++) {
        Site at = site_at(view, i);
        if (picture->pixels[at.y * picture->width + at.x] == colour &&
            picture_is_even_at(picture, at.x, at.y, 1)) {
            sample_add(values,
                       VIEW_AT(plane, at.x, at.y) / (divisor ? VIEW_AT(divisor, at.x, at.y) : 1));
        }
    }
    return values->len >= FEWEST_EVEN ? sample_quantile(values, 0.5) : NAN;
}

static void fit_inks(View *view, const Target *target)
{
    for (Colour colour = COLOUR_BLACK; colour < COLOUR_UNKNOWN; colour++) {
        double tone = median_in(view, target, colour, view->tone, NULL);
        view->look.tones[colour] = isnan(tone) ? view->look.tones[colour] : (float)tone;
    }
    for (int i = 0; i < PHOTO_CHANNELS; i++) {
        double share = median_in(view, target, COLOUR_WHITE, view->channels[i], view->luminance);
        view->look.balance[i] = share > 0.05 ? share : view->look.balance[i];
    }
}

/* Even light, at the level that this share of the panel stays below. */
static void start_look(View *view, double share)
{
    g_autoptr(GArray) values = sample_new();
    for (int i = 0; i < SITES; i++) {
        Site at = site_at(view, i);
        sample_add(values, VIEW_AT(view->luminance, at.x, at.y));
    }
    view->look = (Look){.light = {fmax(sample_quantile(values, share), 1e-4)},
                        .balance = {1, 1, 1},
                        .blur = {0.5, 0.5}};
    for (Colour colour = 0; colour < COLOUR_COUNT; colour++) {
        view->look.tones[colour] = usual_tones[colour];
    }
    even_out(view);
}

void view_learn_look(View *view, const Target *target)
{
    start_look(view, 1 - 0.5 * target->counts[COLOUR_WHITE] / plane_count(target->tone));
    for (int round = 0; round < 2; round++) {
        draw_model(view, target);
        fit_light(view);
        fit_inks(view, target);
        fit_blur(view, target);
    }
    draw_model(view, target);
}

void view_adopt_look(View *view, const Target *target, const Look *look, double gain)
{
    view->look = *look;
    for (int i = 0; i < CUBIC_TERMS; i++) {
        view->look.light[i] *= gain;
    }
    even_out(view);
    draw_model(view, target);
    /* The light may have changed, but white that is far from white must stay so. */
    bool is_white = fabs(median_in(view, target, COLOUR_WHITE, view->tone, NULL) - 1) < 0.25;
    if (is_white && target->counts[COLOUR_WHITE] > plane_count(target->tone) / 4) {
        fit_light(view);
        draw_model(view, target);
    }
}

void view_guess_look(View *view)
{
    start_look(view, 0.8);
    for (int i = 0; i < plane_count(view->model); i++) {
        view->model->values[i] = view->tone->values[i] > 0.5F;
    }
    fit_light(view);
}
