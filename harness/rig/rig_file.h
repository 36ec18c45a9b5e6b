/* A rig file: the target, the instruments and the bus settings. docs/rigs.md gives the format. */
#pragma once

#include "harness/base/ini.h"
#include "harness/instruments/analyser.h"
#include "harness/instruments/supply.h"
#include "harness/link/link.h"

#define RIG_FILE_TEMPERATURE "{temperature}"

typedef struct {
    InstrumentAddress address; /* no driver if the rig has no meter */
    double gain_error;         /* as a fraction of the reading */
    double offset_a;
    int readings; /* of each resting current */
    double settle_s;
} MeterSettings;

/* A command of the user's. */
typedef struct {
    const char *command; /* NULL if there is none */
    double timeout_s;
} Hook;

typedef struct {
    Hook set; /* {temperature} in its command stands for degrees C */
    double tolerance_c;
    double settle_timeout_s; /* for the panel's sensor to agree */
    double dwell_s;          /* after that */
} ChamberSettings;

/* The strings belong to it. Numbers that are not given and have no default are NAN. */
typedef struct {
    const char *name;
    bool simulated;
    bool keep_update_interval;
    double reset_max_s;
    double supply_v;
    GByteArray *partial_waveform; /* or NULL */
    const char *lock;             /* a path, or NULL for one named after the port */
    double lock_timeout_s;

    LinkOptions target;
    Hook flash;
    bool flash_needs_boot_loader;
    LinkSettings spi;
    AnalyserSettings analyser;
    double skew_s;
    MeterSettings meter;
    SupplySettings supply; /* no driver if the rig has none */
    bool level_shifted;    /* the lines follow the panel's supply, so that it may vary */
    ChamberSettings chamber;

    Ini *ini;
    GPtrArray *owned;
} RigFile;

/* `overrides` are "SECTION.KEY=VALUE", NULL-terminated; or NULL. */
RigFile *rig_file_load(const char *path, const char *const *overrides, GError **error);
void rig_file_free(RigFile *file);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(RigFile, rig_file_free)

/* What the samples of this rig's analyser mean. */
Sampling rig_file_sampling(const RigFile *file);
