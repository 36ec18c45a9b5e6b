#include "suites/patterns.h"
#include "suites/procedures.h"

static void show_and_sleep(Rig *rig, Colour colour)
{
    g_autoptr(Picture) picture = pattern_plain(rig_profile(rig), colour);
    passage_read_panel(rig);

    rig_step(rig, "Deep-sleep current");
    rig_sleep_deepest(rig);
    rig_measure_rest(rig);

    rig_step(rig, "Refresh, metered");
    rig_wake(rig);
    rig_upload(rig, picture, NULL);
    rig_refresh_metered(rig, colour_name(colour));
    rig_promise(rig, "refresh.full");
    rig_promise(rig, "picture.match");

    rig_step(rig, "Deep sleep");
    rig_sleep(rig, RPC_SLEEP_NORMAL);
}

void suite_soak_black(Rig *rig)
{
    show_and_sleep(rig, COLOUR_BLACK);
}

void suite_soak_white(Rig *rig)
{
    show_and_sleep(rig, COLOUR_WHITE);
}
