/* JPEG and PNG photographs. */
#include "fixtures/bench/lens.h"
#include "harness/base/picture_png.h"
#include "harness/fuzz/fuzz.h"
#include "harness/glass/photo.h"

static void run(const uint8_t *data, size_t size)
{
    GError *error = NULL;
    g_autoptr(GBytes) file = g_bytes_new_static(data, size);
    g_autoptr(Photo) photo = photo_decode(file, "input", &error);
    if (fuzz_outcome(photo, &error)) {
        ptrdiff_t last = photo_pixel(photo, photo->width - 1, photo->height - 1) - photo->bytes;
        g_assert(last >= 0 && last < (ptrdiff_t)photo->width * photo->height * PHOTO_CHANNELS);
    }
}

static void seed(GPtrArray *seeds)
{
    g_autoptr(Picture) glass = picture_new(8, 8, COLOUR_RED);
    g_autoptr(GRand) random = g_rand_new_with_seed(1);
    Lens lens = lens_choose(glass, 2, random);
    for (int i = 0; i < 3; i++) {
        g_autoptr(GBytes) file = i < 2 ? lens_jpeg(&lens, glass, i) : picture_to_png(glass);
        g_string_append_len(parts_add(seeds, "seed-%d", i), g_bytes_get_data(file, NULL),
                            (gssize)g_bytes_get_size(file));
    }
}

const FuzzTarget fuzz_photograph = {"photograph", run, seed};
