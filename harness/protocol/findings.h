/* Turns what the rules see into checks, and gives each finding the commands around it. */
#pragma once

#include "harness/profile/profile.h"
#include "harness/protocol/rules.h"
#include "harness/protocol/sent.h"

typedef struct Findings Findings;

/* Where a finding lies: its time, and the step at fault, as findings_log() numbers them. */
typedef struct {
    int64_t sample;
    uint64_t step;
} Place;

/* Adds the checks that apply. A rule that does not, or whose lines are missing, is deaf. */
Findings *findings_new(const Profile *profile, const Sampling *sampling, Result *result);
void findings_free(Findings *findings);

/* Adds a check that is there only when asked for. */
void findings_enable(Findings *findings, RuleId rule);

/* Logs the next step. The caller adds its data to the copy, which lasts until the next call. */
Sent *findings_log(Findings *findings, Sent sent);

/* At `sample`, in the latest step. */
Place findings_here(const Findings *findings, int64_t sample);
/* At the command of that number, counted from 1. */
Place findings_at_command(const Findings *findings, uint64_t command);

void findings_pass(Findings *findings, RuleId rule);
void findings_breach(Findings *findings, RuleId rule, Place place, const char *format, ...)
    G_GNUC_PRINTF(4, 5);
/* With BREACH_MINOR, a finding that only warns. */
void findings_remark(Findings *findings, RuleId rule, Breach breach, Place place, const char *text);

/* An occasion on which the rule is not shown to be kept. */
void findings_doubt(Findings *findings, RuleId rule, Doubt doubt, Place place, const char *text);

/* A duration. `what` starts the finding, if its figure gives one: "BUSY was active for". */
void findings_measure(Findings *findings, RuleId rule, Place place, int64_t samples,
                      const char *what);

/* That or another value, with a doubt or a breach, which `remark` explains: "which is too short for
 * a refresh". */
void findings_measure_flawed(Findings *findings, RuleId rule, Place place, Measurement measured,
                             const char *what, const char *remark);

/* Has the checks judged; `aliased` as for protocol_finish(). */
void findings_finish(Findings *findings, bool aliased);
