#include "harness/rig/burst_decoding.h"
#include "suites/patterns.h"
#include "suites/procedures.h"
#include "suites/trial.h"

static bool take_timing_bursts(Lab *lab, const Profile *profile, Result *result, GError **error)
{
    if (lab_file(lab)->burst.source <= BURST_NONE) {
        return true;
    }
    Trial *trial =
        trial_start(lab, profile, (TrialOptions){.timing_result = result}, result, error);
    if (!trial || !trial_end(trial, error)) {
        return false;
    }
    burst_settle_timing(result);
    return true;
}

void passage_read_panel(Rig *rig)
{
    rig_step(rig, "Set up and read the registers");
    rig_wake(rig);
    rig_read_registers(rig);
    rig_check_ram(rig);
    rig_promise_group(rig, GROUP_WRITE);
    /* An outside driver need not send a window's words as they come. */
    if (rig_can(rig, RPC_CAN_WINDOW) && !rig_can(rig, RPC_OWN_DRIVER)) {
        rig_afterwards(rig, take_timing_bursts);
    }
}

void passage_send_frames(Rig *rig)
{
    g_autoptr(Picture) card = pattern_test_card(rig_profile(rig));

    rig_step(rig, "A frame for each word");
    rig_send_frames(rig, card);
}

void passage_measure_power(Rig *rig)
{
    g_autoptr(Picture) horizontal = pattern_horizontal(rig_profile(rig));
    g_autoptr(Picture) vertical = pattern_vertical(rig_profile(rig));

    rig_step(rig, "Horizontal pattern");
    rig_upload(rig, horizontal, NULL);
    rig_refresh(rig, "horizontal pattern", RPC_REFRESH_FULL);

    rig_step(rig, "Vertical pattern, metered");
    rig_upload(rig, vertical, NULL);
    rig_refresh_metered(rig, "vertical pattern");
    rig_promise(rig, "power.update_mean");
    rig_promise(rig, "power.update_charge");

    rig_step(rig, "Standby current");
    rig_measure_rest(rig);
    rig_promise(rig, "power.standby");
    rig_promise(rig, "power.sleep");
    if (rig_can(rig, RPC_LACKS_SLEEP)) {
        return;
    }

    rig_step(rig, "Deep-sleep current");
    rig_sleep_deepest(rig);
    rig_measure_rest(rig);
    rig_promise(rig, "power.deep_sleep");

    rig_step(rig, "Wake");
    rig_wake(rig);
}

void passage_show_test_card(Rig *rig)
{
    g_autoptr(Picture) card = pattern_test_card(rig_profile(rig));
    struct rpc_window window = pattern_patch_window(rig_profile(rig));

    rig_step(rig, "Test card");
    rig_upload(rig, card, NULL);
    if (rig_can(rig, RPC_CAN_PARTIAL_REFRESH)) {
        rig_refresh(rig, "test card", RPC_REFRESH_FULL);

        rig_step(rig, "Refresh a window");
        pattern_draw_patch(card, &window);
        rig_upload(rig, card, &window);
        rig_refresh(rig, "test card with a window", RPC_REFRESH_PARTIAL);
        return;
    }
    if (rig_can(rig, RPC_CAN_WINDOW)) {
        pattern_draw_patch(card, &window);
        rig_upload(rig, card, &window);
    }
    rig_refresh(rig, "test card", RPC_REFRESH_FULL);
}

static void show_whole(Rig *rig, const char *name, const Picture *picture)
{
    rig_upload(rig, picture, NULL);
    rig_refresh(rig, name, RPC_REFRESH_FULL);
}

/* The card locates the panel, black shows what stays white, and white will show the rest. */
static void inspect_glass(Rig *rig)
{
    enum { SQUARE = 24 };
    g_autoptr(Picture) card = pattern_test_card(rig_profile(rig));
    g_autoptr(Picture) black = pattern_plain(rig_profile(rig), COLOUR_BLACK);
    g_autoptr(Picture) chessboard = pattern_chessboard(rig_profile(rig), SQUARE);

    rig_step(rig, "Patterns for the camera");
    show_whole(rig, "test card", card);
    show_whole(rig, "black", black);
    show_whole(rig, "chessboard", chessboard);
    rig_look_for_ghost(rig, SQUARE);
}

void passage_leave_white(Rig *rig)
{
    g_autoptr(Picture) white = pattern_plain(rig_profile(rig), COLOUR_WHITE);

    if (rig_begin_inspection(rig)) {
        inspect_glass(rig);
    }
    rig_step(rig, "Clear to white");
    rig_upload(rig, white, NULL);
    rig_refresh(rig, "white", RPC_REFRESH_FULL);
    rig_promise(rig, "refresh.full");
    rig_promise(rig, "picture.match");

    rig_step(rig, "Deep sleep");
    rig_sleep_deepest(rig);
}
