/* What `lot run` shares with `lot report`: the options that name a lot and its plan, and the
 * report itself. */
#pragma once

#include "harness/cli/job.h"
#include "harness/lot/lot.h"

typedef struct {
    char *size, *aql, *sample, *reference;
    char **readings;
    gboolean zero_failures;
} LotFlags;

void lot_flags_clear(LotFlags *flags);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(LotFlags, lot_flags_clear)

void lot_flags_add(LotFlags *flags, GOptionContext *context);
bool lot_flags_plan(const LotFlags *flags, Plan *plan, GError **error);

/* Gathers the lot that `job` names from the NULL-terminated `paths`, saves its report at job->out,
 * or else under `parent`, and prints the decision. job->panel and job->limits, if given, are for
 * people's readings. */
ExitStatus lot_report(const LotFlags *flags, const JobFlags *job, Terms terms,
                      const char *const *paths, const char *parent, GError **error);

ExitStatus command_lot_run(int argc, char **argv, GError **error);
ExitStatus command_lot_report(int argc, char **argv, GError **error);
