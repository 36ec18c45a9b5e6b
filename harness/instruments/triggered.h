/* A logic analyser with a buffer, which CS triggers. */
#pragma once

#include "harness/instruments/analyser.h"

typedef struct Triggered Triggered;

Triggered *triggered_open(const AnalyserSettings *settings, int samples, GError **error);
void triggered_close(Triggered *triggered);

/* Vendor and model, owned by the analyser. */
const char *triggered_description(const Triggered *triggered);

/* Returns once it waits for CS to fall. */
bool triggered_arm(Triggered *triggered, GError **error);

/* Appends its buffer to an array of Change. A missed trigger or a short buffer is a failure. */
bool triggered_take(Triggered *triggered, GArray *changes, int64_t *samples, GError **error);
