/* Sees probes that were swapped, or put on I2C, in the first part of a stream as it passes by. */
#pragma once

#include "harness/capture/line_map.h"

typedef struct LineSwaps LineSwaps;

LineSwaps *line_swaps_new(const Sampling *sampling, ChangeSink sink);
void line_swaps_free(LineSwaps *swaps);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(LineSwaps, line_swaps_free)

ChangeSink line_swaps_sink(LineSwaps *swaps);

typedef struct {
    enum { SWAP_NONE, SWAP_I2C, SWAP_LINES } kind;
    Line line, taken_for; /* of SWAP_LINES: the channel that is taken for one acts like the other */
} LineSwap;

LineSwap line_swaps_finish(LineSwaps *swaps, int64_t end_sample);

/* NULL, or a sentence that names the two channels and the --map to give. The caller frees it. */
char *line_swap_describe(LineSwap swap, const LineMap *map, const Recording *recording);
