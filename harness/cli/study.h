/* What shmoo, temperature and soak share: one unit on one rig, and the record of the whole test. */
#pragma once

#include "harness/cli/rig_options.h"
#include "harness/result/cycle.h"

/* Start from {0}. */
typedef struct {
    JobFlags job;
    RigFlags rig;
    const char *usual_suite; /* set it before study_parse() for the command to take --suite */
    Profile *profile;
    Lab *lab;
    Result *record; /* the limits, facts and notes; its checks hold no measurement */
} Study;

void study_clear(Study *study);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Study, study_clear)

/* Reads the command line, with the command's own `entries`, and loads the suite and the profile. */
bool study_parse(Study *study, const char *summary, const GOptionEntry *entries, int argc,
                 char **argv, GError **error);

/* Takes the rig, and begins the record. */
bool study_open(Study *study, const char *command, GError **error);

/* An array of double from "0, 25,40". `option` names it in errors. */
GArray *study_parse_list(const char *option, const char *text, const char *unit, GError **error);

/* Runs a suite, and copies its facts and notes to the record. `folder` may be NULL. */
Result *study_run(Study *study, const Suite *suite, RunFolder *folder);

/* Records what ended the test early, unless `fault` is NULL. A failure among `cycles`, which may be
 * NULL, stands whatever came after it. */
void study_note_fault(Study *study, const GError *fault, const GArray *cycles);

/* Writes the table and the page, commits, and says where they are. */
bool study_save(const Result *record, RunFolder *folder, const char *table_name, const char *table,
                const char *html, const GError *html_error, GError **error);

/* The record's error becomes the error. `error` is already set if nothing could be `saved`. */
ExitStatus study_status(const Study *study, Verdict verdict, bool saved, GError **error);

/* Gives the rig up. A supply that stays on becomes the record's error. */
void study_close(Study *study);
