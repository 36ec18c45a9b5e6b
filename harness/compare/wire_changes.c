#include "harness/compare/wire_changes.h"

#include <string.h>

#include "harness/base/picture_png.h"

/* What it is worth to pair two steps. */
enum { UNRELATED = 0, SAME_COMMAND = 2, SAME = 3 };

static const WireStep *step_at(const Wire *wire, guint index)
{
    return &g_array_index(wire->steps, WireStep, index);
}

static int likeness(const WireStep *a, const WireStep *b)
{
    if (!g_str_equal(a->command, b->command)) {
        return UNRELATED;
    }
    return g_str_equal(a->data, b->data) && (a->read || a->repeats == b->repeats) ? SAME
                                                                                  : SAME_COMMAND;
}

static void add_change(GArray *changes, const WireStep *before, const WireStep *after, guint index)
{
    StepChange change = {!before  ? STEP_ADDED
                         : !after ? STEP_DROPPED
                                  : STEP_CHANGED,
                         before, after, index + 1};
    g_array_append_val(changes, change);
}

/* The heaviest common subsequence: best[i][j] is the worth of the steps from i and from j on. */
GArray *wire_step_changes(const Wire *before, const Wire *after)
{
    guint rows = MIN(before->steps->len, RESULT_MAX_WIRE_STEPS);
    guint columns = MIN(after->steps->len, RESULT_MAX_WIRE_STEPS);
    size_t stride = columns + 1;
    g_autofree uint16_t *best = g_new0(uint16_t, (rows + 1) * stride);
    for (guint i = rows; i-- > 0;) {
        for (guint j = columns; j-- > 0;) {
            uint16_t *cell = &best[i * stride + j];
            int paired = cell[stride + 1] + likeness(step_at(before, i), step_at(after, j));
            *cell = MAX(paired, MAX(cell[1], cell[stride]));
        }
    }
    /* Where a list was cut short, the rest of the other has nothing to be held against. */
    guint last_row = before->left_out ? rows : G_MAXUINT;
    guint last_column = after->left_out ? columns : G_MAXUINT;
    GArray *changes = g_array_new(FALSE, FALSE, sizeof(StepChange));
    for (guint i = 0, j = 0; (i < rows || j < columns) && i < last_row && j < last_column;) {
        const uint16_t *cell = &best[i * stride + j];
        int worth =
            i < rows && j < columns ? likeness(step_at(before, i), step_at(after, j)) : UNRELATED;
        if (worth != UNRELATED && *cell == cell[stride + 1] + worth) {
            if (worth != SAME) {
                add_change(changes, step_at(before, i), step_at(after, j), j);
            }
            i++;
            j++;
        } else if (i < rows && (j == columns || *cell == cell[stride])) {
            add_change(changes, step_at(before, i++), NULL, j);
        } else {
            add_change(changes, NULL, step_at(after, j), j);
            j++;
        }
    }
    return changes;
}

static bool pictures_differ(PictureChange *change)
{
    GBytes *png_before = change->before->png;
    GBytes *png_after = change->after->png;
    if (png_before && png_after && g_bytes_equal(png_before, png_after)) {
        return false;
    }
    g_autoptr(Picture) before = png_before ? picture_from_png(png_before) : NULL;
    g_autoptr(Picture) after = png_after ? picture_from_png(png_after) : NULL;
    if (!before || !after || before->width != after->width || before->height != after->height) {
        return png_before || png_after ||
               memcmp(change->before->pixels, change->after->pixels,
                      sizeof change->after->pixels) != 0;
    }
    for (int i = 0; i < after->width * after->height; i++) {
        change->differing_pixels += before->pixels[i] != after->pixels[i];
    }
    if (change->differing_pixels > 0) {
        change->difference_png = picture_difference_png(after, before);
    }
    return change->differing_pixels > 0;
}

static const Shown *shown_at(const Result *result, guint index)
{
    return index < result->pictures->len ? &g_array_index(result->pictures, Shown, index) : NULL;
}

static void clear_picture_change(void *element)
{
    g_bytes_unref(((PictureChange *)element)->difference_png);
}

GArray *wire_picture_changes(const Result *before, const Result *after)
{
    GArray *changes = g_array_new(FALSE, FALSE, sizeof(PictureChange));
    g_array_set_clear_func(changes, clear_picture_change);
    for (guint i = 0; i < MAX(before->pictures->len, after->pictures->len); i++) {
        PictureChange change = {i, shown_at(before, i), shown_at(after, i), 0, NULL};
        if (!change.before || !change.after || pictures_differ(&change)) {
            g_array_append_val(changes, change);
        }
    }
    return changes;
}
