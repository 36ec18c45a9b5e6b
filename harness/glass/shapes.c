#include "harness/glass/shapes.h"

#include <math.h>
#include <string.h>

#include "harness/glass/hull.h"

enum { LONGEST_SIDE = 640, LARGEST_TAKEN = 2, NO_REGION = -1 };
static const double SMALLEST_SHARE = 0.002;

typedef struct {
    int area;
    int around; /* the region that encloses it */
    bool is_light, is_cut;
} Region;

/* A small copy of the photograph, split into regions above and below a threshold. */
typedef struct {
    const Plane *plane;
    int level;
    float threshold;
    int *labels, *stack;
    GArray *regions;
} Map;

static Region *region_at(const Map *map, int label)
{
    return &g_array_index(map->regions, Region, label);
}

/* Dark pixels also join at their corners, so that a thin dark line encloses. */
static void flood(Map *map, int start)
{
    static const int steps[][2] = {{1, 0}, {-1, 0}, {0, 1},  {0, -1},
                                   {1, 1}, {1, -1}, {-1, 1}, {-1, -1}};
    const Plane *plane = map->plane;
    Region region = {.around = start % plane->width ? map->labels[start - 1] : NO_REGION,
                     .is_light = plane->values[start] > map->threshold};
    int label = (int)map->regions->len;
    map->labels[start] = label;
    map->stack[0] = start;
    for (int waiting = 1; waiting > 0; region.area++) {
        int at = map->stack[--waiting];
        for (int i = 0; i < (region.is_light ? 4 : 8); i++) {
            int x = at % plane->width + steps[i][0];
            int y = at / plane->width + steps[i][1];
            int next = y * plane->width + x;
            if (x < 0 || y < 0 || x >= plane->width || y >= plane->height) {
                region.is_cut = true;
            } else if (map->labels[next] == NO_REGION &&
                       (plane->values[next] > map->threshold) == region.is_light) {
                map->labels[next] = label;
                map->stack[waiting++] = next;
            }
        }
    }
    g_array_append_val(map->regions, region);
}

static bool belongs(const Map *map, int label, int chosen, ShapeKind kind)
{
    const Region *region = region_at(map, label);
    return kind == SHAPE_INK ? region->around == chosen && !region->is_cut && region->area > 1
                             : label == chosen;
}

static void add_shape(const Map *map, int chosen, ShapeKind kind, GArray *shapes)
{
    const Plane *plane = map->plane;
    const Region *region = region_at(map, chosen);
    g_autoptr(Hull) hull = hull_new(plane->height);
    int alike = 0;
    for (int y = 0, i = 0; y < plane->height; y++) {
        for (int x = 0; x < plane->width; x++, i++) {
            alike += (plane->values[i] > map->threshold) == region->is_light;
            if (belongs(map, map->labels[i], chosen, kind)) {
                hull_add(hull, x, y);
            }
        }
    }
    Shape shape = {.kind = kind};
    double fill = hull_quad(hull, &shape.quad);
    if (fill == 0) {
        return;
    }
    shape.is_outline = kind != SHAPE_INK && fill > 0.93 && !region->is_cut;
    shape.is_alone = alike - region->area < quad_area(&shape.quad);
    for (int i = 0; i < CORNERS; i++) {
        shape.quad.at[i].x *= 1 << map->level;
        shape.quad.at[i].y *= 1 << map->level;
    }
    g_array_append_val(shapes, shape);
}

static void add_largest(const Map *map, bool is_light, GArray *shapes)
{
    int below = G_MAXINT;
    for (int taken = 0; taken < LARGEST_TAKEN; taken++) {
        int largest = NO_REGION;
        int area = (int)(SMALLEST_SHARE * plane_count(map->plane));
        for (int label = 0; label < (int)map->regions->len; label++) {
            const Region *region = region_at(map, label);
            if (region->is_light == is_light && region->area > area && region->area < below) {
                largest = label;
                area = region->area;
            }
        }
        if (largest == NO_REGION) {
            return;
        }
        below = area;
        add_shape(map, largest, is_light ? SHAPE_LIGHT : SHAPE_DARK, shapes);
        if (is_light) {
            add_shape(map, largest, SHAPE_INK, shapes);
        }
    }
}

GArray *shapes_find(const Scene *scene)
{
    /* Several, since the light is uneven and the table may be nearly as light as the panel. */
    static const double shares[] = {0.2, 0.35, 0.5, 0.65, 0.8, 0.9};
    Map map = {.level = 1};
    while (MAX(scene->photo->width, scene->photo->height) >> map.level > LONGEST_SIDE) {
        map.level++;
    }
    map.plane = scene->halved[map.level];
    int count = plane_count(map.plane);
    g_autofree int *labels = map.labels = g_new0(int, count);
    g_autofree int *stack = map.stack = g_new(int, count);
    g_autoptr(GArray) regions = map.regions = g_array_new(FALSE, FALSE, sizeof(Region));
    g_autoptr(GArray) values = sample_new();
    g_array_append_vals(values, map.plane->values, count);
    double darkest = sqrt(sample_quantile(values, 0.005));
    double lightest = sqrt(sample_quantile(values, 0.995));
    GArray *shapes = g_array_new(FALSE, FALSE, sizeof(Shape));
    for (size_t i = 0; i < G_N_ELEMENTS(shares); i++) {
        map.threshold = (float)pow(darkest + shares[i] * (lightest - darkest), 2);
        g_array_set_size(regions, 0);
        memset(labels, NO_REGION, count * sizeof *labels);
        for (int at = 0; at < count; at++) {
            if (labels[at] == NO_REGION) {
                flood(&map, at);
            }
        }
        add_largest(&map, true, shapes);
        add_largest(&map, false, shapes);
    }
    return shapes;
}
