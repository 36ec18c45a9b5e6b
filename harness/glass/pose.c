#include "harness/glass/pose.h"

#include <math.h>
#include <string.h>

static double distance(Point a, Point b)
{
    return hypot(a.x - b.x, a.y - b.y);
}

bool quad_parse(const char *text, Quad *quad, GError **error)
{
    static const char separators[] = ",; \t()";
    double numbers[2 * CORNERS];
    const char *next = text;
    bool is_read = true;
    for (int i = 0; i < 2 * CORNERS && is_read; i++) {
        char *end = NULL;
        next += strspn(next, separators);
        numbers[i] = g_ascii_strtod(next, &end);
        is_read = end != next && fabs(numbers[i]) < 1e6;
        next = end;
    }
    if (!is_read || next[strspn(next, separators)] != '\0') {
        return error_set(
            error, ERROR_INPUT,
            "'%s' is not four corners: write X,Y,X,Y,X,Y,X,Y in the photograph's pixels", text);
    }
    for (int i = 0; i < CORNERS; i++) {
        quad->at[i] = (Point){numbers[2 * i], numbers[2 * i + 1]};
    }
    return (quad_is_convex(quad) && quad_area(quad) > 0) ||
           error_set(error, ERROR_INPUT,
                     "the corners '%s' must run clockwise round the picture, from its top left",
                     text);
}

Quad quad_of_rectangle(double left, double top, double right, double bottom)
{
    return (Quad){{{left, top}, {right, top}, {right, bottom}, {left, bottom}}};
}

static double turn_at(const Quad *quad, int corner)
{
    Point a = quad->at[(corner + CORNERS - 1) % CORNERS];
    Point b = quad->at[corner];
    Point c = quad->at[(corner + 1) % CORNERS];
    return (b.x - a.x) * (c.y - b.y) - (b.y - a.y) * (c.x - b.x);
}

double quad_area(const Quad *quad)
{
    return (turn_at(quad, 0) + turn_at(quad, 2)) / 2;
}

bool quad_is_convex(const Quad *quad)
{
    for (int i = 0; i < CORNERS; i++) {
        if (!(turn_at(quad, i) / quad_area(quad) > 0.1)) {
            return false;
        }
    }
    return true;
}

Quad quad_turned(const Quad *quad, int quarters)
{
    Quad turned;
    for (int i = 0; i < CORNERS; i++) {
        turned.at[i] = quad->at[(i + quarters) % CORNERS];
    }
    return turned;
}

Quad quad_mirrored(const Quad *quad)
{
    return (Quad){{quad->at[1], quad->at[0], quad->at[3], quad->at[2]}};
}

double quad_distance(const Quad *quad, const Quad *other)
{
    double farthest = 0;
    for (int i = 0; i < CORNERS; i++) {
        farthest = fmax(farthest, distance(quad->at[i], other->at[i]));
    }
    return farthest / sqrt(fabs(quad_area(quad)));
}

Pose pose_new(int width, int height, const Quad *corners)
{
    const Point *p = corners->at;
    Point skew = {p[0].x - p[1].x + p[2].x - p[3].x, p[0].y - p[1].y + p[2].y - p[3].y};
    Point right = {p[1].x - p[2].x, p[1].y - p[2].y};
    Point below = {p[3].x - p[2].x, p[3].y - p[2].y};
    double cross = right.x * below.y - right.y * below.x;
    double g = (skew.x * below.y - skew.y * below.x) / cross;
    double h = (right.x * skew.y - right.y * skew.x) / cross;
    return (Pose){width, height, *corners,
                  .matrix = {{p[1].x * (1 + g) - p[0].x, p[3].x * (1 + h) - p[0].x, p[0].x},
                             {p[1].y * (1 + g) - p[0].y, p[3].y * (1 + h) - p[0].y, p[0].y},
                             {g, h, 1}}};
}

static Point project(const Pose *pose, double x, double y)
{
    const double(*m)[3] = pose->matrix;
    double u = x / pose->width;
    double v = y / pose->height;
    double depth = m[2][0] * u + m[2][1] * v + 1;
    return (Point){(m[0][0] * u + m[0][1] * v + m[0][2]) / depth,
                   (m[1][0] * u + m[1][1] * v + m[1][2]) / depth};
}

static Point unproject(const Pose *pose, Point seen)
{
    const double(*m)[3] = pose->matrix;
    double a = m[0][0] - seen.x * m[2][0];
    double b = m[0][1] - seen.x * m[2][1];
    double c = m[1][0] - seen.y * m[2][0];
    double d = m[1][1] - seen.y * m[2][1];
    Point rest = {seen.x - m[0][2], seen.y - m[1][2]};
    return (Point){pose->width * (rest.x * d - b * rest.y) / (a * d - b * c),
                   pose->height * (a * rest.y - rest.x * c) / (a * d - b * c)};
}

Pose pose_from_part(int width, int height, const Quad *part, const Quad *seen)
{
    Pose in_panel = pose_new(width, height, part);
    Pose pose = pose_new(width, height, seen);
    Quad whole = quad_of_rectangle(0, 0, width, height);
    for (int i = 0; i < CORNERS; i++) {
        whole.at[i] = unproject(&in_panel, whole.at[i]);
    }
    pose_move(&pose, &whole);
    return pose;
}

void pose_move(Pose *pose, const Quad *points)
{
    Quad corners;
    for (int i = 0; i < CORNERS; i++) {
        corners.at[i] = project(pose, points->at[i].x, points->at[i].y);
    }
    Pose moved = pose_new(pose->width, pose->height, &corners);
    memcpy(moved.bend, pose->bend, sizeof moved.bend);
    *pose = moved;
}

void pose_terms(const Pose *pose, double x, double y, double terms[CUBIC_TERMS])
{
    cubic_terms(2 * x / pose->width - 1, 2 * y / pose->height - 1, terms);
}

Point pose_map(const Pose *pose, double x, double y)
{
    double terms[CUBIC_TERMS];
    if (pose->bend[0][0] == 0 && pose->bend[1][0] == 0) {
        return project(pose, x, y);
    }
    pose_terms(pose, x, y, terms);
    return project(pose, x + fit_value(pose->bend[0], terms, CUBIC_TERMS),
                   y + fit_value(pose->bend[1], terms, CUBIC_TERMS));
}

double pose_scale(const Pose *pose)
{
    return sqrt(fabs(quad_area(&pose->corners)) / pose->width / pose->height);
}

double pose_least_scale(const Pose *pose)
{
    Quad whole = quad_of_rectangle(0, 0, pose->width, pose->height);
    double least = INFINITY;
    for (int i = 0; i < CORNERS; i++) {
        Point at = whole.at[i];
        least = fmin(least, distance(pose->corners.at[i], project(pose, at.x + 1, at.y)));
        least = fmin(least, distance(pose->corners.at[i], project(pose, at.x, at.y + 1)));
    }
    return least;
}

double pose_stretch(const Pose *pose)
{
    const Point *p = pose->corners.at;
    double across = (distance(p[0], p[1]) + distance(p[3], p[2])) / pose->width;
    double down = (distance(p[0], p[3]) + distance(p[1], p[2])) / pose->height;
    return fmax(across / down, down / across);
}
