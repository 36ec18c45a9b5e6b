#include "suites/touch.h"

#include "suites/procedures.h"
#include "suites/touch_hand.h"
#include "suites/touch_targets.h"
#include "suites/touch_test.h"

/* All that needs no refresh comes first, so that a bad chip or cable costs none. */
static bool test_chip(TouchTest *test)
{
    rig_step(test->rig, "Start the touch chip");
    rig_sleep_deepest(test->rig);
    if (!touch_test_start(test)) {
        return false;
    }
    rig_step(test->rig, "No touch at rest");
    return touch_test_at_rest(test) && touch_test_off_meter(test);
}

static void test_targets(TouchTest *test)
{
    Rig *rig = test->rig;
    g_autoptr(Picture) targets = touch_targets_picture(rig_profile(rig));

    rig_step(rig, "Draw the targets");
    rig_wake(rig);
    rig_upload(rig, targets, NULL);
    rig_refresh(rig, "touch targets", RPC_REFRESH_FULL);
    rig_sleep_deepest(rig);

    rig_step(rig, "Touch the targets");
    touch_test_press_targets(test);
    touch_test_judge_int(test);
    rig_touch_stop(rig);

    rig_wake(rig);
    passage_leave_white(rig);
}

void suite_touch(Rig *rig)
{
    static const char *const ids[] = {"touch.reset_time", "touch.identity", "touch.at_rest",
                                      "touch.interrupt",  "touch.senses",   "touch.targets",
                                      "touch.error"};
    if (!rig_touch_require(rig)) {
        return;
    }
    rig_record(rig, "touch_source", "Touch chip named by",
               "the driver martinberlin/FT6X36-IDF, which also gives its registers and axes. The "
               "panel's datasheet names no chip and states no accuracy");
    rig_record(rig, "touch_finger", "Touched by",
               hand_is_robot(rig) ? "the rig's finger" : "the operator");
    for (size_t i = 0; i < G_N_ELEMENTS(ids); i++) {
        rig_check_unmeasured(rig, ids[i], "the suite stopped before it");
    }
    passage_read_panel(rig);

    TouchTest test = {.rig = rig};
    if (test_chip(&test)) {
        test_targets(&test);
    } else {
        rig_touch_stop(rig);
    }
    touch_test_judge_rest(&test);
    if (test.fault) {
        rig_abort(rig, test.fault);
    }
}
