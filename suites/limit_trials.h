/* Whether a panel works at its datasheet's timing limits. docs/limits.md has the method. */
#pragma once

#include "suites/trial.h"

/* Adds each limit.* check that the profile has a limit for, promised and not yet measured. */
void limit_trials_list(const Profile *profile, Result *result);

/* Of each listed check. */
void limit_trials_explain(Result *result, const char *why_skipped);

/* At the supply's present voltage. */
bool limit_trials_run(Trial *trial, Lab *lab, const Profile *profile, Result *result,
                      GError **error);
