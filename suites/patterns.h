/* The pictures that the suites show, at a panel's size. */
#pragma once

#include "fixtures/stub/rpc.h"
#include "harness/base/picture.h"
#include "harness/profile/profile.h"

Picture *pattern_plain(const Profile *profile, Colour colour);

/* Half black and half white: the datasheets state their currents for a change from the first of
 * these to the second. */
Picture *pattern_horizontal(const Profile *profile);
Picture *pattern_vertical(const Profile *profile);

Picture *pattern_chessboard(const Profile *profile, int side);

/* Squares of 8 pixels, the first black. */
Picture *pattern_checker(const Profile *profile);

/* Has every colour of the panel, and changes under any mirroring, shift or swap of colours. */
Picture *pattern_test_card(const Profile *profile);

/* The names that scripts give patterns, NULL-terminated: first the colours, in their order. */
extern const char *const pattern_names[];

/* NULL if there is none of that name. It may have a colour that the panel lacks. */
Picture *pattern_named(const Profile *profile, const char *name);

/* Fails unless the panel can show every pixel of the picture. */
bool pattern_check_colours(const Profile *profile, const char *name, const Picture *picture,
                           GError **error);

/* Low and to the right, so that on a large panel its coordinates need their high bits. */
struct rpc_window pattern_patch_window(const Profile *profile);
void pattern_draw_patch(Picture *picture, const struct rpc_window *window);
