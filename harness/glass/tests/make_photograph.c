/* make_photograph WIDTH HEIGHT PHOTO.jpg PICTURE.png: 12 megapixels of a test card, for ci/bench.
 */
#include <stdio.h>

#include "fixtures/bench/lens.h"
#include "harness/base/picture_png.h"
#include "suites/patterns.h"

static bool save(const char *path, GBytes *bytes)
{
    return g_file_set_contents(path, g_bytes_get_data(bytes, NULL), (gssize)g_bytes_get_size(bytes),
                               NULL);
}

int main(int argc, char **argv)
{
    if (argc != 5) {
        fputs("usage: make_photograph WIDTH HEIGHT PHOTO.jpg PICTURE.png\n", stderr);
        return 2;
    }
    Profile panel = {.width = (int)strtol(argv[1], NULL, 10),
                     .height = (int)strtol(argv[2], NULL, 10),
                     .colours = 2};
    g_autoptr(Picture) card = pattern_test_card(&panel);
    g_autoptr(GRand) random = g_rand_new_with_seed(1);
    Lens lens = lens_choose(card, 2200.0 / panel.height, random);
    lens.width = 4000;
    lens.height = 3000;
    lens.angle = 0.05;
    g_autoptr(GBytes) photograph = lens_jpeg(&lens, card, false);
    g_autoptr(GBytes) picture = picture_to_png(card);
    return save(argv[3], photograph) && save(argv[4], picture) ? 0 : 2;
}
