/* What epdhil-instrument and its parent say to each other. Both come from one build, so structures
 * travel as they lie in memory. The parent sends one byte for each request, and ends the child by
 * closing the child's standard input. */
#pragma once

#include <stdbool.h>
#include <stdint.h>

/* Each is answered by MESSAGE_DONE. */
typedef enum {
    REQUEST_NONE,
    REQUEST_READING, /* a supply switches on at the first, and checks its output at each */
    REQUEST_RANGE_FOR_WORK,
    REQUEST_RANGE_FOR_REST,
    REQUEST_OUTPUT_ON,
    REQUEST_START_STREAM,
    REQUEST_END_STREAM,
    REQUEST_ARM, /* a triggered analyser then sends its changes unasked, and a second MESSAGE_DONE
                  */
    REQUEST_FORCE_TRIGGER,
    REQUEST_HAS_STOPPED, /* the answer's number is 1 if the oscilloscope has */
    REQUEST_TRACES,
} Request;

typedef enum {
    MESSAGE_STARTED, /* text: vendor and model, and then a line for each logic channel or detail */
    MESSAGE_CHANGES, /* an array of Change, which may be empty */
    MESSAGE_SLICES,  /* an array of CurrentSlice */
    MESSAGE_TRACE,   /* a TraceScale, for the channel of its number */
    MESSAGE_CODES,   /* the next samples of that trace, a byte each */
    MESSAGE_DONE,    /* from a meter that was asked to read, a MeterReading; else nothing */
    MESSAGE_LOG,     /* text for the debug log */
    MESSAGE_BROKEN,  /* as MESSAGE_FAILED, but only the stream has ended */
    MESSAGE_STOPPED, /* the last one, after the parent asked */
    MESSAGE_FAILED,  /* the last one; text: the cause and what to try */
} MessageKind;

enum { MESSAGE_MAX_PAYLOAD_BYTES = 1 << 16 };

typedef struct {
    uint32_t kind;
    uint32_t payload_bytes;
    /* MESSAGE_CHANGES: no later message has a change below this count of samples.
     * MESSAGE_FAILED and MESSAGE_BROKEN: the ErrorKind. */
    int64_t number;
} MessageHeader;

typedef struct {
    double amperes;       /* an overload is +INFINITY */
    double range_error_a; /* what a range above the lowest adds to the meter's stated offset */
} MeterReading;

typedef struct {
    double step_s;
    double volts_per_code, zero_code;
} TraceScale;

enum { SCOPE_CHANNELS = 4 };

enum { RECORDER_RATE_HZ = 100000, SLICE_SAMPLES = 64 };

/* SLICE_SAMPLES consecutive samples of a PPK2. */
typedef struct {
    float mean_a;
    float highest_a;      /* outside the spikes that a change of range makes */
    float filter_error_a; /* how far the spike filter has moved the mean */
    float busy_share;     /* of the samples in which BUSY was high */
} CurrentSlice;
