#include "harness/glass/target.h"

#include <math.h>

enum { MOST_CELLS = 2000000, MOST_SEARCHED_CELLS = 60000, FEWEST_CELLS_ACROSS = 8 };

const float usual_tones[COLOUR_COUNT] = {1, 0.06F, 0.18F, 0.65F, 0.5F};

/* Whether its cells still differ when each is mixed with its neighbours. */
static bool has_detail(const Grid *grid)
{
    static const float kernel[] = {0.5F, 0.25F};
    enum { EDGE = TARGET_MARGIN + 2 };
    const Plane *tone = grid->tone;
    g_autoptr(Plane) mixed = g_memdup2(tone, sizeof *tone + sizeof(float) * plane_count(tone));
    plane_convolve(mixed, kernel, kernel, 1);
    float least = 1;
    float most = 0;
    for (int y = EDGE; y < tone->height - EDGE; y++) {
        for (int x = EDGE; x < tone->width - EDGE; x++) {
            least = fminf(least, PLANE_AT(mixed, x, y));
            most = fmaxf(most, PLANE_AT(mixed, x, y));
        }
    }
    return most - least > 0.1F;
}

static Grid make_grid(const Plane *tone, int side)
{
    int width = (tone->width + side - 1) / side + 2 * TARGET_MARGIN;
    int height = (tone->height + side - 1) / side + 2 * TARGET_MARGIN;
    Grid grid = {side, plane_new(width, height), plane_new(width, height), false};
    float share = 1.0F / (float)(side * side);
    for (int i = 0; i < width * height; i++) {
        grid.outside->values[i] = 1;
    }
    for (int y = 0; y < tone->height; y++) {
        for (int x = 0; x < tone->width; x++) {
            int cell = (y / side + TARGET_MARGIN) * width + x / side + TARGET_MARGIN;
            grid.tone->values[cell] += share * PLANE_AT(tone, x, y);
            grid.outside->values[cell] -= share;
        }
    }
    grid.has_detail = has_detail(&grid);
    return grid;
}

Target *target_new(const Picture *picture, const Photo *greys)
{
    Target *target = g_new0(Target, 1);
    target->picture = picture;
    target->tone = plane_new(picture->width, picture->height);
    bool has_greys = greys && greys->width == picture->width && greys->height == picture->height;
    for (int i = 0; i < plane_count(target->tone); i++) {
        Colour colour = picture->pixels[i];
        int row = i / picture->width;
        target->counts[colour]++;
        target->tone->values[i] = colour == COLOUR_UNKNOWN && has_greys
                                      ? (float)photo_pixel(greys, i % picture->width, row)[1] / 255
                                      : usual_tones[colour];
    }
    int side = 1;
    while (plane_count(target->tone) / side / side > MOST_CELLS) {
        side *= 2;
    }
    do {
        target->searched += plane_count(target->tone) / side / side > MOST_SEARCHED_CELLS;
        target->grids[target->levels++] = make_grid(target->tone, side);
        side *= 2;
    } while (MIN(picture->width, picture->height) / side >= FEWEST_CELLS_ACROSS);
    target->searched = MIN(target->searched, target->levels - 1);
    return target;
}

void target_free(Target *target)
{
    if (!target) {
        return;
    }
    for (int level = 0; level < target->levels; level++) {
        g_free(target->grids[level].tone);
        g_free(target->grids[level].outside);
    }
    g_free(target->tone);
    g_free(target);
}

bool target_is_plain(const Target *target)
{
    return !target->grids[target->searched].has_detail;
}

bool target_is_symmetric(const Target *target)
{
    const Picture *picture = target->picture;
    int count = plane_count(target->tone);
    int turned = 0;
    int mirrored = 0;
    for (int i = 0; i < count; i++) {
        int x = i % picture->width;
        turned += picture->pixels[i] != picture->pixels[count - 1 - i];
        mirrored += picture->pixels[i] != picture->pixels[i + picture->width - 1 - 2 * x];
    }
    return MIN(turned, mirrored) < count / 100;
}
