#include "harness/capture/unpowered_drive.h"

#include <glib.h>

/* A line that follows a slow supply crosses the analyser's threshold at another time than VDD: in
 * one public capture by 185 ms. Its chatter is uneven, and mostly faster than any panel's clock. */
static const double HELD_S = 0.25, SHORTEST_PERIOD_S = 40e-9;

enum { HOST_LINES = LINE_BIT(LINE_BUSY) - 1, PERIODS_OF_A_WORD = 7 };

UnpoweredDrive unpowered_drive_new(const Sampling *sampling)
{
    double rate = (double)sampling->samplerate_hz;
    return (UnpoweredDrive){.held = MAX(1, (int64_t)(HELD_S * rate)),
                            .shortest_period = MAX(4, (int64_t)(SHORTEST_PERIOD_S * rate)),
                            .clocked_at = INT64_MAX};
}

static void clock_rose(UnpoweredDrive *drive, int64_t now)
{
    int64_t period = now - drive->last_rise;
    drive->last_rise = now;
    if (period < drive->shortest_period) {
        drive->steady_periods = 0;
        return;
    }
    if (drive->steady_periods == 0 || ABS(period - drive->period) > 1 + drive->period / 8) {
        drive->period = period;
        drive->steady_periods = 0;
    }
    if (drive->steady_periods < PERIODS_OF_A_WORD && ++drive->steady_periods == PERIODS_OF_A_WORD) {
        drive->clocked_at = MIN(drive->clocked_at, now);
    }
}

void unpowered_drive_take(UnpoweredDrive *drive, Change change, bool has_supply)
{
    if (has_supply) {
        drive->high = 0;
        drive->steady_periods = 0;
        drive->clocked_at = INT64_MAX;
        return;
    }
    uint32_t risen = change.levels & HOST_LINES & ~drive->high;
    drive->high = change.levels & HOST_LINES;
    for (uint32_t left = risen; left; left &= left - 1) {
        drive->high_since[__builtin_ctz(left)] = change.sample;
    }
    if (risen & LINE_BIT(LINE_SCL)) {
        clock_rose(drive, change.sample);
    }
}

int64_t unpowered_drive_shown_at(const UnpoweredDrive *drive)
{
    int64_t earliest = drive->clocked_at;
    for (uint32_t left = drive->high; left; left &= left - 1) {
        earliest = MIN(earliest, drive->high_since[__builtin_ctz(left)] + drive->held);
    }
    return earliest;
}
