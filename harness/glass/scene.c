#include "harness/glass/scene.h"

#include <math.h>

static void read_pixel(const Scene *scene, int x, int y, float *rgb)
{
    const uint8_t *pixel = photo_pixel(scene->photo, x, y);
    for (int i = 0; i < PHOTO_CHANNELS; i++) {
        rgb[i] = scene->linear[pixel[i]];
    }
}

static float read_level(const Scene *scene, int level, int x, int y)
{
    float rgb[PHOTO_CHANNELS];
    if (level > 0) {
        return PLANE_AT(scene->halved[level], x, y);
    }
    read_pixel(scene, x, y, rgb);
    return luminance_of(rgb);
}

static Plane *halve(const Scene *scene, int level, int width, int height)
{
    Plane *half = plane_new((width + 1) / 2, (height + 1) / 2);
    for (int y = 0; y < half->height; y++) {
        int below = MIN(2 * y + 1, height - 1);
        for (int x = 0; x < half->width; x++) {
            int right = MIN(2 * x + 1, width - 1);
            PLANE_AT(half, x, y) =
                (read_level(scene, level, 2 * x, 2 * y) + read_level(scene, level, right, 2 * y) +
                 read_level(scene, level, 2 * x, below) + read_level(scene, level, right, below)) /
                4;
        }
    }
    return half;
}

static bool has_colour(const Photo *photo)
{
    for (int y = 0; y < photo->height; y += 3) {
        for (int x = 0; x < photo->width; x += 3) {
            const uint8_t *pixel = photo_pixel(photo, x, y);
            if (pixel[0] != pixel[1] || pixel[1] != pixel[2]) {
                return true;
            }
        }
    }
    return false;
}

Scene *scene_new(const Photo *photo)
{
    Scene *scene = g_new0(Scene, 1);
    scene->photo = photo;
    scene->has_colour = has_colour(photo);
    for (size_t i = 0; i < G_N_ELEMENTS(scene->linear); i++) {
        double coded = (double)i / 255;
        scene->linear[i] =
            (float)(coded <= 0.04045 ? coded / 12.92 : pow((coded + 0.055) / 1.055, 2.4));
    }
    scene->halved[1] = halve(scene, 0, photo->width, photo->height);
    for (int level = 1; level + 1 < SCENE_LEVELS; level++) {
        const Plane *finer = scene->halved[level];
        scene->halved[level + 1] = halve(scene, level, finer->width, finer->height);
    }
    return scene;
}

void scene_free(Scene *scene)
{
    for (int level = 0; scene && level < SCENE_LEVELS; level++) {
        g_free(scene->halved[level]);
    }
    g_free(scene);
}

int scene_level(double size)
{
    return (int)fmin(log2(fmax(size, 1)), SCENE_LEVELS - 1);
}

/* The four pixels round a point, and the share of each. */
typedef struct {
    int x[2], y[2];
    float shares[4];
} Neighbours;

static bool find_neighbours(const Scene *scene, int level, Point at, Neighbours *near)
{
    const Photo *photo = scene->photo;
    if (!(at.x >= 0 && at.y >= 0 && at.x <= photo->width && at.y <= photo->height)) {
        return false;
    }
    double shrink = 1.0 / (1 << level);
    double x = MAX(at.x * shrink - 0.5, 0);
    double y = MAX(at.y * shrink - 0.5, 0);
    float right = (float)(x - (int)x);
    float down = (float)(y - (int)y);
    *near = (Neighbours){
        {(int)x, MIN((int)x + 1, (photo->width - 1) >> level)},
        {(int)y, MIN((int)y + 1, (photo->height - 1) >> level)},
        {(1 - right) * (1 - down), right * (1 - down), (1 - right) * down, right * down}};
    return true;
}

float scene_luminance(const Scene *scene, int level, Point at)
{
    Neighbours near;
    if (!find_neighbours(scene, level, at, &near)) {
        return NAN;
    }
    float sum = 0;
    for (int i = 0; i < 4; i++) {
        sum += near.shares[i] * read_level(scene, level, near.x[i % 2], near.y[i / 2]);
    }
    return sum;
}

void scene_colour(const Scene *scene, Point at, float rgb[PHOTO_CHANNELS])
{
    Neighbours near;
    bool is_inside = find_neighbours(scene, 0, at, &near);
    rgb[0] = rgb[1] = rgb[2] = is_inside ? 0 : NAN;
    for (int i = 0; is_inside && i < 4; i++) {
        float pixel[PHOTO_CHANNELS];
        read_pixel(scene, near.x[i % 2], near.y[i / 2], pixel);
        for (int channel = 0; channel < PHOTO_CHANNELS; channel++) {
            rgb[channel] += near.shares[i] * pixel[channel];
        }
    }
}
