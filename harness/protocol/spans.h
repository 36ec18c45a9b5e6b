/* Keeps a result's spans, and adds up the time spent uploading and awake. */
#pragma once

#include "harness/result/result.h"

#define NEVER INT64_MAX

typedef struct {
    Result *result;
    const Sampling *sampling;
    int64_t state_since; /* of standby or deep sleep, or NEVER */
    SpanKind state;
    int64_t upload_from, upload_to; /* the first is NEVER if there is no upload in hand */
    int upload_opcode;
    int64_t awake_since, last_activity;
    int64_t upload_samples, awake_samples;
    bool overflowed;
} Spans;

Spans spans_new(const Sampling *sampling, Result *result);

int64_t spans_samples(const Spans *spans, double seconds);

void spans_add(Spans *spans, SpanKind kind, int64_t from, int64_t to, bool cut, Doubts doubts);

/* Writes that follow each other closely with one opcode, as rows do, make one span. */
void spans_add_upload(Spans *spans, int opcode, int64_t from, int64_t to);

/* Standby or deep sleep begins. */
void spans_enter(Spans *spans, SpanKind state, int64_t sample);
/* The panel is awake and in use, which ends either. */
void spans_note_activity(Spans *spans, int64_t sample);

void spans_finish(Spans *spans, int64_t end_sample);
