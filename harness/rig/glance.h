/* A look through the analyser that needs no MARK line and judges nothing: for finding probes, and
 * for bus timing so fast that the words may not decode. */
#pragma once

#include "harness/instruments/analyser.h"
#include "harness/link/link.h"

typedef struct Glance Glance;

/* `sink` is called from another thread, but never while the caller holds the glance. */
Glance *glance_start(const AnalyserSettings *settings, Link *link, ChangeSink sink, GError **error);
void glance_free(Glance *glance);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Glance, glance_free)

Analyser *glance_analyser(const Glance *glance);

/* Returns once the sink has been given all that the target has done so far. */
bool glance_catch_up(Glance *glance, GError **error);

GMutexLocker *glance_hold(Glance *glance);
