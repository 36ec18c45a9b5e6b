/* What the files of `doctor` share. */
#pragma once

#include "harness/rig/lab.h"

typedef struct {
    Lab *lab;
    const RigFile *file;
    const Profile *profile; /* NULL if no panel is named */
    int faults, doubts;
} Visit;

/* Prints one line, and counts it if it is a fault (VERDICT_ERROR) or a doubt. */
void visit_say(Visit *visit, Verdict verdict, const char *subject, const char *format, ...)
    G_GNUC_PRINTF(4, 5);

/* Reports the error, if there is one, and returns whether all was well. */
bool visit_is_well(Visit *visit, const char *subject, GError **error);

/* Lists what this rig can decide of the panel, and what it cannot. The rig must have no fault. */
void visit_list_reach(Visit *visit);
