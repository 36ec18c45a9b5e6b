#include "harness/base/debug_log.h"

#include <stdio.h>

enum { FIRST_LINES = 1000, LAST_LINES = 20000, LONGEST_TEXT = 240 };

static struct {
    GMutex lock;
    bool is_shown;
    gint64 started_us;
    GQueue first, last;
    guint64 dropped;
} journal;

void debug_log_show(void)
{
    journal.is_shown = true;
}

bool debug_log_is_shown(void)
{
    return journal.is_shown;
}

void debug_log(const char *who, const char *format, ...)
{
    char text[LONGEST_TEXT];
    va_list arguments;
    va_start(arguments, format);
    g_vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);
    /* An instrument's bytes must not drive the user's terminal. */
    for (char *at = g_strchomp(text); *at; at++) {
        *at = g_ascii_isprint(*at) ? *at : '.';
    }

    g_autoptr(GMutexLocker) held = g_mutex_locker_new(&journal.lock);
    gint64 now_us = g_get_monotonic_time();
    journal.started_us = journal.started_us ? journal.started_us : now_us;
    char *line = g_strdup_printf("%10.4f %-8s %s\n", 1e-6 * (double)(now_us - journal.started_us),
                                 who, text);
    if (journal.is_shown) {
        fputs(line, stderr);
    }
    g_queue_push_tail(journal.first.length < FIRST_LINES ? &journal.first : &journal.last, line);
    if (journal.last.length > LAST_LINES) {
        g_free(g_queue_pop_head(&journal.last));
        journal.dropped++;
    }
}

static void move_lines(GQueue *lines, GString *text)
{
    for (char *line; (line = g_queue_pop_head(lines)); g_free(line)) {
        g_string_append(text, line);
    }
}

char *debug_log_take(void)
{
    g_autoptr(GMutexLocker) held = g_mutex_locker_new(&journal.lock);
    GString *text = g_string_new(NULL);
    move_lines(&journal.first, text);
    if (journal.dropped > 0) {
        g_string_append_printf(text, "(%" G_GUINT64_FORMAT " lines are left out)\n",
                               journal.dropped);
    }
    journal.dropped = 0;
    move_lines(&journal.last, text);
    return g_string_free(text, FALSE);
}
