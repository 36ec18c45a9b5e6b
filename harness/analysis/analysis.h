/* The one streaming analysis that live captures and files share: changes in, a result out. */
#pragma once

#include "harness/base/bus_event.h"
#include "harness/profile/profile.h"
#include "harness/result/result.h"

typedef struct Analysis Analysis;

/* A result that lists every check of the profile, none of them measured yet. */
Result *analysis_blank_result(const char *command, const Profile *profile);

/* The profile and the result must outlive the analysis. `tap`, if it has a function, is shown
 * every bus event too. */
Analysis *analysis_new(const Profile *profile, const Sampling *sampling, BusEventSink tap,
                       Result *result);
void analysis_free(Analysis *analysis);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Analysis, analysis_free)

ChangeSink analysis_sink(Analysis *analysis);

/* What the next refresh is meant to show. Call it before the sink takes that refresh. */
void analysis_expect_picture(Analysis *analysis, const char *name, const Picture *picture);

/* Makes recording.plausible inconclusive, with this sentence about the channels. NULL does nothing.
 * With `is_wrong_bus`, no other check passes or fails either. Call it before analysis_finish(). */
void analysis_suspect_wiring(Analysis *analysis, const char *suspicion, bool is_wrong_bus);

/* Settles all but the power checks. `end_sample` is one past the last. */
void analysis_finish(Analysis *analysis, int64_t end_sample);
