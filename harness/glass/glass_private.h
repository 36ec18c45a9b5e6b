/* The ways in which glass_judge() comes to its answer. */
#pragma once

#include "harness/glass/glass.h"
#include "harness/glass/shapes.h"

/* Below this, a line one pixel wide has too little contrast left to be sure of. */
#define LEAST_LINE_CONTRAST 0.45

/* These make the answer inconclusive and return true, if its view is spoiled in their way. */
bool spoiled_by_framing(GlassAnswer *answer);
bool spoiled_by_glare(GlassAnswer *answer);
bool spoiled_by_blur(GlassAnswer *answer);

/* Compares the answer's view with its model, pixel by pixel. */
void compare_pixels(const Scene *scene, const GlassQuestion *question, GlassAnswer *answer);

/* For a picture that was not found: is there a panel that shows something else? */
void judge_by_outline(const Scene *scene, const GArray *shapes, const GlassQuestion *question,
                      GlassAnswer *answer);

/* How far each pixel is from its model. */
typedef struct {
    const View *view;
    const Picture *picture;
    Plane *off;    /* as a share of the contrast; positive if it is too light */
    Plane *excess; /* the part of that which no slight shift explains */
    double faint;  /* an excess above this is a mark */
    double clear;  /* and above this, one that is sure */
    int miscoloured;
} Deviation;

/* Names dead rows and columns, and judges the other marks as spots. */
void judge_marks(const Deviation *deviation, const SpotRule *rule, GlassAnswer *answer);
