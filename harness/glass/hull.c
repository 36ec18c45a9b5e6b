#include "harness/glass/hull.h"

#include <math.h>
#include <string.h>

/* For each line between rows of pixels. `right` is 0 where nothing touches it. */
struct Hull {
    int lines;
    struct {
        int left, right;
    } ends[];
};

Hull *hull_new(int rows)
{
    Hull *hull = g_malloc0(sizeof *hull + (rows + 1) * sizeof hull->ends[0]);
    hull->lines = rows + 1;
    return hull;
}

void hull_free(Hull *hull)
{
    g_free(hull);
}

void hull_add(Hull *hull, int x, int y)
{
    for (int line = y; line <= y + 1; line++) {
        hull->ends[line].left = hull->ends[line].right ? MIN(hull->ends[line].left, x) : x;
        hull->ends[line].right = MAX(hull->ends[line].right, x + 1);
    }
}

static double cross(Point from, Point a, Point b)
{
    return (a.x - from.x) * (b.y - from.y) - (a.y - from.y) * (b.x - from.x);
}

/* Down the right side, and up the left. */
static int trace(const Hull *hull, Point *points)
{
    int count = 0;
    for (int step = 0; step < 2 * hull->lines; step++) {
        bool is_right = step < hull->lines;
        int line = is_right ? step : 2 * hull->lines - 1 - step;
        Point next = {is_right ? hull->ends[line].right : hull->ends[line].left, line};
        if (hull->ends[line].right == 0) {
            continue;
        }
        while (count >= 2 && cross(points[count - 2], points[count - 1], next) <= 0) {
            count--;
        }
        points[count++] = next;
    }
    return count;
}

/* The area that is added if the side from point `first` gives way to its neighbours, which meet. */
static double cost_of_dropping(const Point *points, int count, int first, Point *meeting)
{
    Point before = points[(first + count - 1) % count];
    Point from = points[first];
    Point to = points[(first + 1) % count];
    Point after = points[(first + 2) % count];
    double turn = (from.x - before.x) * (after.y - to.y) - (from.y - before.y) * (after.x - to.x);
    if (turn <= 0) {
        return INFINITY;
    }
    double along = cross(from, to, after) / turn;
    *meeting = (Point){from.x + along * (from.x - before.x), from.y + along * (from.y - before.y)};
    return fabs(cross(from, *meeting, to)) / 2;
}

double hull_quad(const Hull *hull, Quad *quad)
{
    g_autofree Point *points = g_new(Point, 2 * hull->lines);
    int count = trace(hull, points);
    double added = 0;
    for (; count > CORNERS; count--) {
        int cheapest = 0;
        double least = INFINITY;
        Point meeting = {0};
        for (int i = 0; i < count; i++) {
            double cost = cost_of_dropping(points, count, i, &meeting);
            cheapest = cost < least ? i : cheapest;
            least = fmin(cost, least);
        }
        added += cost_of_dropping(points, count, cheapest, &meeting);
        points[(cheapest + 1) % count] = meeting;
        memmove(points + cheapest, points + cheapest + 1, (count - cheapest - 1) * sizeof *points);
    }
    if (count < CORNERS || !isfinite(added)) {
        return 0;
    }
    memcpy(quad->at, points, sizeof quad->at);
    return quad_is_convex(quad) ? 1 - added / quad_area(quad) : 0;
}
