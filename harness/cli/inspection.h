/* Leads the operator of `lot run` through the datasheet's optical readings and inspection. */
#pragma once

#include "harness/rig/lab.h"
#include "harness/store/run_folder.h"

typedef struct {
    Lab *lab;
    const Profile *profile;
    const char *serial;
    const char *instrument; /* a command that prints L*, a* and b*; NULL for the keyboard */
} Inspection;

/* Shows each pattern, ending in white, and stages the readings as a table for
 * lot_read_inspections(). */
bool inspection_lead(const Inspection *inspection, RunFolder *folder, GError **error);
