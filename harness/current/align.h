/* Lines a trace up with a capture, by finding the refreshes in its current. */
#pragma once

#include "harness/current/outline.h"

typedef struct {
    double offset_s; /* added to the trace's times, it gives the capture's */
    double error_s;
} Alignment;

/* Fails unless the result's BUSY spans fit it well, and in one place. */
bool align_to_busy(const Outline *outline, const Result *result, Alignment *alignment,
                   GError **error);
