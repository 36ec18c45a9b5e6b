/* Sets each pixel of a view against its model. */
#include <math.h>

#include "harness/glass/glass_private.h"

/* In panel pixels: how far an edge may lie from its place. */
static const double SLACK = 0.3;
/* As shares of the contrast of a line one pixel wide. */
static const double FAINT = 0.4, CLEAR = 0.55;
/* Of all pixels. */
static const double MOST_GREYS = 0.05, ANOTHER_PICTURE = 0.05;
static const double PALEST_BLACK = 0.45;

static Colour colour_at(const Picture *picture, int x, int y)
{
    return picture->pixels[CLAMP(y, 0, picture->height - 1) * picture->width +
                           CLAMP(x, 0, picture->width - 1)];
}

/* A panel may show a grey as any tone, which then spreads to its neighbours. */
static bool is_beside_grey(const Picture *picture, int x, int y)
{
    for (int i = 0; i < 9; i++) {
        if (colour_at(picture, x + i % 3 - 1, y + i / 3 - 1) == COLOUR_UNKNOWN) {
            return true;
        }
    }
    return false;
}

static void measure_tones(Deviation *deviation, bool has_greys)
{
    const View *view = deviation->view;
    double contrast = 1 - view->look.tones[COLOUR_BLACK];
    int row = view->model->width;
    for (int y = 0; y < view->pose.height; y++) {
        for (int x = 0; x < view->pose.width; x++) {
            if (has_greys && is_beside_grey(deviation->picture, x, y)) {
                continue;
            }
            const float *model = &VIEW_AT(view->model, x, y);
            double off = VIEW_AT(view->tone, x, y) - *model;
            const float beside[] = {model[1], model[-1], model[row], model[-row]};
            double explained = 0;
            for (size_t i = 0; i < G_N_ELEMENTS(beside); i++) {
                double by_shift = SLACK * (off > 0 ? beside[i] - *model : *model - beside[i]);
                explained = MAX(explained, by_shift);
            }
            /* Lighter than white is the lamp's doing, or the camera's sharpening. */
            double beyond = off > 0 ? MIN(off, 1.0 - *model) : -off;
            PLANE_AT(deviation->off, x, y) = (float)(off / contrast);
            PLANE_AT(deviation->excess, x, y) = (float)(MAX(beyond - explained, 0) / contrast);
        }
    }
}

/* Differences of channels, which white glare does not change. `leniency` is 1 for a pixel amid its
 * like, and more for thin strokes, whose colour the camera dilutes. */
static bool is_miscoloured(const double *rgb, Colour expected, double leniency)
{
    double redness = rgb[0] - rgb[1];
    double yellowness = rgb[1] - rgb[2];
    switch (expected) {
    case COLOUR_RED:
        return redness < 0.08 / leniency || yellowness > fmax(redness, 0.2);
    case COLOUR_YELLOW:
        return yellowness < 0.12 / leniency || (leniency == 1 && redness > 2 * yellowness);
    default:
        return redness > 0.22 * leniency || yellowness > 0.35 * leniency;
    }
}

/* Returns a colour that is wrong as a whole, or COLOUR_UNKNOWN. */
static Colour measure_colours(Deviation *deviation)
{
    enum { FEWEST_PIXELS = 30 };
    const Picture *picture = deviation->picture;
    double sums[COLOUR_COUNT][PHOTO_CHANNELS] = {0};
    int counts[COLOUR_COUNT] = {0};
    for (int y = 0; y < picture->height; y++) {
        for (int x = 0; x < picture->width; x++) {
            Colour expected = colour_at(picture, x, y);
            double rgb[PHOTO_CHANNELS];
            view_colour(deviation->view, x, y, rgb);
            counts[expected]++;
            for (int i = 0; i < PHOTO_CHANNELS; i++) {
                sums[expected][i] += rgb[i];
            }
            if (expected != COLOUR_UNKNOWN && is_miscoloured(rgb, expected, 1) &&
                picture_is_even_at(picture, x, y, 2)) {
                deviation->miscoloured += PLANE_AT(deviation->excess, x, y) < deviation->faint;
                PLANE_AT(deviation->off, x, y) = PLANE_AT(deviation->excess, x, y) = 1;
            }
        }
    }
    for (Colour colour = COLOUR_BLACK; colour < COLOUR_UNKNOWN; colour++) {
        for (int i = 0; i < PHOTO_CHANNELS; i++) {
            sums[colour][i] /= MAX(counts[colour], 1);
        }
        if (counts[colour] >= FEWEST_PIXELS &&
            is_miscoloured(sums[colour], colour, colour == COLOUR_BLACK ? 1 : 3)) {
            return colour;
        }
    }
    return COLOUR_UNKNOWN;
}

/* The standard deviation, from the differences between neighbours in the lightest colour that there
 * is much of. */
static double noise_of(const Deviation *deviation, const Target *target)
{
    enum { STRIDE = 7 };
    const Picture *picture = deviation->picture;
    bool by_white = target->counts[COLOUR_WHITE] > plane_count(target->tone) / 10;
    g_autoptr(GArray) steps = sample_new();
    for (int i = 0; i + 2 < plane_count(deviation->off); i += STRIDE) {
        if (!by_white || picture->pixels[i] == COLOUR_WHITE) {
            sample_add(steps, fabsf(deviation->off->values[i + 2] - deviation->off->values[i]));
        }
    }
    return sample_quantile(steps, 0.5) / 0.954;
}

static int draw_wrong(const Deviation *deviation, GlassAnswer *answer)
{
    int count = 0;
    answer->wrong = picture_copy(deviation->picture);
    for (int i = 0; i < plane_count(deviation->excess); i++) {
        uint8_t *pixel = &answer->wrong->pixels[i];
        bool is_wrong = deviation->excess->values[i] > deviation->faint;
        *pixel = is_wrong ? COLOUR_UNKNOWN : *pixel == COLOUR_UNKNOWN ? COLOUR_WHITE : *pixel;
        count += is_wrong;
    }
    return count;
}

static bool is_blank(const View *view)
{
    g_autoptr(GArray) tones = sample_new();
    for (int y = 1; y < view->pose.height - 1; y++) {
        for (int x = 1; x < view->pose.width - 1; x++) {
            sample_add(tones, VIEW_AT(view->tone, x, y));
        }
    }
    return sample_quantile(tones, 0.002) > 0.6;
}

static bool cannot_tell_inks(const Scene *scene, const Target *target, GlassAnswer *answer)
{
    double black = answer->view->look.tones[COLOUR_BLACK];
    bool lacks_colour =
        !scene->has_colour && target->counts[COLOUR_RED] + target->counts[COLOUR_YELLOW] > 0;
    if (black > PALEST_BLACK) {
        glass_answer_set(answer, VERDICT_INCONCLUSIVE,
                         "black looks %.0f %% as light as white: the glass mirrors something "
                         "light, or the picture is faded",
                         100 * black);
    } else if (lacks_colour) {
        glass_answer_set(answer, VERDICT_INCONCLUSIVE,
                         "the picture has colours, and the photograph has none");
    }
    return black > PALEST_BLACK || lacks_colour;
}

void compare_pixels(const Scene *scene, const GlassQuestion *question, GlassAnswer *answer)
{
    const Target *target = question->target;
    const View *view = answer->view;
    if (spoiled_by_framing(answer) || spoiled_by_blur(answer) || spoiled_by_glare(answer) ||
        cannot_tell_inks(scene, target, answer)) {
        return;
    }
    int all = plane_count(target->tone);
    int greys = target->counts[COLOUR_UNKNOWN];
    g_autoptr(Plane) off = plane_new(view->pose.width, view->pose.height);
    g_autoptr(Plane) excess = plane_new(view->pose.width, view->pose.height);
    Deviation deviation = {view,
                           target->picture,
                           off,
                           excess,
                           FAINT * view_line_contrast(view),
                           CLEAR * view_line_contrast(view),
                           0};
    measure_tones(&deviation, greys > 0);
    if (4 * noise_of(&deviation, target) > deviation.faint) {
        glass_answer_set(answer, VERDICT_INCONCLUSIVE,
                         "the photograph is too noisy to show a spot: give it more light");
        return;
    }
    if (greys > MOST_GREYS * all) {
        glass_answer_set(answer, VERDICT_INCONCLUSIVE,
                         "the picture is there, but %d %% of it is grey, which cannot be judged: "
                         "expect white, black, red and yellow only",
                         (int)(100.0 * greys / all));
        return;
    }
    Colour miscoloured = measure_colours(&deviation);
    int wrong = draw_wrong(&deviation, answer);
    judge_marks(&deviation, &question->spots, answer);
    if (answer->verdict == VERDICT_FAIL && wrong > ANOTHER_PICTURE * all &&
        wrong > 2 * deviation.miscoloured) {
        glass_answer_set(answer, VERDICT_FAIL, "the glass %s: %d of %d pixels are wrong",
                         is_blank(view) ? "is blank" : "shows another picture", wrong, all);
    } else if (miscoloured != COLOUR_UNKNOWN) {
        glass_answer_set(answer, VERDICT_FAIL, "what should be %s has another colour",
                         colour_name(miscoloured));
    } else if (answer->verdict == VERDICT_PASS && greys > 0) {
        g_autofree char *text = g_steal_pointer(&answer->text);
        glass_answer_set(answer, VERDICT_PASS,
                         "%s; its %d grey pixels and their neighbours were not judged", text,
                         greys);
    }
}
