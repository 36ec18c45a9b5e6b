/* A recording from a logic analyser, read from a file as a stream of changes. */
#pragma once

#include "harness/base/changes.h"
#include "harness/base/error.h"
#include "harness/capture/digitiser.h"

/* Zero means "not given" in every field, so start from {0}. */
typedef struct {
    const char *map; /* "scl=NAME,sda=NAME,..."; other lines are found by their usual names */
    uint64_t samplerate_hz; /* of the analyser; overrides the file's */
    int wires;              /* 3 or 4; otherwise what the file records, or else 4 */
    /* VDD is a channel like any other. Without a map, the bits are the file's channels in order. */
    bool is_for_copying;
    bool has_from, has_to;
    double from_s, to_s; /* in the recording's own time */
    double deglitch_s;   /* shorter pulses are removed */
    LogicLevels levels;  /* for an oscilloscope's file */
} CaptureOptions;

/* What to tell the user about a capture. */
typedef struct {
    const char *format;       /* "sigrok session, version 2" */
    const char *map;          /* "scl=CLK,sda=MOSI,cs=CS#": valid as --map */
    const char *rate_source;  /* completes "the sample rate comes from ...": "the file" */
    bool simulated;           /* the file was saved from a run on the virtual bench */
    const char *const *names; /* of each bit that the sampling's `lines` has */
    /* NULL, or a sentence on why the map may be wrong, with the --map to give. capture_read() may
     * set it, so ask after that. */
    const char *suspicion;
    bool is_wrong_bus; /* no line is merely missing: what is decoded cannot be trusted */
    bool has_voltages;
    SlowestEdge slowest_edge; /* of the bus, in an oscilloscope's file */
} CaptureInfo;

typedef struct Capture Capture;

/* Finds the format, the lines and the sample rate. Every error names the file. */
Capture *capture_open(const char *path, const CaptureOptions *options, GError **error);
void capture_free(Capture *capture);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Capture, capture_free)

/* Both are owned by the capture, and but for the suspicion final once it is open. */
const Sampling *capture_sampling(const Capture *capture);
const CaptureInfo *capture_info(const Capture *capture);

/* Streams the whole capture into the sink, on the calling thread. Call it once. The first change
 * need not be at sample 0. *end_sample is one past the last sample.
 * Damage can show late: after a failure, discard what the sink was given. */
bool capture_read(Capture *capture, ChangeSink sink, int64_t *end_sample, GError **error);

/* Whole sentences for the user, NULL-terminated, owned by the capture. capture_read() may add some,
 * so ask after it. */
const char *const *capture_notes(const Capture *capture);
