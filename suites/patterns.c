#include "suites/patterns.h"

Picture *pattern_plain(const Profile *profile, Colour colour)
{
    return picture_new(profile->width, profile->height, colour);
}

Picture *pattern_horizontal(const Profile *profile)
{
    Picture *picture = pattern_plain(profile, COLOUR_WHITE);
    picture_fill(picture, 0, 0, picture->width, picture->height / 2, COLOUR_BLACK);
    return picture;
}

Picture *pattern_vertical(const Profile *profile)
{
    Picture *picture = pattern_plain(profile, COLOUR_WHITE);
    picture_fill(picture, 0, 0, picture->width / 2, picture->height, COLOUR_BLACK);
    return picture;
}

Picture *pattern_chessboard(const Profile *profile, int side)
{
    Picture *picture = pattern_plain(profile, COLOUR_WHITE);
    for (int y = 0; y < picture->height; y += side) {
        for (int x = y % (2 * side); x < picture->width; x += 2 * side) {
            picture_fill(picture, x, y, side, side, COLOUR_BLACK);
        }
    }
    return picture;
}

Picture *pattern_checker(const Profile *profile)
{
    return pattern_chessboard(profile, 8);
}

/* No mirror image or rotation of an F is an F. */
static void draw_letter_f(Picture *picture, int x, int y, int stroke, Colour colour)
{
    picture_fill(picture, x, y, stroke, 5 * stroke, colour);
    picture_fill(picture, x, y, 4 * stroke, stroke, colour);
    picture_fill(picture, x, y + 2 * stroke, 3 * stroke, stroke, colour);
}

Picture *pattern_test_card(const Profile *profile)
{
    int width = profile->width;
    int height = profile->height;
    /* A frame one pixel wide loses a side to any shift. */
    Picture *card = pattern_plain(profile, COLOUR_BLACK);
    picture_fill(card, 1, 1, width - 2, height - 2, COLOUR_WHITE);
    draw_letter_f(card, width / 8, height / 16, MIN(width / 7, height / 14), COLOUR_BLACK);
    /* The diagonal passes through every bit of a byte. */
    for (int step = 0; step < MIN(width, height); step++) {
        picture_fill(card, width - 1 - step, step, 1, 1, COLOUR_BLACK);
    }
    for (Colour colour = COLOUR_BLACK; (int)colour < profile->colours; colour++) {
        picture_fill(card, width / 8, height / 2 + (int)(colour - 1) * height / 14,
                     (int)colour * width / 4, height / 16, colour);
    }
    return card;
}

const char *const pattern_names[] = {"white",      "black",    "red",       "yellow", "checker",
                                     "horizontal", "vertical", "test-card", NULL};

Picture *pattern_named(const Profile *profile, const char *name)
{
    static Picture *(*const drawn[])(const Profile *) = {pattern_checker, pattern_horizontal,
                                                         pattern_vertical, pattern_test_card};
    for (size_t i = 0; pattern_names[i]; i++) {
        if (g_ascii_strcasecmp(name, pattern_names[i]) == 0) {
            return i < COLOUR_UNKNOWN ? pattern_plain(profile, (Colour)i)
                                      : drawn[i - COLOUR_UNKNOWN](profile);
        }
    }
    return NULL;
}

struct rpc_window pattern_patch_window(const Profile *profile)
{
    int bytes = profile->width / 8;
    return (struct rpc_window){(uint16_t)(8 * (bytes * 5 / 8)),
                               (uint16_t)(profile->height * 13 / 16),
                               (uint16_t)(8 * MAX(1, bytes / 4)), (uint16_t)(profile->height / 8)};
}

void pattern_draw_patch(Picture *picture, const struct rpc_window *window)
{
    int stroke = MIN(window->width / 6, window->height / 7);
    picture_fill(picture, window->x, window->y, window->width, window->height, COLOUR_BLACK);
    draw_letter_f(picture, window->x + stroke, window->y + stroke, stroke, COLOUR_WHITE);
}

bool pattern_check_colours(const Profile *profile, const char *name, const Picture *picture,
                           GError **error)
{
    for (int i = 0; i < picture->width * picture->height; i++) {
        Colour colour = picture->pixels[i];
        if (colour == COLOUR_UNKNOWN) {
            return error_set(error, ERROR_INPUT,
                             "the pixel at %d, %d of %s is not white, black, red or yellow: save "
                             "it without greys or smoothing",
                             i % picture->width, i / picture->width, name);
        }
        if ((int)colour >= profile->colours) {
            return error_set(error, ERROR_INPUT, "%s cannot show %s, which '%s' has at %d, %d",
                             profile->id, colour_name(colour), name, i % picture->width,
                             i / picture->width);
        }
    }
    return true;
}
