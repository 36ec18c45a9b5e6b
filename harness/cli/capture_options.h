/* The options that say how to read a recording. */
#pragma once

#include "harness/capture/capture.h"

/* As typed. Start from {0}. */
typedef struct {
    char *map;
    char *samplerate;
    char *wires;
    char *from, *to, *deglitch;
    bool is_for_copying; /* set by the command */
    LogicLevels levels;
} CaptureFlags;

void capture_flags_clear(CaptureFlags *flags);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(CaptureFlags, capture_flags_clear)

void capture_flags_add(CaptureFlags *flags, GOptionContext *context);

Capture *capture_flags_open(const CaptureFlags *flags, const char *path, GError **error);
