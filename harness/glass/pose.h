/* Where a panel lies in a photograph. In both, a pixel's top left corner has whole coordinates. */
#pragma once

#include "harness/base/error.h"
#include "harness/glass/fit.h"

enum { CORNERS = 4 };

typedef struct {
    double x, y;
} Point;

/* Of a picture: top left, top right, bottom right, bottom left. */
typedef struct {
    Point at[CORNERS];
} Quad;

/* Reads "X,Y,X,Y,X,Y,X,Y", which must run clockwise. The error does not name the place. */
bool quad_parse(const char *text, Quad *quad, GError **error);

Quad quad_of_rectangle(double left, double top, double right, double bottom);

/* Negative if it runs anticlockwise. */
double quad_area(const Quad *quad);
bool quad_is_convex(const Quad *quad);

/* Starts `quarters` corners on. */
Quad quad_turned(const Quad *quad, int quarters);
Quad quad_mirrored(const Quad *quad);

/* The greatest distance between like corners, as a share of the first's mean side. */
double quad_distance(const Quad *quad, const Quad *other);

typedef struct {
    int width, height; /* of the panel */
    Quad corners;
    double matrix[3][3];         /* the perspective, from a unit square */
    double bend[2][CUBIC_TERMS]; /* what a lens adds to x and y, in panel pixels */
} Pose;

Pose pose_new(int width, int height, const Quad *corners);

/* The pose that puts `part` of the panel at `seen`. */
Pose pose_from_part(int width, int height, const Quad *part, const Quad *seen);

/* Moves its corners to where it puts these points of the panel, and keeps the bend. */
void pose_move(Pose *pose, const Quad *points);

Point pose_map(const Pose *pose, double x, double y);

/* The cubic terms of a point, in coordinates that run from -1 to 1 over the panel. */
void pose_terms(const Pose *pose, double x, double y, double terms[CUBIC_TERMS]);

/* Camera pixels a panel pixel: on average; and at the corner and in the direction with fewest. */
double pose_scale(const Pose *pose);
double pose_least_scale(const Pose *pose);

/* By what factor, from 1 up, its proportions differ from the panel's. */
double pose_stretch(const Pose *pose);
