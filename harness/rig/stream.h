/* The analyser's stream, saved and analysed as it comes. */
#pragma once

#include "harness/analysis/analysis.h"
#include "harness/rig/rig_file.h"

typedef struct Stream Stream;

/* Both are called from another thread, but never while the stream is held. */
typedef struct {
    /* Sees each batch first, and returns how many of its changes belong to the capture. */
    size_t (*admit)(void *context, const Change *changes, size_t count);
    void *context;
    BusEventSink events; /* of the capture; it may have no function */
} StreamTap;

/* `capture_path` may be NULL, to save nothing. Until stream_finish(), another thread adds to the
 * result: leave all but its facts alone. The file, the profile and the result must outlive it. */
Stream *stream_start(const RigFile *file, const Profile *profile, const char *capture_path,
                     StreamTap tap, Result *result, GError **error);
void stream_free(Stream *stream);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Stream, stream_free)

Analyser *stream_analyser(const Stream *stream);

GMutexLocker *stream_hold(Stream *stream);

/* Hold the stream while it is used. */
Analysis *stream_analysis(const Stream *stream);

/* Settles the result and the saved capture. Call it once, when the analyser has stopped or the tap
 * admits no more. */
bool stream_finish(Stream *stream, int64_t end_sample, GError **error);
