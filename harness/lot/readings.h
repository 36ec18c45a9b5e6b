/* Readings that a person takes, from a CSV file by serial. docs/lots.md has the columns. */
#pragma once

#include "harness/lot/lot.h"
#include "harness/profile/profile.h"

/* Judges each row against the optical and inspection figures of the profile, and
 * adds it to its unit. Call it after lot_gather(). */
bool lot_read_readings(Lot *lot, const char *path, const Profile *profile, GError **error);

/* Whether such a file can give a value for this figure. */
bool readings_judge(const Figure *figure);

/* Such a file in a run folder, which `lot run --inspect` leaves. */
#define READINGS_INSPECTION_FILE "inspection.csv"

/* Reads that of each of the lot's runs that has one. Only then must `profile` be given. */
bool lot_read_inspections(Lot *lot, const Profile *profile, GError **error);

/* Fails unless such a file could hold this cell in the column with this head. */
bool readings_check_cell(const Profile *profile, const char *head, const char *cell,
                         GError **error);
