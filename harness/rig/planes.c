#include "harness/rig/planes.h"

static unsigned code_of(Colour colour, int colours, enum rpc_plane plane)
{
    static const unsigned two_bits[COLOUR_COUNT] = {
        [COLOUR_WHITE] = 1, [COLOUR_YELLOW] = 2, [COLOUR_RED] = 3, [COLOUR_UNKNOWN] = 1};
    if (colours == 4) {
        return two_bits[colour];
    }
    return plane == RPC_PLANE_RED ? colour == COLOUR_RED : colour != COLOUR_BLACK;
}

GBytes *planes_pack(const Picture *picture, int colours, enum rpc_plane plane,
                    const struct rpc_window *window)
{
    size_t bits = colours == 4 ? 2 : 1;
    size_t row_bytes = (window->width * bits + 7) / 8;
    size_t size = row_bytes * window->height;
    uint8_t *bytes = g_malloc0(size);
    size_t bit = 0;
    for (int y = window->y; y < window->y + window->height; y++) {
        const uint8_t *row = picture->pixels + (size_t)y * picture->width;
        for (int x = window->x; x < window->x + (int)(8 * row_bytes / bits); x++, bit += bits) {
            unsigned code = code_of(x < picture->width ? row[x] : COLOUR_WHITE, colours, plane);
            bytes[bit / 8] |= code << (8 - bits - bit % 8);
        }
    }
    return g_bytes_new_take(bytes, size);
}
