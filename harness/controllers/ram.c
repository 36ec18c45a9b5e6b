/* The planes: the address counter, and whether windows are sound and filled. */
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

#include "harness/controllers/model_private.h"

/* No controller has more address bits, so a counter that misses its window's end wraps here. */
enum { ADDRESS_MASK = 0x3FF };

static size_t cell_count(const Model *model)
{
    return (size_t)model->stride * model->controller->gates;
}

void ram_forget(Model *model, int plane)
{
    memset(model->planes[plane], 0, sizeof(uint16_t) * cell_count(model));
}

void ram_empty(Model *model)
{
    size_t count = cell_count(model);
    for (int plane = 0; plane < PLANE_COUNT; plane++) {
        for (size_t i = 0; i < count; i++) {
            model->planes[plane][i] = CELL_EMPTY;
        }
    }
}

void ram_forget_differences(Model *model, int plane)
{
    size_t count = cell_count(model);
    for (size_t i = 0; i < count; i++) {
        if (model->planes[plane][i] != model->planes[1 - plane][i]) {
            model->planes[plane][i] = 0;
        }
    }
}

void ram_copy_window(Model *model, int to, const Window *window)
{
    int last_x = MIN(window->x_end, model->stride - 1);
    int last_y = MIN(window->y_end, model->controller->gates - 1);
    for (int y = window->y_start; y <= last_y; y++) {
        for (int cell = y * model->stride + window->x_start; cell <= y * model->stride + last_x;
             cell++) {
            model->planes[to][cell] = model->planes[1 - to][cell];
        }
    }
}

/* Returns whether it wrapped at the window's end. */
static bool advance(int *address, int start, int end, int step)
{
    bool wraps = *address == end;
    *address = wraps ? start : (*address + step) & ADDRESS_MASK;
    return wraps;
}

uint16_t *ram_next(Model *model, int plane)
{
    Counter *counter = &model->counter;
    const Window *window = &counter->window;
    bool inside = counter->x < model->stride && counter->y < model->controller->gates;
    uint16_t *cell = inside ? &model->planes[plane][counter->y * model->stride + counter->x] : NULL;
    if (counter->y_first) {
        if (advance(&counter->y, window->y_start, window->y_end, counter->y_step)) {
            advance(&counter->x, window->x_start, window->x_end, counter->x_step);
        }
    } else if (advance(&counter->x, window->x_start, window->x_end, counter->x_step)) {
        advance(&counter->y, window->y_start, window->y_end, counter->y_step);
    }
    return cell;
}

static bool judge_axis(const Model *model, const char *axis, const char *unit, int start, int end,
                       int step, int address, int size)
{
    uint64_t command = model->command_number;
    if ((end - start) * step < 0) {
        model_breached(model, TOPIC_WINDOW, command,
                       "the %s window runs from %s %d to %d, but %s counts %s", axis, unit, start,
                       end, axis, step > 0 ? "up" : "down");
    } else if (MAX(start, end) >= size) {
        model_breached(model, TOPIC_WINDOW, command,
                       "the %s window runs from %s %d to %d, but the last %s is %d", axis, unit,
                       start, end, unit, size - 1);
    } else if (address < MIN(start, end) || address > MAX(start, end)) {
        model_breached(model, TOPIC_WINDOW, command,
                       "the %s counter stands at %s %d, outside the window from %d to %d", axis,
                       unit, address, start, end);
    } else {
        return true;
    }
    return false;
}

void ram_judge_window(const Model *model, int glass_last_byte, int glass_last_row)
{
    const Counter *counter = &model->counter;
    const Window *window = &counter->window;
    if (counter->guessed) {
        return;
    }
    bool sound = judge_axis(model, "X", "byte", window->x_start, window->x_end, counter->x_step,
                            counter->x, model->stride) &&
                 judge_axis(model, "Y", "row", window->y_start, window->y_end, counter->y_step,
                            counter->y, model->controller->gates);
    if (!sound) {
        return;
    }
    int last_byte = MAX(window->x_start, window->x_end);
    int last_row = MAX(window->y_start, window->y_end);
    if (last_byte > glass_last_byte || last_row > glass_last_row) {
        model_remarked(
            model, TOPIC_WINDOW,
            "the window runs to byte %d of row %d, but the glass ends at byte %d of row %d",
            last_byte, last_row, glass_last_byte, glass_last_row);
        return;
    }
    model_passed(model, TOPIC_WINDOW);
}

static int window_columns(const Window *window)
{
    return abs(window->x_end - window->x_start) + 1;
}

static int window_rows(const Window *window)
{
    return abs(window->y_end - window->y_start) + 1;
}

static uint64_t window_bytes(const Window *window)
{
    return (uint64_t)window_columns(window) * window_rows(window);
}

static void note_upload(Model *model, const Filling *filling)
{
    if (filling->bytes <= model->largest.bytes) {
        return;
    }
    const Window *window = &filling->window;
    model->largest = (Upload){.bytes = filling->bytes};
    if (filling->bytes == window_bytes(window) && window_columns(window) <= model->stride &&
        window_rows(window) <= model->controller->gates) {
        model->largest.width = window_columns(window) * 8 / model->controller->bits_per_pixel;
        model->largest.height = window_rows(window);
    }
}

static void judge_filling(Model *model, int plane, bool cut)
{
    Filling *filling = &model->fillings[plane];
    uint64_t size = window_bytes(&filling->window);
    if (filling->bytes == 0) {
        return;
    }
    note_upload(model, filling);
    if (filling->bytes == size) {
        model_passed(model, TOPIC_PLANE_SIZE);
        model->registers.filled[plane] = true;
    } else if (filling->guessed) {
        /* The guess was wrong, so nobody knows where the bytes went. */
        ram_forget(model, plane);
    } else if (!cut || filling->bytes > size) {
        model_breached(model, TOPIC_PLANE_SIZE, filling->command,
                       "a plane got %" PRIu64 " bytes, but its window holds %" PRIu64
                       " (%d bytes a row, %d rows)",
                       filling->bytes, size, window_columns(&filling->window),
                       window_rows(&filling->window));
    }
    filling->bytes = 0;
}

void ram_judge_fillings(Model *model, bool cut)
{
    for (int plane = 0; plane < PLANE_COUNT; plane++) {
        judge_filling(model, plane, cut);
    }
}

void ram_open(Model *model, int plane)
{
    Filling *filling = &model->fillings[plane];
    const Window *window = &model->counter.window;
    if (memcmp(&filling->window, window, sizeof *window) != 0 ||
        filling->bytes >= window_bytes(window)) {
        judge_filling(model, plane, false);
    }
    filling->window = *window;
    filling->guessed = model->counter.guessed;
    filling->command = model->command_number;
}
