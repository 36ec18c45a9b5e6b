/* Setting a logic analyser up, whether it streams or has a buffer. */
#pragma once

#include "harness/capture/scanner.h"
#include "harness/instruments/analyser.h"
#include "harness/instruments/program/device.h"

typedef struct {
    struct sr_channel *of[LINE_COUNT]; /* NULL for a line that is not probed */
    int bits[LINE_COUNT];
    int highest_bit;
} LogicChannels;

/* Chooses the channels, and sets the sample rate. `chosen` starts as zeros. */
bool logic_set_up(Device *device, const AnalyserSettings *settings, LogicChannels *chosen,
                  GError **error);

/* NULL if samples of this size cannot hold the channels. */
Scanner *logic_scanner(const LogicChannels *chosen, int sample_bytes, ChangeSink sink);
