#include "harness/instruments/program/ppk2_stream.h"

#include <math.h>
#include <string.h>

enum { SAMPLE_BYTES = 4, COUNTER_STEPS = 64, SPIKE_SAMPLES = 3, TOP_RANGE = PPK2_RANGES - 1 };
/* Shifted words look like plausible currents, and their counter may step rightly for a while. */
enum { PROOF_BYTES = (COUNTER_STEPS + 1) * SAMPLE_BYTES, LONGEST_SEARCH = 8192 };

static const double FAST_WEIGHT = 0.18;
static const double SLOW_WEIGHT = 0.06;

double spike_filter(SpikeFilter *filter, unsigned range, double amperes, bool *is_replaced)
{
    if (!filter->is_seeded) {
        *filter = (SpikeFilter){true, amperes, amperes, range, 0};
    }
    filter->window = range != filter->range ? SPIKE_SAMPLES : MAX(filter->window - 1, 0);
    filter->range = range;
    if (range != TOP_RANGE || filter->window <= 1) {
        filter->fast_a += FAST_WEIGHT * (amperes - filter->fast_a);
        filter->slow_a += SLOW_WEIGHT * (amperes - filter->slow_a);
    }
    *is_replaced = filter->window > 0;
    if (!*is_replaced) {
        return amperes;
    }
    return range == TOP_RANGE ? filter->slow_a : filter->fast_a;
}

typedef struct {
    unsigned code, range, counter, inputs;
} Sample;

typedef struct {
    double raw_a, filtered_a, highest_a;
    int busy_samples;
} Sums;

struct Ppk2Stream {
    Ppk2Setup setup;
    GByteArray *unread;
    bool is_aligned;
    size_t searched;
    int64_t samples;
    unsigned counter;
    uint32_t levels;
    SpikeFilter filter;
    Sums sums;
};

Ppk2Stream *ppk2_stream_new(const Ppk2Setup *setup)
{
    Ppk2Stream *stream = g_new(Ppk2Stream, 1);
    *stream = (Ppk2Stream){*setup, g_byte_array_new(), .sums.highest_a = -INFINITY};
    return stream;
}

void ppk2_stream_free(Ppk2Stream *stream)
{
    if (stream) {
        g_byte_array_unref(stream->unread);
        g_free(stream);
    }
}

static Sample sample_at(const uint8_t *bytes)
{
    uint32_t word = 0;
    memcpy(&word, bytes, sizeof word);
    word = GUINT32_FROM_LE(word);
    return (Sample){word & 0x3FFF, word >> 14 & 7, word >> 18 & 0x3F, word >> 24};
}

static bool follows(Sample sample, unsigned counter)
{
    return sample.range < PPK2_RANGES && sample.counter == (counter + 1) % COUNTER_STEPS;
}

static bool starts_a_sample(const uint8_t *bytes)
{
    bool is_sound = sample_at(bytes).range < PPK2_RANGES;
    for (size_t at = SAMPLE_BYTES; is_sound && at < PROOF_BYTES; at += SAMPLE_BYTES) {
        is_sound = follows(sample_at(bytes + at), sample_at(bytes + at - SAMPLE_BYTES).counter);
    }
    return is_sound;
}

/* Returns how many bytes to drop. */
static size_t align(Ppk2Stream *stream)
{
    const GByteArray *unread = stream->unread;
    size_t at = 0;
    for (; at + PROOF_BYTES <= unread->len; at++, stream->searched++) {
        if (starts_a_sample(unread->data + at)) {
            stream->is_aligned = true;
            stream->counter = sample_at(unread->data + at).counter + COUNTER_STEPS - 1;
            break;
        }
    }
    return at;
}

static void close_slice(Sums *sums, GArray *slices)
{
    double mean_a = sums->filtered_a / SLICE_SAMPLES;
    CurrentSlice slice = {
        .mean_a = (float)mean_a,
        .highest_a = (float)fmax(sums->highest_a, mean_a),
        .filter_error_a = (float)(fabs(sums->raw_a - sums->filtered_a) / SLICE_SAMPLES),
        .busy_share = (float)sums->busy_samples / SLICE_SAMPLES,
    };
    g_array_append_val(slices, slice);
    *sums = (Sums){.highest_a = -INFINITY};
}

static void take_sample(Ppk2Stream *stream, Sample sample, GArray *slices, GArray *changes)
{
    const Ppk2Setup *setup = &stream->setup;
    bool is_busy_high = sample.inputs >> setup->busy_input & 1;
    uint32_t levels = (sample.inputs >> setup->mark_input & 1 ? LINE_BIT(LINE_MARK) : 0) |
                      (is_busy_high ? LINE_BIT(LINE_BUSY) : 0);
    if (levels != stream->levels || stream->samples == 0) {
        Change change = {.sample = stream->samples, .levels = levels};
        g_array_append_val(changes, change);
    }
    stream->levels = levels;
    stream->counter = sample.counter;

    Sums *sums = &stream->sums;
    bool is_replaced = false;
    double amperes =
        ppk2_amperes(&setup->calibration->ranges[sample.range], sample.code, setup->volts);
    sums->raw_a += amperes;
    sums->filtered_a += spike_filter(&stream->filter, sample.range, amperes, &is_replaced);
    sums->highest_a = is_replaced ? sums->highest_a : MAX(sums->highest_a, amperes);
    sums->busy_samples += is_busy_high;
    if (++stream->samples % SLICE_SAMPLES == 0) {
        close_slice(sums, slices);
    }
}

bool ppk2_stream_push(Ppk2Stream *stream, const uint8_t *bytes, size_t count, GArray *slices,
                      GArray *changes, GError **error)
{
    GByteArray *unread = g_byte_array_append(stream->unread, bytes, (guint)count);
    size_t at = stream->is_aligned ? 0 : align(stream);
    if (stream->searched > LONGEST_SEARCH) {
        return error_set(
            error, ERROR_RIG,
            "what it sends is no stream of samples. Check that no other program reads its port");
    }
    for (; stream->is_aligned && at + SAMPLE_BYTES <= unread->len; at += SAMPLE_BYTES) {
        Sample sample = sample_at(unread->data + at);
        if (!follows(sample, stream->counter)) {
            return error_set(error, ERROR_OVERRUN,
                             "bytes were lost after %.3f s of samples. Give it a USB port of its "
                             "own, and check that no other program reads it",
                             (double)stream->samples / RECORDER_RATE_HZ);
        }
        take_sample(stream, sample, slices, changes);
    }
    g_byte_array_remove_range(unread, 0, (guint)at);
    return true;
}
