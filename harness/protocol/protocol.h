/* Judges what was sent: the protocol.* rules, the refresh.* durations and the pictures.
 * docs/rules.md describes them. Memory does not grow with the length of the capture. */
#pragma once

#include "harness/base/bus_event.h"
#include "harness/profile/profile.h"
#include "harness/result/result.h"

typedef struct Protocol Protocol;

/* Adds the profile's refresh.* checks and the rules that apply to its controller to `result`.
 * The profile must name a known controller; it and the result must outlive the protocol. */
Protocol *protocol_new(const Profile *profile, const Sampling *sampling, Result *result);
void protocol_free(Protocol *protocol);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Protocol, protocol_free)

BusEventSink protocol_sink(Protocol *protocol);

/* Queues a copy of what the next refresh without a picture is meant to show, and adds the check
 * picture.match. Call it before the sink takes that refresh. A NULL picture lets one refresh go
 * unjudged. */
void protocol_expect_picture(Protocol *protocol, const char *name, const Picture *picture);

/* How often BUSY was active, and how often of these after a command that starts no work. */
typedef struct {
    uint64_t spans, stray;
} BusyTally;

BusyTally protocol_busy_tally(const Protocol *protocol);

/* What the panel is doing, as far as the events have shown. */
typedef struct {
    int64_t last_refresh; /* the sample of the word that began it; INT64_MAX before the first */
    Work work;            /* that a command began and BUSY has not ended, or WORK_NONE */
    Booster booster;
    bool is_asleep;
} PanelState;

/* Also lets time pass to `now`, before which no more events may come. */
PanelState protocol_panel_state(Protocol *protocol, int64_t now);

/* Settles the checks, spans and pictures. `aliased` says that the words may be garbage because
 * the analyser was too slow: what would fail or warn is then inconclusive. */
void protocol_finish(Protocol *protocol, int64_t end_sample, bool aliased);
