/* The glass as if seen square on: one sample a panel pixel, with the light evened out. */
#pragma once

#include "harness/glass/scene.h"
#include "harness/glass/target.h"

enum { VIEW_MARGIN = 3 };

/* How a camera shows a panel. */
typedef struct {
    double light[CUBIC_TERMS];      /* the luminance of white */
    double balance[PHOTO_CHANNELS]; /* of each channel to that */
    float tones[COLOUR_COUNT];      /* as shares of white's */
    double blur[2];                 /* across and down: the standard deviation, in panel pixels */
} Look;

/* Every plane has VIEW_MARGIN more pixels all round, and NAN where the photograph ends. */
typedef struct {
    Pose pose;
    Plane *channels[PHOTO_CHANNELS], *luminance; /* as photographed */
    bool is_cut;
    Look look;
    Plane *tone;  /* the luminance as a share of white's */
    Plane *model; /* what that should be */
} View;

#define VIEW_AT(plane, x, y) PLANE_AT(plane, (x) + VIEW_MARGIN, (y) + VIEW_MARGIN)

/* It has no look, tone or model yet. */
View *view_new(const Scene *scene, const Pose *pose);
void view_free(View *view);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(View, view_free)

double view_light(const View *view, int x, int y);

/* As shares of white. */
void view_colour(const View *view, int x, int y, double rgb[PHOTO_CHANNELS]);

/* Whether the camera's range ends below this pixel. */
bool view_is_clipped(const View *view, int x, int y);

/* These three set the look and the tone, and the first two the model. This one learns all from the
 * picture. */
void view_learn_look(View *view, const Target *target);

/* `gain` is how much lighter this photograph is than the one that the look was learnt from. */
void view_adopt_look(View *view, const Target *target, const Look *look, double gain);

/* For an unknown picture: its lightest parts are taken for white. */
void view_guess_look(View *view);

/* What is left of the contrast of a line one pixel wide. */
double view_line_contrast(const View *view);

/* Whether all pixels within `reach` of this one are in the picture, and have its colour. */
bool picture_is_even_at(const Picture *picture, int x, int y, int reach);
