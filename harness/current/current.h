/* Judges a current meter's file against a capture that is already analysed, or by itself. */
#pragma once

#include "harness/current/accuracy.h"
#include "harness/profile/profile.h"

typedef struct {
    TraceOptions trace;
    const Accuracy *accuracy; /* NULL for that of the file's maker */
    double offset_s;          /* added to the file's times, it gives the capture's */
    bool finds_offset;        /* by matching the current to BUSY, which reads the file twice */
    bool is_sampled;          /* as in TraceSetup */
    double supply_v;          /* NAN if it is not known */
} CurrentSetup;

/* Settles the power checks, and adds the trace's outline, facts and notes. `trace` must be unread,
 * and opened with `setup->trace`. After a failure the result must not be used. */
bool current_judge(Trace *trace, const CurrentSetup *setup, const Profile *profile, Result *result,
                   GError **error);
