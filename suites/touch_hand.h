/* Whoever touches the screen: the operator, or a robot behind the rig's touch.finger. */
#pragma once

#include "harness/rig/rig.h"

typedef enum { ANSWER_NONE, ANSWER_NO, ANSWER_YES } Answer;

bool hand_is_robot(const Rig *rig);

/* A robot has done so when these return; the operator has only been asked. */
bool hand_touch(Rig *rig, int target, GError **error);
bool hand_keep_off(Rig *rig, GError **error);

/* After hand_touch(), even a failed one, and even if the run has ended. */
bool hand_lift(Rig *rig, GError **error);

/* How long a touch, or its end, may take to show. */
double hand_patience_s(const Rig *rig);

/* Asks whether the hand did as it was told. A robot's command has said so by succeeding. */
Answer hand_confirm(Rig *rig, const char *question);
