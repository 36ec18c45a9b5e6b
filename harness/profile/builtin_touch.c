/* The checks of the touch screen. */
#include "harness/profile/builtin.h"

const Descriptor builtin_touch[] = {
    {"touch.reset_time", "s", "Touch chip ready after reset", GROUP_TOUCH,
     .remedy =
         "Check that the touch chip has 2.8 to 3.3 V, and compare with a panel known to be good."},
    {"touch.identity", "", "Touch chip's IDs", GROUP_TOUCH, .use = USE_RULE,
     .remedy = "Drivers for the FT6336 refuse this chip. Ask the maker which one is fitted."},
    {"touch.at_rest", "", "No touch at rest", GROUP_TOUCH, .use = USE_RULE,
     .remedy = "Check that the glass is dry, that it lies on no metal, and that the touch chip's "
               "supply is quiet. Then try another panel."},
    {"touch.interrupt", "", "INT signals a touch", GROUP_TOUCH, .use = USE_RULE,
     .remedy = "Firmware that waits for INT will miss touches. Try another panel."},
    {"touch.senses", "", "Each target is sensed", GROUP_TOUCH, .use = USE_RULE,
     .remedy = "Check that the finger is bare, or the stylus conductive and earthed. Then look for "
               "a crack in the sensor or its cable."},
    {"touch.targets", "", "Each touch lands on its target", GROUP_TOUCH, .use = USE_RULE,
     .remedy = "If a panel known to be good misses alike, correct touch_axes in the profile."},
    {"touch.error", "m", "Touch position error", GROUP_TOUCH,
     .remedy = "The plot shows whether the sensor is shifted, or wrong in one place. Rule out the "
               "finger's aim with a stylus."},
    {0},
};
