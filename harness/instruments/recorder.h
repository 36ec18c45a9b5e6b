/* A meter that records without a pause, with MARK and BUSY beside the current: a Nordic PPK2. The
 * panel's supply passes through its switch, which is on only while its child process lives. */
#pragma once

#include "harness/base/changes.h"
#include "harness/instruments/instrument.h"
#include "harness/instruments/message.h"

typedef struct {
    InstrumentAddress address;
    bool is_source; /* it feeds the panel, and does not just stand in series */
    int mark_input, busy_input;
    double current_limit_a; /* above it, the output goes off during a recording */
} RecorderSettings;

typedef struct Recorder Recorder;

/* Returns with the output off. The caller vouches for `volts`, which in series too must be the
 * panel's: the PPK2 measures no voltage, but its calibration needs it. */
Recorder *recorder_open(const RecorderSettings *settings, double volts, GError **error);

/* Switches off, and frees the recorder either way. */
bool recorder_close(Recorder *recorder, GError **error);

/* Both are owned by the recorder. */
const char *recorder_description(const Recorder *recorder);
const char *recorder_calibration(const Recorder *recorder);

/* Whether some program has stored a gain other than 1 in it. That gain is not applied. */
bool recorder_has_user_gain(const Recorder *recorder);

bool recorder_switch_on(Recorder *recorder, GError **error);

/* Whether its process has ended, and the output with it. */
bool recorder_has_failed(const Recorder *recorder);

/* Begins a recording, which takes the place of the last. Its slices wait in a temporary file. */
bool recorder_start(Recorder *recorder, GError **error);

typedef struct {
    int64_t samples;
    guint mark_edges;
    double sum_a; /* of all those samples */
} RecorderProgress;

/* Waits up to `timeout_ms` for more samples. Fails once the recording has. */
bool recorder_wait(Recorder *recorder, int timeout_ms, RecorderProgress *progress, GError **error);

/* Fails if the recording had. It may be called with none running. */
bool recorder_stop(Recorder *recorder, GError **error);

/* The rest are for a recording that has stopped. */

/* Of int64_t: the samples at which LINE_MARK or LINE_BUSY moved. */
const GArray *recorder_edges(const Recorder *recorder, Line line);

/* The slices in order; false after the last. */
bool recorder_next_slice(Recorder *recorder, CurrentSlice *slice);
