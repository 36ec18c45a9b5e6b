#include <errno.h>
#include <glib/gstdio.h>
#include <png.h>
#include <string.h>

#include "harness/glass/photo_private.h"

enum { LONGEST_SIDE = 20000, PNG_SIGNATURE_BYTES = 8 };

GBytes *photo_read_file(const char *path, GError **error)
{
    GStatBuf status;
    g_autoptr(GError) cause = NULL;
    char *bytes = NULL;
    gsize size = 0;
    if (g_stat(path, &status) != 0) {
        error_set(error, ERROR_INPUT, "cannot read %s: %s", path, g_strerror(errno));
    } else if (!S_ISREG(status.st_mode)) {
        error_set(error, ERROR_INPUT, "%s is not a file", path);
    } else if (status.st_size > PHOTO_MOST_MEGABYTES * 1000000L) {
        error_set(error, ERROR_INPUT, "%s is too large: an image may have up to %d MB", path,
                  PHOTO_MOST_MEGABYTES);
    } else if (!g_file_get_contents(path, &bytes, &size, &cause)) {
        error_set(error, ERROR_INPUT, "%s", cause->message);
    }
    return bytes ? g_bytes_new_take(bytes, size) : NULL;
}

bool photo_allocate(Photo *photo, uint32_t width, uint32_t height, GError **error)
{
    if (MAX(width, height) > LONGEST_SIDE || width * height > PHOTO_MOST_MEGAPIXELS * 1000000U) {
        return error_set(error, ERROR_INPUT,
                         "is too large: it has %u x %u pixels, and the limits are %d megapixels "
                         "and %d a side",
                         width, height, PHOTO_MOST_MEGAPIXELS, LONGEST_SIDE);
    }
    *photo =
        (Photo){(int)width, (int)height,    g_try_malloc0((size_t)width * height * PHOTO_CHANNELS),
                0,          PHOTO_CHANNELS, (ptrdiff_t)width * PHOTO_CHANNELS};
    return photo->bytes || error_set(error, ERROR_INPUT, "is too large for this machine's memory");
}

static uint32_t number_at(const uint8_t *bytes, int count, bool is_big_endian)
{
    uint32_t number = 0;
    for (int i = 0; i < count; i++) {
        number = number << 8 | bytes[is_big_endian ? i : count - 1 - i];
    }
    return number;
}

static uint32_t exif_orientation(const uint8_t *tiff, size_t size)
{
    enum { HEADER = 8, ENTRY = 12, VALUE_AT = 8, TAG_ORIENTATION = 0x112 };
    if (size < HEADER) {
        return 1;
    }
    bool is_big = tiff[0] == 'M';
    uint64_t at = number_at(tiff + 4, 4, is_big);
    uint32_t entries = at + 2 <= size ? number_at(tiff + at, 2, is_big) : 0;
    for (at += 2; entries > 0 && at + ENTRY <= size; entries--, at += ENTRY) {
        if (number_at(tiff + at, 2, is_big) == TAG_ORIENTATION) {
            return number_at(tiff + at + VALUE_AT, 2, is_big);
        }
    }
    return 1;
}

void photo_orient(Photo *photo, const uint8_t *tiff, size_t size)
{
    uint32_t orientation = exif_orientation(tiff, size);
    if (orientation < 2 || orientation > 8) {
        return;
    }
    if (orientation >= 5) {
        *photo =
            (Photo){photo->height, photo->width, photo->bytes, 0, photo->step_y, photo->step_x};
    }
    if (orientation % 4 >= 2) {
        photo->origin += (photo->width - 1) * photo->step_x;
        photo->step_x = -photo->step_x;
    }
    if (orientation % 4 == 3 || orientation % 4 == 0) {
        photo->origin += (photo->height - 1) * photo->step_y;
        photo->step_y = -photo->step_y;
    }
}

/* libpng's simple reader passes over this chunk. */
static void orient_png(Photo *photo, const uint8_t *bytes, size_t size)
{
    enum { HEAD = 8, CHECKSUM = 4 };
    for (uint64_t at = PNG_SIGNATURE_BYTES; at + HEAD <= size;) {
        uint64_t length = number_at(bytes + at, 4, true);
        if (memcmp(bytes + at + 4, "eXIf", 4) == 0 && at + HEAD + length <= size) {
            photo_orient(photo, bytes + at + HEAD, (size_t)length);
            return;
        }
        at += HEAD + length + CHECKSUM;
    }
}

static bool decode_png(Photo *photo, const uint8_t *bytes, size_t size, GError **error)
{
    png_image image = {.version = PNG_IMAGE_VERSION};
    if (!png_image_begin_read_from_memory(&image, bytes, size)) {
        return error_set(error, ERROR_INPUT, "is damaged: %s", image.message);
    }
    if (!photo_allocate(photo, image.width, image.height, error)) {
        png_image_free(&image);
        return false;
    }
    image.format = PNG_FORMAT_RGB;
    image.flags |= PNG_IMAGE_FLAG_16BIT_sRGB;
    if (!png_image_finish_read(&image, &(png_color){255, 255, 255}, photo->bytes, 0, NULL)) {
        return error_set(error, ERROR_INPUT, "is damaged: %s", image.message);
    }
    orient_png(photo, bytes, size);
    return true;
}

bool photo_is_jpeg(GBytes *file)
{
    return g_bytes_get_size(file) > 2 && memcmp(g_bytes_get_data(file, NULL), "\xFF\xD8", 2) == 0;
}

Photo *photo_decode(GBytes *file, const char *name, GError **error)
{
    gsize size = 0;
    const uint8_t *bytes = g_bytes_get_data(file, &size);
    g_autoptr(Photo) photo = g_new0(Photo, 1);
    bool is_png = size >= PNG_SIGNATURE_BYTES && png_sig_cmp(bytes, 0, PNG_SIGNATURE_BYTES) == 0;
    if (!is_png && !photo_is_jpeg(file)) {
        error_set(error, ERROR_INPUT, "%s is %s", name,
                  size ? "neither a JPEG nor a PNG file" : "empty");
        return NULL;
    }
    if (!(is_png ? decode_png : photo_decode_jpeg)(photo, bytes, size, error)) {
        g_prefix_error(error, "%s ", name);
        return NULL;
    }
    return g_steal_pointer(&photo);
}

void photo_free(Photo *photo)
{
    if (photo) {
        g_free(photo->bytes);
        g_free(photo);
    }
}
