#include "harness/base/picture.h"

#include <string.h>

const char *colour_name(Colour colour)
{
    static const char *const names[COLOUR_COUNT] = {"white", "black", "red", "yellow", "unknown"};
    return names[colour];
}

Picture *picture_new(int width, int height, Colour fill)
{
    Picture *picture = g_new(Picture, 1);
    /* A profile with an unknown controller has no size, and g_malloc(0) is NULL. */
    *picture = (Picture){width, height, g_malloc(MAX((size_t)width * height, 1))};
    memset(picture->pixels, fill, (size_t)width * height);
    return picture;
}

Picture *picture_copy(const Picture *picture)
{
    Picture *copy = g_memdup2(picture, sizeof *picture);
    copy->pixels = g_memdup2(picture->pixels, (size_t)picture->width * picture->height);
    return copy;
}

void picture_free(Picture *picture)
{
    if (picture) {
        g_free(picture->pixels);
        g_free(picture);
    }
}

void picture_fill(Picture *picture, int x, int y, int width, int height, Colour colour)
{
    int left = MAX(x, 0);
    int right = MIN(x + width, picture->width);
    for (int row = MAX(y, 0); row < MIN(y + height, picture->height) && left < right; row++) {
        memset(picture->pixels + (size_t)row * picture->width + left, colour, right - left);
    }
}

void picture_paste(Picture *picture, int x, int y, const Picture *part)
{
    for (int row = 0; row < part->height; row++) {
        memcpy(picture->pixels + (size_t)(y + row) * picture->width + x,
               part->pixels + (size_t)row * part->width, part->width);
    }
}

Picture *picture_crop(const Picture *picture, int x, int y, int width, int height)
{
    Picture *part = picture_new(width, height, COLOUR_UNKNOWN);
    for (int row = 0; row < height; row++) {
        memcpy(part->pixels + (size_t)row * width,
               picture->pixels + (size_t)(y + row) * picture->width + x, width);
    }
    return part;
}
