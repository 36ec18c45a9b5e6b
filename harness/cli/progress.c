#include "harness/cli/progress.h"

#include <math.h>
#include <stdio.h>
#include <unistd.h>

#define CLEAR_LINE "\r\033[K"

enum { BAR_WIDTH = 24, REDRAW_US = 50000 };

static void show_step(void *context, const char *name)
{
    ProgressLine *line = context;
    g_strlcpy(line->name, name, sizeof line->name);
    if (line->live || !line->brief) {
        fprintf(stderr, line->live ? CLEAR_LINE "%s" : "%s\n", name);
    }
}

static void show_waiting(void *context, double elapsed_s, double expected_s)
{
    ProgressLine *line = context;
    gint64 now_us = g_get_monotonic_time();
    if (!line->live || now_us - line->drawn_us < REDRAW_US) {
        return;
    }
    line->drawn_us = now_us;
    fprintf(stderr, CLEAR_LINE "%-30s %5.1f s", line->name, elapsed_s);
    if (!isnan(expected_s)) {
        int filled = (int)(BAR_WIDTH * fmin(1, elapsed_s / expected_s));
        fprintf(stderr, " [%-*.*s] about %.0f s", BAR_WIDTH, filled, "########################",
                expected_s);
    }
}

static bool can_redraw(void)
{
    return isatty(STDERR_FILENO) && g_strcmp0(g_getenv("TERM"), "dumb") != 0;
}

Progress progress_line_open(ProgressLine *line)
{
    *line = (ProgressLine){.live = can_redraw()};
    return (Progress){show_step, show_waiting, line};
}

void progress_line_clear(void)
{
    if (can_redraw()) {
        fputs(CLEAR_LINE, stderr);
    }
}
