/* What the two files of a Lab share. */
#pragma once

#include "harness/rig/lab.h"
#include "harness/rig/rig_lock.h"
#include "harness/rig/virtual_bench.h"

struct Lab {
    RigFile *file;
    VirtualBench *bench;
    RigLock *lock;
    Link *link;
    Meter *meter;
    bool is_analyser_tried;
    /* Both are NULL while the power is off. */
    Supply *supply;
    Recorder *recorder;
};

/* Does nothing but check the voltage if the power is on already, or the rig does not switch it. */
bool lab_power_on(Lab *lab, const Profile *profile, GError **error);
