/* What `run` and `check` share: the panel under test, and where its result goes. */
#pragma once

#include "harness/cli/cli.h"
#include "harness/compare/tolerances.h"
#include "harness/profile/profile.h"
#include "harness/store/run_folder.h"
#include "suites/suites.h"

/* As typed. Start from {0}. */
typedef struct {
    char *panel, *limits, *out, *serial, *lot, *revision;
    gboolean no_report;
    char *suite_name;
    Suite *suite; /* read by job_load_suite() */
    guint cycle;  /* of a soak or a sweep, from 1 */
    char *baseline_path, *tolerances_path;
    Result *baseline; /* these two are read by job_load_baseline() */
    Tolerances *tolerances;
} JobFlags;

void job_flags_clear(JobFlags *flags);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(JobFlags, job_flags_clear)

void job_flags_add(JobFlags *flags, GOptionContext *context);

/* Adds --baseline and --tolerances. Load them before measuring, so that a bad path costs no run. */
void job_flags_add_baseline(JobFlags *flags, GOptionContext *context);
bool job_load_baseline(JobFlags *flags, GError **error);

/* Adds --suite. Load it before the profile, whose house limits may name a script's checks. `usual`
 * is the suite if none is named; NULL stands for the default. */
void job_flags_add_suite(JobFlags *flags, GOptionContext *context);
bool job_load_suite(JobFlags *flags, const char *usual, GError **error);

/* NULL unless the suite is one. */
const Script *job_script(const JobFlags *flags);

/* Stages the script and its pictures, if the suite is one. */
bool job_keep_script(const JobFlags *flags, RunFolder *folder, GError **error);

/* The panel's profile, with the house limits laid over it. */
Profile *job_load_profile(const JobFlags *flags, GError **error);

/* A result with every check of the profile, the panel's serial and lot, and the provenance. */
Result *job_blank_result(const JobFlags *flags, const char *command, const Profile *profile);

/* Saves the result, prints it and says where it is. A rig fault becomes the error. With a baseline,
 * the status is the worse of the result's and the comparison's. */
ExitStatus job_conclude(const JobFlags *flags, const Result *result, RunFolder *folder,
                        GError **error);

/* Says, before the measuring starts, if gnuplot is missing for the report. */
void job_warn_of_no_report(const JobFlags *job);
