#include "harness/profile/touch_screen.h"

const char *const touch_axes_names[TOUCH_AXES_COUNT + 1] = {
    "same", "mirror_x",      "mirror_y",      "mirror_xy",
    "swap", "swap_mirror_x", "swap_mirror_y", "swap_mirror_xy"};

bool touch_screen_read(Ini *ini, const Figure *pitch, TouchScreen *screen, GError **error)
{
    static const char *const chips[] = {"none", "ft6336", NULL};
    int chip = 0;
    if (!ini_choice(ini, "panel", "touch_controller", chips, &chip, error)) {
        return false;
    }
    screen->is_fitted = chip > 0;
    screen->pitch_m = pitch ? pitch->typical / 1000 : 0;
    if (screen->is_fitted && !(screen->pitch_m >= 1e-5)) {
        return ini_refuse(
            ini, "panel", "touch_controller", error,
            "a touch screen needs [rating.pixel_pitch], with its typical figure in millimetres");
    }
    return ini_choice(ini, "panel", "touch_axes", touch_axes_names, &screen->axes, error);
}
