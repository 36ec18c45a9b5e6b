/* Turns a PPK2's bytes into slices of current, and changes of MARK and BUSY. Memory is constant. */
#pragma once

#include "harness/base/changes.h"
#include "harness/instruments/message.h"
#include "harness/instruments/program/ppk2_calibration.h"

/* Nordic's filter for the spikes that a change of range makes. It does not conserve charge. Starts
 * as all zeros. */
typedef struct {
    bool is_seeded;
    double fast_a, slow_a;
    unsigned range;
    int window; /* samples that are still to be replaced */
} SpikeFilter;

/* *is_replaced says whether the sample was. */
double spike_filter(SpikeFilter *filter, unsigned range, double amperes, bool *is_replaced);

typedef struct {
    const Ppk2Calibration *calibration;
    double volts;
    int mark_input, busy_input;
} Ppk2Setup;

typedef struct Ppk2Stream Ppk2Stream;

Ppk2Stream *ppk2_stream_new(const Ppk2Setup *setup);
void ppk2_stream_free(Ppk2Stream *stream);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Ppk2Stream, ppk2_stream_free)

/* Takes any number of bytes, and appends to an array of CurrentSlice and one of Change, whose first
 * gives the levels at sample 0. Fails with ERROR_OVERRUN once a byte is seen to be lost. */
bool ppk2_stream_push(Ppk2Stream *stream, const uint8_t *bytes, size_t count, GArray *slices,
                      GArray *changes, GError **error);
