/* A photograph in linear light, from 0 to 1, to be sampled at any place and size. */
#pragma once

#include "harness/glass/photo.h"
#include "harness/glass/plane.h"
#include "harness/glass/pose.h"

enum { SCENE_LEVELS = 12 };

typedef struct {
    const Photo *photo;
    float linear[256];
    Plane *halved[SCENE_LEVELS]; /* the luminance, so many times; the first is NULL */
    bool has_colour;
} Scene;

/* `photo` must outlive it. */
Scene *scene_new(const Photo *photo);
void scene_free(Scene *scene);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Scene, scene_free)

static inline float luminance_of(const float *rgb)
{
    return 0.2126F * rgb[0] + 0.7152F * rgb[1] + 0.0722F * rgb[2];
}

/* The level whose pixels are about `size` wide. */
int scene_level(double size);

/* These two give NAN outside the photograph. */
float scene_luminance(const Scene *scene, int level, Point at);
void scene_colour(const Scene *scene, Point at, float rgb[PHOTO_CHANNELS]);
