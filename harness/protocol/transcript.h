/* Lists the traffic for people: each command by name with its fields in plain words, resets and
 * BUSY spans between them, and bulk data folded. */
#pragma once

#include <stdio.h>

#include "harness/base/bus_event.h"
#include "harness/base/changes.h"
#include "harness/controllers/controller.h"

typedef struct Transcript Transcript;

/* `out` stays the caller's, who also checks it for write errors. */
Transcript *transcript_new(const Controller *controller, const Sampling *sampling, FILE *out);
void transcript_free(Transcript *transcript);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Transcript, transcript_free)

BusEventSink transcript_sink(Transcript *transcript);

/* Prints what is still open at the end of the capture. */
void transcript_finish(Transcript *transcript, int64_t end_sample);
