/* A look through the analyser that needs no MARK line and judges nothing: for finding probes, and
 * for bus timing so fast that the words may not decode. */
#pragma once

#include "harness/instruments/analyser.h"
#include "harness/link/link.h"

typedef struct Watch Watch;

/* `sink` is called from another thread, but never while the caller holds the watch. */
Watch *watch_start(const AnalyserSettings *settings, Link *link, ChangeSink sink, GError **error);
void watch_free(Watch *watch);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Watch, watch_free)

Analyser *watch_analyser(const Watch *watch);

/* Returns once the sink has been given all that the target has done so far. */
bool watch_catch_up(Watch *watch, GError **error);

GMutexLocker *watch_hold(Watch *watch);
