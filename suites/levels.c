#include "suites/patterns.h"
#include "suites/procedures.h"

void suite_levels(Rig *rig)
{
    g_autoptr(Picture) white = pattern_plain(rig_profile(rig), COLOUR_WHITE);
    passage_read_panel(rig);

    rig_step(rig, "Levels on the bus");
    rig_upload_probed(rig, white);

    rig_step(rig, "Supply and rails in a refresh");
    rig_refresh_probed(rig, "white");

    rig_step(rig, "Deep sleep");
    rig_sleep_deepest(rig);
}
