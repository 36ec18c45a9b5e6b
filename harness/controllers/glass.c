/* From the RAM to the picture on the glass. */
#include <string.h>

#include "harness/controllers/model_private.h"

/* The part of the glass that a view drives. */
typedef struct {
    int left, right, top, bottom; /* right and bottom are outside */
} Driven;

/* The places on an axis of the glass whose RAM address, origin + step * place, is in a range. */
static void clip_axis(int origin, int step, int first, int last, int size, int *from, int *to)
{
    *from = MAX(step > 0 ? first - origin : origin - last, 0);
    *to = MIN((step > 0 ? last - origin : origin - first) + 1, size);
}

static int pixels_per_byte(const Model *model)
{
    return 8 / model->controller->bits_per_pixel;
}

static Driven driven_part(const Model *model, const View *view)
{
    const Window *area = &view->area;
    int per_byte = pixels_per_byte(model);
    int last_x = MIN(area->x_end + 1, model->stride) * per_byte - 1;
    int last_y = MIN(area->y_end, model->controller->gates - 1);
    Driven part;
    clip_axis(view->x_origin, view->x_step, area->x_start * per_byte, last_x, model->glass->width,
              &part.left, &part.right);
    clip_axis(view->y_origin, view->y_step, area->y_start, last_y, model->glass->height, &part.top,
              &part.bottom);
    return part;
}

static const uint16_t *ram_row(const Model *model, const View *view, int plane, int row)
{
    return model->planes[plane] + (size_t)(view->y_origin + view->y_step * row) * model->stride;
}

/* The first pixel of a byte is in its top bits. */
static inline unsigned pixel_value(const uint16_t *row, unsigned x, unsigned bits)
{
    unsigned cell = row[x * bits / 8];
    unsigned value = (cell >> (8 - bits - x * bits % 8)) & ((1U << bits) - 1);
    return cell & CELL_KNOWN ? value : PIXEL_UNKNOWN;
}

static bool holds_data_off_the_glass(const Model *model, const View *view)
{
    int per_byte = pixels_per_byte(model);
    int x_far = view->x_origin + view->x_step * (model->glass->width - 1);
    int y_far = view->y_origin + view->y_step * (model->glass->height - 1);
    const uint16_t *cell = model->planes[view->main_plane];
    for (int y = 0; y < model->controller->gates; y++) {
        bool row_off = y < MIN(view->y_origin, y_far) || y > MAX(view->y_origin, y_far);
        for (int x = 0; x < model->controller->sources; x += per_byte, cell++) {
            bool off = row_off || x + per_byte <= MIN(view->x_origin, x_far) ||
                       x > MAX(view->x_origin, x_far);
            if (off && (*cell & CELL_KNOWN)) {
                return true;
            }
        }
    }
    return false;
}

static bool is_empty(const Model *model, const View *view, int plane, int column, int row)
{
    int x = view->x_origin + view->x_step * column;
    return ram_row(model, view, plane, row)[x / pixels_per_byte(model)] & CELL_EMPTY;
}

/* Whether the colour is unknown because a plane that decides it has lost its content. */
static bool is_from_empty_ram(const Model *model, const View *view, int column, int row)
{
    bool other_matters = view->colours[0][0] != view->colours[0][1];
    return model->glass->pixels[row * model->glass->width + column] == COLOUR_UNKNOWN &&
           (is_empty(model, view, view->main_plane, column, row) ||
            (other_matters && is_empty(model, view, 1 - view->main_plane, column, row)));
}

static int count_from_empty_ram(const Model *model, const View *view, const Driven *part)
{
    int count = 0;
    for (int row = part->top; row < part->bottom; row++) {
        for (int column = part->left; column < part->right; column++) {
            count += is_from_empty_ram(model, view, column, row);
        }
    }
    return count;
}

static void judge_cover(const Model *model, const View *view, const Driven *part)
{
    const Picture *glass = model->glass;
    int columns = MAX(part->right - part->left, 0);
    int rows = MAX(part->bottom - part->top, 0);
    if (!view->is_window && (columns < glass->width || rows < glass->height)) {
        model_breached(model, TOPIC_GLASS_COVERED, model->command_number,
                       "the controller was set to drive %d x %d of the glass's %d x %d pixels",
                       columns, rows, glass->width, glass->height);
        return;
    }
    const uint8_t *gap =
        memchr(glass->pixels, COLOUR_UNKNOWN, (size_t)glass->width * glass->height);
    if (!gap) {
        model_passed(model, TOPIC_GLASS_COVERED);
        return;
    }
    int unwritten = count_from_empty_ram(model, view, part);
    if (unwritten > 0) {
        model_breached(model, TOPIC_GLASS_COVERED, model->command_number,
                       "%d pixels were refreshed from RAM that was not written since the supply "
                       "came on, or since a deep sleep that loses it",
                       unwritten);
    } else if (holds_data_off_the_glass(model, view)) {
        int place = (int)(gap - glass->pixels);
        model_breached(model, TOPIC_GLASS_COVERED, model->command_number,
                       "pixels were written to RAM that lies off the glass, and none for the "
                       "glass from column %d of row %d",
                       place % glass->width, place / glass->width);
    }
}

void glass_draw(Model *model, const View *shared_view)
{
    /* A copy, which the stores to the picture cannot alias. */
    const View view = *shared_view;
    unsigned bits = model->controller->bits_per_pixel;
    Driven part = driven_part(model, &view);
    for (int row = part.top; row < part.bottom; row++) {
        const uint16_t *main_row = ram_row(model, &view, view.main_plane, row);
        const uint16_t *other_row = ram_row(model, &view, 1 - view.main_plane, row);
        uint8_t *pixels = model->glass->pixels + (size_t)row * model->glass->width;
        for (int column = part.left; column < part.right; column++) {
            unsigned x = view.x_origin + view.x_step * column;
            pixels[column] =
                view.colours[pixel_value(main_row, x, bits)][pixel_value(other_row, x, bits)];
        }
    }
    judge_cover(model, &view, &part);
}

void glass_judge_old_plane(const Model *model, const View *view)
{
    Driven part = driven_part(model, view);
    int compared = 0;
    int stale = 0;
    for (int row = part.top; row < part.bottom; row++) {
        const uint16_t *old_row = ram_row(model, view, 1 - view->main_plane, row);
        const uint8_t *pixels = model->glass->pixels + (size_t)row * model->glass->width;
        for (int column = part.left; column < part.right; column++) {
            unsigned old = pixel_value(old_row, view->x_origin + view->x_step * column, 1);
            if (old == PIXEL_UNKNOWN) {
                stale += is_empty(model, view, 1 - view->main_plane, column, row);
            } else if (pixels[column] != COLOUR_UNKNOWN) {
                compared++;
                stale += view->colours[old][0] != pixels[column];
            }
        }
    }
    if (stale > 0 && view->may_show_greys) {
        return;
    }
    if (stale > 0) {
        model_breached(model, TOPIC_OLD_PLANE, model->command_number,
                       "at a partial refresh, %d pixels of the previous-picture plane were not "
                       "what the glass showed",
                       stale);
    } else if (compared > 0) {
        model_passed(model, TOPIC_OLD_PLANE);
    }
}
