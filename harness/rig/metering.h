/* How a run measures current. Each kind of meter has one of these tables. */
#pragma once

#include "harness/analysis/power.h"
#include "harness/rig/rig.h"

/* Every member is there. A failure becomes the rig's fault. */
typedef struct {
    /* Before the capture starts, and just after. */
    void (*start)(Rig *rig);
    void (*check_wiring)(Rig *rig);

    /* Makes a full refresh, and reads through it. */
    void (*measure_refresh)(Rig *rig, const char *name);
    void (*measure_rest)(Rig *rig);

    /* When the target has made its last mark, or the run has broken off. */
    void (*stop)(Rig *rig);

    /* Once the capture is finished. */
    void (*judge)(Rig *rig);
} MeterKind;

extern const MeterKind polled_meter_kind, recorder_kind;

/* Adds what the load on BUSY took of a reading, during `busy_share` of which BUSY was high. */
void metering_allow_for_busy(const Rig *rig, double busy_share, Metered *reading);

/* Adds the facts of the meter, and of the load on BUSY. */
void metering_record(Rig *rig, const char *description, const char *accuracy);

/* The stated accuracy, in words. The caller frees it. */
char *metering_stated_accuracy(const Rig *rig);

/* Makes it the rig's fault that the meter is not shown to carry the panel's current. */
void metering_refuse_bypassed(Rig *rig, const char *evidence);

/* BUSY may outlast the booster by this much. */
#define METERING_REFRESH_TAIL_S 0.5
