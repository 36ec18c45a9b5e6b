/* The one judge: a check's measurements and its figure in, its verdict out. It keeps no state, so a
 * stored result under new limits is judged as a fresh one is. docs/results.md has the rules. */
#pragma once

#include "harness/result/result.h"

/* Sets the check's verdict, worst value, violations, note and remedy. A check with no measurement
 * is skipped, and keeps the note that says why. After a rig fault, nothing passes or fails. */
void judge_check(const Result *result, Check *check);

/* Adds the measurement, judges the check, and returns its verdict. */
Verdict judge_add(const Result *result, Check *check, Measurement measurement);

/* The verdict that this measurement alone would give the check. */
Verdict judge_measurement(const Result *result, const Check *check, const Measurement *measurement);
