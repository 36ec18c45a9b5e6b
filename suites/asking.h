/* Talking to the operator during a run whose context is a ScriptRun. The target is kept from
 * taking the host for lost meanwhile. */
#pragma once

#include "harness/rig/rig.h"

void asking_tell(const Rig *rig, const char *text);

/* The answer, to be freed. NULL if nobody answers, and with no error if the run has ended. */
char *asking_ask(Rig *rig, const char *question, const char *hint, GError **error);

#define ASKING_YES_OR_NO " [y/n] "

/* False if the answer is neither. */
bool asking_is_yes_or_no(const char *answer, bool *is_yes);
