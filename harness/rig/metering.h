/* How a run measures current. Each kind of meter has one of these tables. */
#pragma once

#include "harness/analysis/power.h"
#include "harness/rig/clock_map.h"
#include "harness/rig/rig.h"

/* Every member is there. A failure becomes the rig's fault. */
typedef struct {
    /* Before the capture starts, and just after. */
    void (*start)(Rig *rig);
    void (*check_wiring)(Rig *rig);

    /* Makes a refresh, and reads through it. Both keep a window if they have read. */
    void (*measure_refresh)(Rig *rig, const char *name, enum rpc_refresh kind);
    void (*measure_rest)(Rig *rig);

    /* When the target has made its last mark, or the run has broken off. */
    void (*stop)(Rig *rig);

    /* Once the capture is finished. */
    void (*judge)(Rig *rig);
} MeterKind;

extern const MeterKind polled_meter_kind, recorder_kind;

/* From that mark to the latest. None is kept of a refresh that only proves the meter. */
void metering_keep_window(Rig *rig, guint from, bool is_rest, double estimate_a);

/* Once the capture is finished. It measures the rig's windows. */
Power *metering_start_judging(Rig *rig, PowerSetup setup);

/* Adds what the load on BUSY took of a reading, during `busy_share` of which BUSY was high. */
void metering_allow_for_busy(const RigFile *file, double busy_share, Metered *reading);

/* Adds the facts of the meter, and of the load on BUSY. */
void metering_record(const RigFile *file, Result *result, const char *description,
                     const char *accuracy);

/* The stated accuracy, in words. The caller frees it. */
char *metering_stated_accuracy(const RigFile *file);

/* Adds the facts and notes of a PPK2. */
void metering_record_recorder(const RigFile *file, const Recorder *recorder, Result *result);

/* Gives `take` each slice of a stopped recording that `map` places, sketches them in the result,
 * and saves them in `path` unless that is NULL. */
bool metering_replay(const RigFile *file, Recorder *recorder, const ClockMap *map, const char *path,
                     Result *result, void (*take)(void *context, const Metered *metered),
                     void *context, GError **error);

/* Makes it the rig's fault that the meter is not shown to carry the panel's current. */
void metering_refuse_bypassed(Rig *rig, const char *evidence);

/* BUSY may outlast the booster by this much. */
#define METERING_REFRESH_TAIL_S 0.5
