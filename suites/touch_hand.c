#include "suites/touch_hand.h"

#include "harness/base/process.h"
#include "harness/rig/touch.h"
#include "suites/asking.h"

/* 25 scans in monitor mode. */
static const double ROBOT_PATIENCE_S = 1;

bool hand_is_robot(const Rig *rig)
{
    return rig_touch_settings(rig)->finger.command != NULL;
}

static char *command_for(const Hook *finger, int target)
{
    g_autofree char *number = g_strdup_printf("%d", target);
    GString *command = g_string_new(finger->command);
    g_string_replace(command, RIG_FILE_TARGET, number, 0);
    return g_string_free(command, FALSE);
}

bool hand_touch(Rig *rig, int target, GError **error)
{
    const Hook *finger = &rig_touch_settings(rig)->finger;
    if (finger->command) {
        g_autofree char *command = command_for(finger, target);
        return process_run_shell(command, "moves the finger", finger->timeout_s, error);
    }
    g_autofree char *request = g_strdup_printf(
        "Touch the centre of the cross with %d dot%s, and let go.", target, target > 1 ? "s" : "");
    asking_tell(rig, request);
    return true;
}

bool hand_lift(Rig *rig, GError **error)
{
    const Hook *finger = &rig_touch_settings(rig)->finger;
    g_autofree char *command = finger->command ? command_for(finger, 0) : NULL;
    return !command ||
           process_run_shell_to_end(command, "lifts the finger", finger->timeout_s, error);
}

bool hand_keep_off(Rig *rig, GError **error)
{
    if (!hand_is_robot(rig)) {
        asking_tell(rig, "Keep everything off the glass until you are asked to touch it.");
    }
    return hand_lift(rig, error);
}

double hand_patience_s(const Rig *rig)
{
    return hand_is_robot(rig) ? ROBOT_PATIENCE_S : rig_touch_settings(rig)->patience_s;
}

Answer hand_confirm(Rig *rig, const char *question)
{
    if (hand_is_robot(rig)) {
        return ANSWER_YES;
    }
    for (bool is_yes = false;;) {
        g_autofree char *answer = asking_ask(rig, question, ASKING_YES_OR_NO, NULL);
        if (!answer) {
            return ANSWER_NONE;
        }
        if (asking_is_yes_or_no(answer, &is_yes)) {
            return is_yes ? ANSWER_YES : ANSWER_NO;
        }
    }
}
