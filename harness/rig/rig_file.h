/* A rig file: the target, the instruments and the bus settings. docs/rigs.md gives the format. */
#pragma once

#include "harness/base/ini.h"
#include "harness/instruments/analyser.h"
#include "harness/instruments/meter.h"
#include "harness/instruments/recorder.h"
#include "harness/instruments/scope.h"
#include "harness/instruments/supply.h"
#include "harness/link/link.h"

#define RIG_FILE_TEMPERATURE "{temperature}"
#define RIG_FILE_HUMIDITY "{humidity}"
#define RIG_FILE_PHOTO "{file}"

/* The override with which `watch` opens any rig. */
#define RIG_FILE_NO_STUB "target.stub=no"

/* At most one of the first two has a driver. */
typedef struct {
    MeterSettings polled; /* a high range of 0 is chosen for the panel */
    RecorderSettings recorder;
    double gain_error; /* as a fraction of the reading; NAN for the maker's figures */
    double offset_a;
    int readings; /* of each resting current */
    double settle_s;
    bool has_low_burden; /* the user vouches that no range of it starves a panel */
} RigMeter;

/* From BUSY to ground. A panel that holds BUSY high feeds it through the meter. */
typedef struct {
    double ohms;      /* INFINITY behind a buffer; NAN if it is not stated */
    double tolerance; /* as a fraction */
} BusyLoad;

/* What measures bus timing for a millisecond at a time. Unstated, limits and shmoo take the best
 * that the rig has, and other suites none. */
typedef enum { BURST_UNSTATED, BURST_NONE, BURST_TARGET, BURST_SCOPE, BURST_ANALYSER } BurstSource;

typedef struct {
    BurstSource source;
    AnalyserSettings analyser; /* this and the rest are for BURST_ANALYSER */
    double skew_s;
    int samples;
} RigBurst;

/* A command of the user's. */
typedef struct {
    const char *command; /* NULL if there is none */
    double timeout_s;
} Hook;

typedef struct {
    Hook set; /* {temperature} in its command stands for degrees C */
    double tolerance_c;
    double settle_timeout_s;   /* for the panel's sensor to agree */
    double dwell_s;            /* after that */
    Hook read;                 /* prints degrees C, and perhaps %RH */
    double humidity_tolerance; /* in points of %RH */
    double poll_s;             /* between readings while a stress is held */
} ChamberSettings;

#define RIG_FILE_TARGET "{target}"

typedef struct {
    Hook finger;       /* no command if the operator touches the screen */
    double aim_m;      /* how far from a target's centre the finger may land */
    double patience_s; /* for the operator's touch, before asking */
} TouchSettings;

/* The strings belong to it. Numbers that are not given and have no default are NAN. */
typedef struct {
    const char *name;
    bool simulated;
    bool keep_update_interval;
    double reset_max_s;
    double supply_v;
    double room_c;
    GByteArray *partial_waveform; /* or NULL */
    const char *lock;             /* a path, or NULL for one named after the port */
    double lock_timeout_s;
    int repeats; /* of a run in which an instrument overran */

    bool has_stub; /* without it, the port and MARK may be missing, and nothing is flashed */
    const char *const *shell; /* the words that come before the command of `watch --exec` */
    LinkOptions target;
    Hook flash;
    bool flash_needs_boot_loader;
    LinkSettings spi;
    AnalyserSettings analyser;
    double skew_s;
    bool has_made_up_edges;
    RigBurst burst;
    ScopeSettings scope; /* no driver if the rig has none */
    RigMeter meter;
    BusyLoad busy_load;
    SupplySettings supply; /* no driver if the rig has none */
    bool level_shifted;    /* the lines follow the panel's supply, so that it may vary */
    ChamberSettings chamber;
    Hook camera;                /* {file} in its command stands for the photograph to write */
    const char *camera_corners; /* as written, or NULL */
    double camera_settle_s;
    TouchSettings touch;

    Ini *ini;
    GPtrArray *owned;
} RigFile;

/* `overrides` are "SECTION.KEY=VALUE", NULL-terminated; or NULL. */
RigFile *rig_file_load(const char *path, const char *const *overrides, GError **error);
void rig_file_free(RigFile *file);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(RigFile, rig_file_free)

/* Whether it has a meter of either kind. */
bool rig_file_has_meter(const RigFile *file);

/* Whether a supply or a PPK2 switches the panel's power; and whether one also sets its voltage. */
bool rig_file_switches_power(const RigFile *file);
bool rig_file_sets_voltage(const RigFile *file);

/* Whether its oscilloscope has SCL, SDA and CS. */
bool rig_file_scope_sees_frames(const RigFile *file);

/* What the samples of this rig's analyser mean. */
Sampling rig_file_sampling(const RigFile *file);
