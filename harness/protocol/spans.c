#include "harness/protocol/spans.h"

#include <math.h>

static const double LONGEST_ROW_GAP_S = 0.1;

Spans spans_new(const Sampling *sampling, Result *result)
{
    return (Spans){.result = result,
                   .sampling = sampling,
                   .state_since = NEVER,
                   .upload_from = NEVER,
                   .awake_since = NEVER};
}

int64_t spans_samples(const Spans *spans, double seconds)
{
    return llround(fmin(seconds * (double)spans->sampling->samplerate_hz, (double)(INT64_MAX / 4)));
}

static void store(Spans *spans, SpanKind kind, int64_t from, int64_t to, bool cut, Doubts doubts)
{
    Span span = {kind, sampling_time(spans->sampling, from), sampling_time(spans->sampling, to),
                 cut, doubts};
    if (!result_add_span(spans->result, span)) {
        spans->overflowed = true;
    }
}

static void end_upload(Spans *spans)
{
    if (spans->upload_from != NEVER) {
        store(spans, SPAN_UPLOAD, spans->upload_from, spans->upload_to, false, 0);
        spans->upload_samples += spans->upload_to - spans->upload_from;
        spans->upload_from = NEVER;
    }
}

void spans_add(Spans *spans, SpanKind kind, int64_t from, int64_t to, bool cut, Doubts doubts)
{
    end_upload(spans);
    store(spans, kind, from, to, cut, doubts);
}

void spans_add_upload(Spans *spans, int opcode, int64_t from, int64_t to)
{
    if (opcode != spans->upload_opcode ||
        from - spans->upload_to > spans_samples(spans, LONGEST_ROW_GAP_S)) {
        end_upload(spans);
    }
    spans->upload_from = MIN(spans->upload_from, from);
    spans->upload_to = to;
    spans->upload_opcode = opcode;
}

static void leave_state(Spans *spans, int64_t sample, bool cut)
{
    if (spans->state_since != NEVER) {
        spans_add(spans, spans->state, spans->state_since, sample, cut, 0);
        spans->state_since = NEVER;
    }
}

static void end_awake(Spans *spans, int64_t sample)
{
    if (spans->awake_since != NEVER) {
        spans->awake_samples += sample - spans->awake_since;
        spans->awake_since = NEVER;
    }
}

void spans_enter(Spans *spans, SpanKind state, int64_t sample)
{
    leave_state(spans, sample, false);
    spans->state = state;
    spans->state_since = sample;
    if (state == SPAN_DEEP_SLEEP) {
        end_awake(spans, sample);
    }
}

void spans_note_activity(Spans *spans, int64_t sample)
{
    leave_state(spans, sample, false);
    spans->awake_since = MIN(spans->awake_since, sample);
    spans->last_activity = MAX(spans->last_activity, sample);
}

void spans_finish(Spans *spans, int64_t end_sample)
{
    end_upload(spans);
    leave_state(spans, end_sample, true);
    end_awake(spans, spans->last_activity);
    double rate = (double)spans->sampling->samplerate_hz;
    spans->result->wire.upload_s = (double)spans->upload_samples / rate;
    spans->result->wire.awake_s = (double)spans->awake_samples / rate;
    if (spans->overflowed) {
        result_add_note(spans->result,
                        "The timeline holds only the first %u spans. The rules judged them all.",
                        spans->result->spans->len);
    }
}
