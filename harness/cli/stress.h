/* What the files of `epdhil stress` share. */
#pragma once

#include "harness/cli/study.h"
#include "harness/compare/stress.h"
#include "harness/rig/chamber.h"

enum { STRESS_HOUR_S = 3600 };

typedef struct {
    Study *study;
    const ReliabilityRow *row;
    double planned_s; /* NAN for an operator's row that takes no set time */
    double recovery_s, interval_s;
    gboolean is_by_hand, may_pass_rating, is_done;

    SoakLog *folder;
    GArray *entries, *cycles;
    StressTally tally;
    double unlogged_s; /* that has passed at the rig since the last entry */
    int lapses;        /* of the chamber, since time last counted */
    Result *before, *after;
} Stress;

/* stress_plan.c */

void stress_list_rows(const Profile *profile);

/* Finds the row, and fills in what it leaves open. `duration` is that of the option, or NULL. */
bool stress_plan(Stress *stress, const char *row, const char *duration, GError **error);

/* Fails unless the rig can run the row, and warns of what it cannot show. */
bool stress_suits_rig(const Stress *stress, GError **error);

/* stress_exposure.c */

/* Adds a line with no conditions to the log. */
bool stress_note(Stress *stress, StressEvent event, double counted_s, GError **error);

/* Runs what is left of the row in the chamber. */
bool stress_expose(Stress *stress, GError **error);

/* Brings the panel to the room's temperature, and leaves it there for `rest_s` and the dwell. */
bool stress_return_to_room(Stress *stress, double rest_s, GError **error);
