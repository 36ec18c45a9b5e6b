/* Sees probes that were swapped, or put on I2C, in the first part of a stream as it passes by. */
#pragma once

#include "harness/capture/line_map.h"

typedef struct LineSwaps LineSwaps;

LineSwaps *line_swaps_new(const Sampling *sampling, ChangeSink sink);
void line_swaps_free(LineSwaps *swaps);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(LineSwaps, line_swaps_free)

ChangeSink line_swaps_sink(LineSwaps *swaps);

/* NULL, or a sentence that names the two channels and the --map to give. The caller frees it. */
char *line_swaps_finish(LineSwaps *swaps, int64_t end_sample, const LineMap *map,
                        const Recording *recording);
