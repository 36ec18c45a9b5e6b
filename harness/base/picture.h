/* What a panel shows: one colour a pixel, in rows from the top left. */
#pragma once

#include <glib.h>
#include <stdint.h>

typedef enum {
    COLOUR_WHITE,
    COLOUR_BLACK,
    COLOUR_RED,
    COLOUR_YELLOW,
    COLOUR_UNKNOWN, /* the capture never showed what the RAM holds here */
    COLOUR_COUNT,
} Colour;

typedef struct {
    int width, height;
    uint8_t *pixels; /* of Colour */
} Picture;

const char *colour_name(Colour colour);

Picture *picture_new(int width, int height, Colour fill);
Picture *picture_copy(const Picture *picture);
void picture_free(Picture *picture);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Picture, picture_free)

/* The rectangle is clipped to the picture. */
void picture_fill(Picture *picture, int x, int y, int width, int height, Colour colour);

/* `part` must fit, with its top left corner at `x`, `y`. */
void picture_paste(Picture *picture, int x, int y, const Picture *part);
Picture *picture_crop(const Picture *picture, int x, int y, int width, int height);
