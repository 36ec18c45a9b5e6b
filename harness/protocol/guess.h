/* Which controllers and panels a recording's traffic fits, when the user has named none. */
#pragma once

#include "harness/base/bus_event.h"
#include "harness/base/changes.h"
#include "harness/base/error.h"

typedef struct Guess Guess;

Guess *guess_new(const Sampling *sampling);
void guess_free(Guess *guess);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Guess, guess_free)

BusEventSink guess_sink(Guess *guess);

/* After the last event. Returns whole lines, for the caller to free. */
char *guess_finish(Guess *guess);
