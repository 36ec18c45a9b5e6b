#include "harness/base/picture_png.h"

#include <png.h>
#include <stdbool.h>
#include <string.h>

enum { RGB = 3, LONGEST_SIDE = 4096, DIFFERS = COLOUR_COUNT };

static const uint8_t INKS[COLOUR_COUNT][RGB] = {
    {255, 255, 255}, {0, 0, 0}, {200, 16, 16}, {245, 205, 0}, {160, 160, 160}};

static const uint8_t FADED_INKS[COLOUR_COUNT + 1][RGB] = {{255, 255, 255}, {190, 190, 190},
                                                          {240, 205, 205}, {248, 240, 200},
                                                          {228, 228, 228}, {230, 0, 230}};

static void append(png_structp png, png_bytep bytes, size_t count)
{
    g_byte_array_append(png_get_io_ptr(png), bytes, count);
}

/* Only a lack of memory can fail, which GLib aborts on too. */
static void give_up(png_structp png G_GNUC_UNUSED, const char *message)
{
    g_error("libpng: %s", message);
}

/* Deflating a byte a pixel would take a fifth of the time of a whole check. */
static int bits_needed(const Picture *picture)
{
    uint8_t any = 0;
    for (size_t i = 0; i < (size_t)picture->width * picture->height; i++) {
        any |= picture->pixels[i];
    }
    return any < 2 ? 1 : any < 4 ? 2 : 4;
}

/* Each round joins neighbours, in a loop that the compiler makes vectors of. png_set_packing() goes
 * pixel by pixel, and takes longer than the deflating. */
static void pack_row(const uint8_t *pixels, size_t count, int bits, uint8_t *packed)
{
    memcpy(packed, pixels, count);
    for (; bits < 8; bits *= 2) {
        packed[count] = 0;
        count = (count + 1) / 2;
        for (size_t i = 0; i < count; i++) {
            packed[i] = (uint8_t)(packed[2 * i] * (1 << bits) + packed[2 * i + 1]);
        }
    }
}

static GBytes *encode(const Picture *picture, const uint8_t (*palette)[RGB], unsigned entries)
{
    GByteArray *file = g_byte_array_new();
    png_structp png = png_create_write_struct(PNG_LIBPNG_VER_STRING, NULL, give_up, NULL);
    png_infop info = png_create_info_struct(png);
    int bits = bits_needed(picture);
    png_set_write_fn(png, file, append, NULL);
    png_set_compression_level(png, 1);
    png_set_IHDR(png, info, picture->width, picture->height, bits, PNG_COLOR_TYPE_PALETTE,
                 PNG_INTERLACE_NONE, PNG_COMPRESSION_TYPE_DEFAULT, PNG_FILTER_TYPE_DEFAULT);
    png_set_PLTE(png, info, (png_const_colorp)palette, (int)MIN(entries, 1U << bits));
    png_write_info(png, info);
    g_autofree uint8_t *packed = g_malloc(picture->width + 1);
    for (int row = 0; row < picture->height; row++) {
        pack_row(picture->pixels + (size_t)row * picture->width, picture->width, bits, packed);
        png_write_row(png, packed);
    }
    png_write_end(png, NULL);
    png_destroy_write_struct(&png, &info);
    return g_byte_array_free_to_bytes(file);
}

GBytes *picture_to_png(const Picture *picture)
{
    return encode(picture, INKS, G_N_ELEMENTS(INKS));
}

GBytes *picture_difference_png(const Picture *picture, const Picture *other)
{
    g_autoptr(Picture) marked = picture_copy(picture);
    for (int i = 0; i < picture->width * picture->height; i++) {
        if (picture->pixels[i] != other->pixels[i]) {
            marked->pixels[i] = DIFFERS;
        }
    }
    return encode(marked, FADED_INKS, G_N_ELEMENTS(FADED_INKS));
}

static Colour colour_of(const uint8_t *rgb)
{
    enum { DARK_BELOW = 64, BRIGHT_FROM = 192 };
    for (Colour colour = COLOUR_WHITE; colour < COLOUR_UNKNOWN; colour++) {
        bool is_near = true;
        for (int i = 0; i < RGB; i++) {
            is_near &= INKS[colour][i] < DARK_BELOW ? rgb[i] < DARK_BELOW : rgb[i] >= BRIGHT_FROM;
        }
        if (is_near) {
            return colour;
        }
    }
    return COLOUR_UNKNOWN;
}

Picture *picture_from_png(GBytes *png)
{
    png_image image = {.version = PNG_IMAGE_VERSION};
    if (!png_image_begin_read_from_memory(&image, g_bytes_get_data(png, NULL),
                                          g_bytes_get_size(png))) {
        return NULL;
    }
    if (image.width > LONGEST_SIDE || image.height > LONGEST_SIDE) {
        png_image_free(&image);
        return NULL;
    }
    image.format = PNG_FORMAT_RGB;
    size_t count = (size_t)image.width * image.height;
    g_autofree uint8_t *rgb = g_malloc(count * RGB);
    memset(rgb, 0xFF, count * RGB);
    if (!png_image_finish_read(&image, NULL, rgb, 0, NULL)) {
        return NULL;
    }
    Picture *picture = picture_new((int)image.width, (int)image.height, COLOUR_UNKNOWN);
    for (size_t i = 0; i < count; i++) {
        picture->pixels[i] = colour_of(rgb + i * RGB);
    }
    return picture;
}
