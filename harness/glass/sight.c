#include "harness/glass/sight.h"

#include <math.h>
#include <png.h>

#include "harness/base/picture_png.h"
#include "harness/result/judge.h"

/* Few pixels and few shades keep a report small. */
enum { LONGEST_SIDE = 400, SHADES = 12 };

static GBytes *encode(const uint8_t *rgb, int width, int height)
{
    png_image image = {
        .version = PNG_IMAGE_VERSION, .width = width, .height = height, .format = PNG_FORMAT_RGB};
    png_alloc_size_t size = PNG_IMAGE_PNG_SIZE_MAX(image);
    g_autofree void *file = g_malloc(size);
    return png_image_write_to_memory(&image, file, &size, 0, rgb, 0, NULL) ? g_bytes_new(file, size)
                                                                           : NULL;
}

/* White falls in the middle of a shade, so that its noise does not show. */
static uint8_t shade_of(double share_of_white)
{
    double shade = round(SHADES * pow(fmax(share_of_white, 0), 1 / 2.2));
    return (uint8_t)fmin(shade * 235 / SHADES, 255);
}

static void mean_colour(const View *view, int left, int top, int side, uint8_t *pixel)
{
    double sums[PHOTO_CHANNELS] = {0};
    for (int i = 0; i < side * side; i++) {
        double rgb[PHOTO_CHANNELS];
        view_colour(view, left + i % side, top + i / side, rgb);
        for (int channel = 0; channel < PHOTO_CHANNELS; channel++) {
            sums[channel] += rgb[channel] / (side * side);
        }
    }
    bool is_grey = fabs(sums[0] - sums[1]) + fabs(sums[1] - sums[2]) < 0.08;
    for (int channel = 0; channel < PHOTO_CHANNELS; channel++) {
        pixel[channel] = shade_of(sums[is_grey ? 1 : channel]);
    }
}

/* The view; or else the whole photograph, to show where the camera looks. */
static GBytes *draw_seen(const View *view, const Photo *photo)
{
    int whole_width = view ? view->pose.width : photo->width;
    int whole_height = view ? view->pose.height : photo->height;
    int side = (MAX(whole_width, whole_height) - 1) / LONGEST_SIDE + 1;
    side = MIN(side, MIN(whole_width, whole_height));
    int width = whole_width / side;
    int height = whole_height / side;
    g_autofree uint8_t *rgb = g_malloc((size_t)width * height * PHOTO_CHANNELS);
    for (int i = 0; i < width * height; i++) {
        uint8_t *pixel = rgb + i * PHOTO_CHANNELS;
        if (view) {
            mean_colour(view, i % width * side, i / width * side, side, pixel);
        }
        for (int channel = 0; !view && channel < PHOTO_CHANNELS; channel++) {
            pixel[channel] = photo_pixel(photo, i % width * side, i / width * side)[channel] & 0xF0;
        }
    }
    return encode(rgb, width, height);
}

static GBytes *draw_difference(const Picture *picture, const Picture *wrong)
{
    g_autoptr(Picture) plain = picture_copy(picture);
    for (int i = 0; i < plain->width * plain->height; i++) {
        plain->pixels[i] = plain->pixels[i] == COLOUR_UNKNOWN ? COLOUR_WHITE : plain->pixels[i];
    }
    return picture_difference_png(plain, wrong);
}

Check *sight_check(Result *result)
{
    Figure figure = figure_of(GLASS_MATCH);
    return result_add_check(result, &figure);
}

/* The judge's own note would not say what was seen. */
static void note_gravest(const Result *result, Check *check)
{
    for (guint i = 0; i < result->sights->len && !result->error; i++) {
        const Sighting *sight = &g_array_index(result->sights, Sighting, i);
        if (sight->verdict == check->verdict && check->verdict != VERDICT_PASS) {
            check_set_note(check, "%s: %s", sight->name, sight->text);
            return;
        }
    }
}

void sight_record(Result *result, const Shot *shot, const GlassAnswer *answer)
{
    Check *check = sight_check(result);
    Sighting sight = {
        .name = g_utf8_make_valid(shot->name, -1),
        .verdict = answer->verdict,
        .text = g_strdup(answer->text),
        .png = {picture_to_png(shot->picture), draw_seen(answer->view, shot->photo),
                answer->wrong ? draw_difference(shot->picture, answer->wrong) : NULL},
        .photograph = answer->verdict == VERDICT_PASS ? NULL : g_bytes_ref(shot->file),
    };
    g_array_append_val(result->sights, sight);
    Measurement occasion = measurement_of_occasion(
        answer->verdict == VERDICT_FAIL ? BREACH_FULL : BREACH_NONE, shot->at);
    occasion.doubts = answer->verdict == VERDICT_INCONCLUSIVE ? DOUBT_BIT(DOUBT_PHOTOGRAPH) : 0;
    judge_add(result, check, occasion);
    note_gravest(result, check);
}
