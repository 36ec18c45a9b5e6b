/* What shmoo, temperature, soak and stress share: one unit on one rig, and the record of the whole
 * test. */
#pragma once

#include "harness/cli/rig_options.h"
#include "reports/characterize/soak_log.h"

/* Start from {0}. */
typedef struct {
    JobFlags job;
    RigFlags rig;
    const char *usual_suite;  /* set it before study_parse() for the command to take --suite */
    const char *operand_name; /* likewise, for it to take one operand */
    char *operand;            /* NULL if none was given */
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

/* Takes the rig again, after the lab was closed. */
bool study_take_rig(Study *study, GError **error);

/* From 1 s to 10000 h. With no `text`, *seconds stays. `option` names it in errors. */
bool study_parse_time(const char *option, const char *text, double *seconds, GError **error);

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

/* Sets the chamber back to the room. A failure is noted as by study_note_fault(). */
void study_release_chamber(Study *study, const GArray *cycles);

/* Gives the rig up. A supply that stays on becomes the record's error. */
void study_close(Study *study);

/* study_cycle.c */

/* The rest between cycles: `asked_s` or, for NAN, the usual; never less than the panel needs. */
double study_interval_s(const Profile *profile, double asked_s);

/* The temperature of the datasheet's figures, or NAN. */
double study_stated_c(const Profile *profile);

bool study_varies_with_temperature(const Check *check);

/* Judges a run again: the datasheet gives times and currents for one temperature only, and a run in
 * a chamber needs no meter. */
void study_judge_at(const Study *study, Result *result, double celsius);

typedef struct {
    Colour colour;    /* to fill the glass with; unknown runs the job's suite */
    double elapsed_s; /* of the test, before the rest */
    double rested_s;
    double chamber_c; /* NAN in the room */
} CycleOrder;

/* Runs a cycle, prints it, adds it to `cycles` and saves them. A rig fault is only its verdict. */
bool study_run_cycle(Study *study, const SoakLog *log, GArray *cycles, CycleOrder order,
                     GError **error);

/* Gets ready to try again after the last of `faults` in a row, or fails if they are too many. */
bool study_bear_fault(Study *study, int faults, const char *reason, GError **error);
