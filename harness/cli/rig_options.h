/* The options that name a rig, and a run of one procedure on it. */
#pragma once

#include "harness/cli/job.h"
#include "harness/rig/lab.h"
#include "suites/suites.h"

/* As typed. Start from {0}. */
typedef struct {
    char *rig, *wires;
    char **assignments;
    gboolean debug;
} RigFlags;

void rig_flags_clear(RigFlags *flags);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(RigFlags, rig_flags_clear)

void rig_flags_add(RigFlags *flags, GOptionContext *context);

bool rig_flags_name_virtual(const RigFlags *flags);

/* Takes the rig, and catches signals from here on. `extra` is one more assignment, or NULL. */
Lab *rig_flags_open(const RigFlags *flags, const char *panel, const char *extra, GError **error);

/* Runs a suite with its progress shown, and saves the capture in `folder` unless that is NULL. */
Result *rig_run_suite(Lab *lab, const Profile *profile, const Suite *suite, const JobFlags *job,
                      RunFolder *folder);

/* The same for one run of many, whose steps would flood a log. */
Result *rig_run_suite_in_brief(Lab *lab, const Profile *profile, const Suite *suite,
                               const JobFlags *job, RunFolder *folder);

/* Ends the debug log of a run, and stages it after a rig fault or an overrun, or with --debug. */
void rig_keep_debug_log(const Result *result, RunFolder *folder);
