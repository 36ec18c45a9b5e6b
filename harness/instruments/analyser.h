/* A logic analyser that streams, as a source of changes. */
#pragma once

#include "harness/base/changes.h"
#include "harness/instruments/instrument.h"

typedef struct {
    InstrumentAddress address;
    uint64_t samplerate_hz;
    const char *channels[LINE_COUNT]; /* the analyser's name for each line; NULL if not probed */
} AnalyserSettings;

/* As epdhil-instrument takes them. */
void analyser_add_arguments(const AnalyserSettings *settings, GStrvBuilder *arguments);

typedef struct Analyser Analyser;

/* Returns once the capture runs. Until analyser_stop() or analyser_free() returns, `sink` is
 * called from a thread of the analyser's own. A slow sink is buffered for, by two million
 * changes; beyond that the instrument is held up, and one on USB loses samples. */
Analyser *analyser_start(const AnalyserSettings *settings, ChangeSink sink, GError **error);

/* Vendor and model, owned by the analyser. */
const char *analyser_description(const Analyser *analyser);

/* The names of all its logic channels, NULL-terminated, owned by the analyser. */
const char *const *analyser_channels(const Analyser *analyser);

/* The samples so far. The sink has returned from every change among them. */
int64_t analyser_samples(Analyser *analyser);

/* Waits until analyser_samples() reaches `samples`; one more than its present value waits for the
 * next batch. Fails when the time is up, and at once when analyser_check() would. */
bool analyser_wait(Analyser *analyser, int64_t samples, int timeout_ms, GError **error);

/* Never blocks. Fails if the capture has ended by itself or the child has died. */
bool analyser_check(Analyser *analyser, GError **error);

/* Ends the capture, and drops what the instrument has not sent yet: wait first for the samples
 * that matter. Fails if the capture had ended before. *samples is the final count either way. */
bool analyser_stop(Analyser *analyser, int64_t *samples, GError **error);

/* Stops first, if that has not been done. */
void analyser_free(Analyser *analyser);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Analyser, analyser_free)
