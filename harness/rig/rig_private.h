/* What the files that make up a Rig share. */
#pragma once

#include "harness/rig/live.h"
#include "harness/rig/metering.h"
#include "harness/rig/session.h"

typedef struct {
    char *name;
    guint mark;
} MarkedStep;

/* Taken between this mark and the one before. */
typedef struct {
    guint mark;
    Metered metered;
} MarkedReading;

typedef struct {
    guint from, to;
} MarkedSpan;

/* Where a current is judged. */
typedef struct {
    MarkedSpan marks;
    bool is_rest;
    double estimate_a;
} MarkedWindow;

typedef struct Probing Probing;
typedef struct Ledger Ledger;
typedef struct Camera Camera;

struct Rig {
    const Session *session;
    const RigFile *file;
    Result *result;
    Link *link;
    Live *live;
    bool identity_shown; /* or the panel may have a related controller */
    bool lacks_partial_waveform;
    uint32_t capabilities;

    GError *fault;
    char *unanswered; /* how BUSY failed the target, which ends the procedure but is no fault */

    Mark mark; /* the latest */
    GArray *steps, *readings, *windows;
    GArray *power_windows;     /* of PowerWindow: `windows` once they are judged */
    guint last_pause;          /* the mark at which the last wait or refresh ended */
    const MeterKind *metering; /* NULL without a meter */
    GPtrArray *promises;       /* of ids */
    bool promised_groups[GROUP_COUNT];
    GArray *returns; /* of guint: the marks just after an outside driver's refresh calls */
    bool has_crashed;
    double refresh_peak_a; /* NAN until a refresh has been read for the record */
    bool meter_unproven;   /* it has read at rest, and seen no refresh since */
    bool proving_meter;    /* readings serve only that, and are not kept */
    double carried_s;      /* when the meter last showed a refresh's current, by the target */
    double read_s;         /* when it was last read for the record, likewise */
    double sensor_c;       /* NAN until read */

    Probing *probing;   /* NULL unless the suite has asked for levels */
    GArray *afterwards; /* of RigAfterwards * */

    Ledger *ledger; /* the procedure's own values and checks */

    GArray *own_settings; /* of MarkedSpan: from a rig_command() to the next deep sleep */
    guint commands;       /* sent by rig_command() */
    LinkSettings bus;
    bool has_overdriven; /* pixels were sent beyond the datasheet's timing limits */
    bool is_asleep;

    Camera *camera;   /* NULL without one */
    bool has_settled; /* the capture has ended */

    Picture *ram, *glass;
    double busy_s;      /* of the last refresh, by the target's clock */
    double refreshed_s; /* when the last refresh ended, by the target's clock; NAN before */
};

/* Takes the outcome of a link call that was given &rig->fault, and returns it. */
bool rig_note_call(Rig *rig, bool succeeded);

bool rig_mark(Rig *rig, MarkInterval before);

/* Waits for BUSY to end, with the meter reading if there is one, up to the panel's timeout. Returns
 * how long that took, or NAN. */
double rig_await_idle(Rig *rig, Meter *meter);

/* Shows what was uploaded, with `meter` reading through it unless that is NULL. */
void rig_run_refresh(Rig *rig, const char *name, enum rpc_refresh kind, Meter *meter);
void rig_keep_update_interval(Rig *rig);
void rig_forget_ram(Rig *rig);

/* Before the capture starts. */
void rig_start_metering(Rig *rig);
bool rig_take_reading(Rig *rig, Meter *meter, MarkInterval during);

/* Without a meter that can, it is an ordinary refresh. */
void rig_meter_refresh(Rig *rig, const char *name, enum rpc_refresh kind);

/* Judges the readings, once the recording is finished. */
void rig_judge_current(Rig *rig);

/* Likewise the oscilloscope's traces. */
void rig_judge_levels(Rig *rig);
void rig_free_probing(Probing *probing);

/* Before the capture starts: fails if the rig has a camera that does not work. */
bool rig_start_camera(Rig *rig);
/* What the glass should show now. */
void rig_photograph(Rig *rig, const char *name);
void rig_judge_glass(Rig *rig);
void rig_free_camera(Camera *camera);

Ledger *ledger_new(void);
void ledger_free(Ledger *ledger);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Ledger, ledger_free)

/* Of what was done since the mark `from`. `window` is how many windows there were before it: the
 * meter has added one if it has read. */
RigRefresh rig_values_of_refresh(Rig *rig, const RigShowing *showing, guint from, guint window);
RigValue rig_value_of_rest(Rig *rig, guint window);

/* After rig_judge_current(). */
void rig_judge_own_checks(Rig *rig);

/* At a deep sleep, after which a reset restores the controller's settings. */
void rig_end_own_settings(Rig *rig);

/* Keeps what failed under a procedure's own settings from being held against the panel. */
void rig_excuse_own_settings(Rig *rig);

/* If the target was lost in a call of an outside driver, makes the fault say so. */
void rig_explain_crash(Rig *rig);

/* Says what an outside driver lacks, and releases the checks that depend on it from promises. */
void rig_report_own_driver(Rig *rig);

/* Withdraws the partial refresh if neither the panel nor the rig has a waveform for it. */
void rig_settle_partial_refresh(Rig *rig);

/* Lists the panel.* checks. Call it before the recording starts. */
void rig_add_panel_checks(Rig *rig);
void rig_identify(Rig *rig);
