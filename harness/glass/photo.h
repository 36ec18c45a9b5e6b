/* A photograph, from a JPEG or a PNG file. */
#pragma once

#include <stddef.h>
#include <stdint.h>

#include "harness/base/error.h"

enum { PHOTO_CHANNELS = 3, PHOTO_MOST_MEGAPIXELS = 64, PHOTO_MOST_MEGABYTES = 128 };

/* In sRGB, and upright as a viewer shows it: the steps follow the EXIF orientation. */
typedef struct {
    int width, height;
    uint8_t *bytes;
    ptrdiff_t origin, step_x, step_y;
} Photo;

/* The bytes of an image file. One that is too large is refused unread. */
GBytes *photo_read_file(const char *path, GError **error);

/* `name` stands for the file in messages. What is transparent is white. */
Photo *photo_decode(GBytes *file, const char *name, GError **error);
void photo_free(Photo *photo);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Photo, photo_free)

bool photo_is_jpeg(GBytes *file);

static inline const uint8_t *photo_pixel(const Photo *photo, int x, int y)
{
    return photo->bytes + photo->origin + x * photo->step_x + y * photo->step_y;
}
