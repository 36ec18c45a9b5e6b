/* Turns an oscilloscope's traces into the measurements of level.* and rail.*. The result must list
 * those checks already. */
#pragma once

#include "harness/base/scope_trace.h"
#include "harness/capture/digitiser.h"
#include "harness/profile/profile.h"
#include "harness/result/result.h"

/* The check of a rail; NULL for any other signal. */
const char *levels_rail_id(Signal signal);

bool levels_is_clipped(const ScopeTrace *trace);

/* Whether it swings as a logic line does, at whatever level. */
bool levels_moves(const ScopeTrace *trace);

/* Of a bus line while the target writes. */
void levels_measure_input(Result *result, Signal signal, const ScopeTrace *trace,
                          Thresholds thresholds);

/* Of a read of `words` words, the last of which the panel answered with `answer`. False if the
 * trace does not hold that many. */
bool levels_measure_output(Result *result, const ScopeTraces *traces, uint32_t words, int word_bits,
                           uint8_t answer, Thresholds thresholds);

/* Of a trace whose last quarter lies in a refresh, unless `doubts` say otherwise. */
void levels_measure_rail(Result *result, const Profile *profile, Signal signal,
                         const ScopeTrace *trace, Doubts doubts);
void levels_measure_dip(Result *result, const ScopeTrace *trace, Doubts doubts);

/* Of level.edge_time, which it adds if the result lacks it. */
void levels_measure_edge(Result *result, const SlowestEdge *edge);
