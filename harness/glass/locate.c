/* Many guesses are tried on coarse cells, and ever fewer on finer ones. */
#include "harness/glass/locate.h"

#include <math.h>

#include "harness/glass/align.h"
#include "harness/glass/hull.h"

/* A panel that is seen at 55 degrees looks stretched by this much. */
static const double MOST_STRETCH = 1.75;
static const double NEAR = 0.3;

/* The cells that one round may look at, which sets how many guesses it keeps. */
enum { CELLS_A_ROUND = 40000, MOST_KEPT = 48, FEWEST_KEPT = 3, STEPS = 12 };

typedef struct {
    const Scene *scene;
    const Target *target;
    const Quad *corners; /* or NULL */
    bool is_mirrored;
    GArray *guesses; /* of Location */
} Search;

bool locate_is_near(const Pose *pose, const Quad *corners)
{
    return quad_distance(corners, &pose->corners) < NEAR;
}

static bool is_possible(const Search *search, const Pose *pose)
{
    return quad_is_convex(&pose->corners) && pose_scale(pose) > 0.3 &&
           (quad_area(&pose->corners) < 0) == search->is_mirrored &&
           (search->corners ? locate_is_near(pose, search->corners)
                            : pose_stretch(pose) < MOST_STRETCH);
}

/* Guesses that `part` of the picture is what lies at `seen`. */
static void guess(Search *search, const Quad *part, const Quad *seen)
{
    const Picture *picture = search->target->picture;
    for (int quarters = 0; quarters < CORNERS; quarters++) {
        Quad turned = quad_turned(seen, quarters);
        turned = search->is_mirrored ? quad_mirrored(&turned) : turned;
        Location location = {pose_from_part(picture->width, picture->height, part, &turned), 0};
        if (is_possible(search, &location.pose)) {
            g_array_append_val(search->guesses, location);
        }
    }
}

/* A panel has a border round its picture. */
static void guess_outline(Search *search, const Quad *seen)
{
    static const double borders[] = {0, 0.04, 0.09, 0.16};
    const Picture *picture = search->target->picture;
    for (size_t i = 0; i < G_N_ELEMENTS(borders); i++) {
        double border = borders[i] * MIN(picture->width, picture->height);
        Quad part =
            quad_of_rectangle(-border, -border, picture->width + border, picture->height + border);
        guess(search, &part, seen);
    }
}

static bool quad_round(const Plane *tone, bool is_light, Quad *quad)
{
    g_autoptr(Hull) hull = hull_new(tone->height);
    for (int y = 0; y < tone->height; y++) {
        for (int x = 0; x < tone->width; x++) {
            if ((PLANE_AT(tone, x, y) > 0.5F) == is_light) {
                hull_add(hull, x, y);
            }
        }
    }
    return hull_quad(hull, quad) > 0;
}

static void guess_from_shapes(Search *search, const GArray *shapes)
{
    Quad parts[2];
    const bool has_part[] = {quad_round(search->target->tone, false, &parts[0]),
                             quad_round(search->target->tone, true, &parts[1])};
    for (guint i = 0; i < shapes->len; i++) {
        const Shape *shape = &g_array_index(shapes, Shape, i);
        bool is_light = shape->kind == SHAPE_LIGHT;
        guess_outline(search, &shape->quad);
        if (has_part[is_light]) {
            guess(search, &parts[is_light], &shape->quad);
        }
    }
}

static int better_first(const void *a, const void *b)
{
    double ours = ((const Location *)a)->correlation;
    double theirs = ((const Location *)b)->correlation;
    return (ours < theirs) - (ours > theirs);
}

/* Keeps the best that lie at least half a cell apart. */
static void thin_out(Search *search, const Grid *grid, guint most)
{
    Location *all = &g_array_index(search->guesses, Location, 0);
    double apart = 0.5 * grid->side / sqrt(plane_count(search->target->tone));
    guint kept = 0;
    g_array_sort(search->guesses, better_first);
    for (guint i = 0; i < search->guesses->len && kept < most; i++) {
        bool is_new = is_possible(search, &all[i].pose);
        for (guint k = 0; k < kept && is_new; k++) {
            is_new = quad_distance(&all[k].pose.corners, &all[i].pose.corners) > apart;
        }
        if (is_new) {
            all[kept++] = all[i];
        }
    }
    g_array_set_size(search->guesses, kept);
}

static void align_all(Search *search, const Grid *grid, AlignMode mode, int steps)
{
    for (guint i = 0; i < search->guesses->len; i++) {
        Location *location = &g_array_index(search->guesses, Location, i);
        location->correlation = align(search->scene, grid, mode, steps, &location->pose);
    }
}

static guint affordable(const Grid *grid)
{
    return (guint)CLAMP(CELLS_A_ROUND / plane_count(grid->tone), FEWEST_KEPT, MOST_KEPT);
}

static Location narrow_down(Search *search)
{
    const Target *target = search->target;
    const Grid *finest = &target->grids[target->searched];
    bool is_first = true;
    for (const Grid *grid = &target->grids[target->levels - 1]; grid > finest; grid--) {
        if (!grid->has_detail) {
            continue;
        }
        if (is_first) {
            thin_out(search, grid, G_MAXUINT);
            align_all(search, grid, ALIGN_INSIDE, 0);
        }
        /* Coarse cells can mislead, so the corners as given stay in the running. */
        thin_out(search, grid, affordable(grid) * (is_first ? 2 : 1));
        if (search->corners && affordable(grid) > FEWEST_KEPT) {
            Location given = {pose_new(target->tone->width, target->tone->height, search->corners),
                              0};
            g_array_append_val(search->guesses, given);
        }
        align_all(search, grid, ALIGN_INSIDE, STEPS);
        is_first = false;
    }
    if (is_first) {
        thin_out(search, finest, 4 * MOST_KEPT);
    }
    align_all(search, finest, ALIGN_INSIDE, 0);
    thin_out(search, finest, 2);
    align_all(search, finest, ALIGN_EDGES, STEPS / 2);
    thin_out(search, finest, 1);
    if (search->guesses->len == 0) {
        return (Location){.correlation = 0};
    }
    Location best = g_array_index(search->guesses, Location, 0);
    if (best.correlation > 0.5) {
        align(search->scene, finest, ALIGN_LENS, STEPS / 2, &best.pose);
    }
    best.correlation = align(search->scene, finest, ALIGN_INSIDE, 0, &best.pose);
    return best;
}

Location locate_anywhere(const Scene *scene, const GArray *shapes, const Target *target,
                         bool is_mirrored)
{
    g_autoptr(GArray) guesses = g_array_sized_new(FALSE, FALSE, sizeof(Location), MOST_KEPT);
    Search search = {scene, target, NULL, is_mirrored, guesses};
    guess_from_shapes(&search, shapes);
    return narrow_down(&search);
}

Location locate_near(const Scene *scene, const GArray *shapes, const Target *target,
                     const Quad *corners)
{
    g_autoptr(GArray) guesses = g_array_sized_new(FALSE, FALSE, sizeof(Location), MOST_KEPT);
    Search search = {scene, target, corners, false, guesses};
    guess_outline(&search, corners);
    guess_from_shapes(&search, shapes);
    return narrow_down(&search);
}

void locate_polish(const Scene *scene, const Target *target, Pose *pose)
{
    for (int level = target->searched - 1; level >= 0; level--) {
        align(scene, &target->grids[level], ALIGN_LENS, 2 + level, pose);
    }
}
