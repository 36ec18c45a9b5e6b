/* Shows on standard error how far a run has come: a live line on a terminal, plain lines in a log.
 */
#pragma once

#include "harness/rig/session.h"

typedef struct {
    bool live;
    bool brief; /* leaves the plain lines out; set it after opening */
    char name[80];
    gint64 drawn_us;
} ProgressLine;

Progress progress_line_open(ProgressLine *line);

/* Takes the live line off the screen. */
void progress_line_clear(void);
