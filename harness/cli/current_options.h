/* The options that bring a current meter's file to `check`, and those for battery life. */
#pragma once

#include "harness/current/current.h"

/* Start from {0}. */
typedef struct {
    char *path, *unit, *time_unit, *rate, *column, *time_column; /* as typed */
    char *offset, *accuracy, *supply_voltage;
    Accuracy stated_accuracy;
    CurrentSetup setup;
    Trace *trace; /* NULL without --current */
} CurrentFlags;

void current_flags_clear(CurrentFlags *flags);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(CurrentFlags, current_flags_clear)

void current_flags_add(CurrentFlags *flags, GOptionContext *context);

/* Leaves *volts alone without --supply-voltage. */
bool current_flags_supply(const CurrentFlags *flags, double *volts, GError **error);

/* Reads the options and the file's heading, so that a slip shows before a long capture is read.
 * `has_voltages` is for an oscilloscope's capture, which has its own use for --supply-voltage. */
bool current_flags_open(CurrentFlags *flags, bool has_voltages, GError **error);

/* Settles the power checks of a result whose capture is analysed, with a file or without. */
bool current_flags_judge(const CurrentFlags *flags, const Profile *profile, Result *result,
                         GError **error);

/* As typed. Start from {0}. */
typedef struct {
    char *capacity, *interval;
} BatteryFlags;

void battery_flags_clear(BatteryFlags *flags);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(BatteryFlags, battery_flags_clear)

void battery_flags_add(BatteryFlags *flags, GOptionContext *context);
bool battery_flags_check(const BatteryFlags *flags, GError **error);

/* Adds the estimate, if one was asked for. */
void battery_flags_apply(const BatteryFlags *flags, Result *result);
