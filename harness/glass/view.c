#include "harness/glass/view.h"

#include <math.h>

/* Averages the middle of a panel pixel. `step` leads to the next one, `down` to the one below. */
static void sample(const Scene *scene, Point middle, Point step, Point down, int taps, float *rgb)
{
    static const double SPAN = 0.6;
    rgb[0] = rgb[1] = rgb[2] = 0;
    for (int row = 0; row < taps; row++) {
        for (int column = 0; column < taps; column++) {
            double u = SPAN * ((column + 0.5) / taps - 0.5);
            double v = SPAN * ((row + 0.5) / taps - 0.5);
            float tap[PHOTO_CHANNELS];
            scene_colour(
                scene,
                (Point){middle.x + u * step.x + v * down.x, middle.y + u * step.y + v * down.y},
                tap);
            for (int i = 0; i < PHOTO_CHANNELS; i++) {
                rgb[i] += tap[i] / (float)(taps * taps);
            }
        }
    }
}

View *view_new(const Scene *scene, const Pose *pose)
{
    int width = pose->width + 2 * VIEW_MARGIN;
    int height = pose->height + 2 * VIEW_MARGIN;
    View *view = g_new(View, 1);
    *view = (View){*pose,
                   {plane_new(width, height), plane_new(width, height), plane_new(width, height)},
                   plane_new(width, height),
                   .tone = plane_new(width, height),
                   .model = plane_new(width, height)};
    int taps = (int)CLAMP(0.5 * pose_scale(pose) + 0.6, 1, 4);
    for (int y = -VIEW_MARGIN; y < pose->height + VIEW_MARGIN; y++) {
        Point last = pose_map(pose, -VIEW_MARGIN - 0.5, y + 0.5);
        Point below = pose_map(pose, -VIEW_MARGIN - 0.5, y + 1.5);
        Point down = {below.x - last.x, below.y - last.y};
        for (int x = -VIEW_MARGIN; x < pose->width + VIEW_MARGIN; x++) {
            Point middle = pose_map(pose, x + 0.5, y + 0.5);
            float rgb[PHOTO_CHANNELS];
            sample(scene, middle, (Point){middle.x - last.x, middle.y - last.y}, down, taps, rgb);
            for (int i = 0; i < PHOTO_CHANNELS; i++) {
                VIEW_AT(view->channels[i], x, y) = rgb[i];
            }
            VIEW_AT(view->luminance, x, y) = luminance_of(rgb);
            view->is_cut |=
                isnan(rgb[0]) && x >= 0 && y >= 0 && x < pose->width && y < pose->height;
            last = middle;
        }
    }
    return view;
}

void view_free(View *view)
{
    if (!view) {
        return;
    }
    for (int i = 0; i < PHOTO_CHANNELS; i++) {
        g_free(view->channels[i]);
    }
    g_free(view->luminance);
    g_free(view->tone);
    g_free(view->model);
    g_free(view);
}

double view_light(const View *view, int x, int y)
{
    double terms[CUBIC_TERMS];
    pose_terms(&view->pose, x + 0.5, y + 0.5, terms);
    double light = fit_value(view->look.light, terms, CUBIC_TERMS);
    return MAX(light, 1e-4);
}

void view_colour(const View *view, int x, int y, double rgb[PHOTO_CHANNELS])
{
    double per_light = VIEW_AT(view->tone, x, y) / MAX(VIEW_AT(view->luminance, x, y), 1e-6);
    for (int i = 0; i < PHOTO_CHANNELS; i++) {
        rgb[i] = VIEW_AT(view->channels[i], x, y) * per_light / view->look.balance[i];
    }
}

bool view_is_clipped(const View *view, int x, int y)
{
    return VIEW_AT(view->luminance, x, y) > 0.97F;
}

bool picture_is_even_at(const Picture *picture, int x, int y, int reach)
{
    if (x < reach || y < reach || x + reach >= picture->width || y + reach >= picture->height) {
        return false;
    }
    const uint8_t *middle = &picture->pixels[y * picture->width + x];
    for (int down = -reach; down <= reach; down++) {
        for (int across = -reach; across <= reach; across++) {
            if (middle[down * picture->width + across] != *middle) {
                return false;
            }
        }
    }
    return true;
}
